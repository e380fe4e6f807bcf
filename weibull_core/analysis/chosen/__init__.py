"""Each page's settings, and the cached answers that they ask of a workspace."""
