"""Fits of many simulated samples at once, for studies and bootstrap tests."""
