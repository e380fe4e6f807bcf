"""Which model to use, and what to doubt about the one in use."""
