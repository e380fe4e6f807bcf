"""The list of features. Navigation, reports, saving and `plot` all follow from it."""

from importlib import import_module

from weibull_core.features.feature import Feature

# In the order of the top bar and of the report.
_FOLDERS = (
    "data",
    "fit",
    "modes",
    "repairs",
    "stress",
    "regions",
    "compare",
    "predict",
    "bayes",
    "explorer",
    "plan",
    "simulate",
    "report",
    "help",
)

FEATURES: tuple[Feature, ...] = tuple(
    import_module(f"{__package__}.{folder}.feature").FEATURE for folder in _FOLDERS
)
PARTS = tuple(part for feature in FEATURES for part in feature.parts)
SETTINGS = {kind.key: kind for feature in FEATURES for kind in feature.settings}
