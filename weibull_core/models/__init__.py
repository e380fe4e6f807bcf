"""Lifetime distributions: one short file for each family, listed in `registry`."""
