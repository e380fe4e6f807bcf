"""Tables of shipments and their returns -> life data that keep their calendar."""
