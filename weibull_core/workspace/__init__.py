"""A user's work: the data, the settings, the cached results, the current fit, and saving."""
