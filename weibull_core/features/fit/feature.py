"""The Fit feature, as the registry lists it."""

from weibull_core.features.feature import Feature, Part, has_failures
from weibull_core.features.fit import content, figures
from weibull_core.features.fit.settings import FitView
from weibull_core.workspace.current_fit import BoundSettings, FitSettings

FEATURE = Feature(
    "fit",
    "Fit",
    settings=(FitSettings, BoundSettings, FitView),
    parts=(Part("fit", "Covariance and curves", content.section, applies=has_failures),),
    figures=figures.BY_RESULT,
)
