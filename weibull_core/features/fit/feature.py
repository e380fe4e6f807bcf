"""The Fit feature, as the registry lists it."""

from functools import partial

from weibull_core.features.feature import Feature, Part, has_failures, on_request
from weibull_core.features.fit import content, figures
from weibull_core.features.fit.settings import FitView
from weibull_core.workspace.current_fit import BoundSettings, FitSettings

_EXTRAS = (
    Part(
        f"fit_{name}", title, partial(content.extra, name), on_request, has_failures, is_detail=True
    )
    for name, (title, _) in content.EXTRAS.items()
)
FEATURE = Feature(
    "fit",
    "Fit",
    settings=(FitSettings, BoundSettings, FitView),
    parts=(Part("fit", "Covariance and curves", content.section, applies=has_failures), *_EXTRAS),
    figures=figures.BY_RESULT,
)
