"""The Report feature, as the registry lists it."""

from weibull_core.features.feature import Feature
from weibull_core.features.report.settings import ReportSettings

FEATURE = Feature("report", "Report", settings=(ReportSettings,), needs_lifetimes=False)
