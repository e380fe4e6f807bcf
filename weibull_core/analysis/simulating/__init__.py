"""Samples from a test plan, studies of many samples, and the papers' studies."""
