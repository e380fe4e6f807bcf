"""A workspace as a saved file, and in memory across a reload."""
