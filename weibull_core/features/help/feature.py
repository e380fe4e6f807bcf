"""The Help feature, as the registry lists it."""

from weibull_core.features.feature import Feature

FEATURE = Feature("help", "Help", needs_lifetimes=False)
