"""Priors, the posterior and its sampler, and Lindley's approximation."""
