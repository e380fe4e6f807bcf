"""Likelihood-ratio regions: the parameter values that the data allow together."""

from weibull_core.inference.regions.pairs import region
from weibull_core.inference.regions.result import Region

__all__ = ["Region", "region"]
