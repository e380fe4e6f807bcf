"""Which failure mode limits life, and what removing it would gain."""
