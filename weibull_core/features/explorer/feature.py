"""The Explorer feature, as the registry lists it."""

from weibull_core.features.explorer.settings import ExplorerSettings
from weibull_core.features.feature import Feature

FEATURE = Feature(
    "explorer",
    "Explorer",
    settings=(ExplorerSettings,),
    needs_lifetimes=False,
    structures=("single", "stress"),
)
