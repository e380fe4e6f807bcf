"""Which model fits best, whether it fits at all, and whether groups differ."""
