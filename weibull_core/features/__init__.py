"""One folder for each question that the product answers. `registry` lists them."""
