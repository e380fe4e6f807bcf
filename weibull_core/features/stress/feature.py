"""The Stress feature, as the registry lists it."""

from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.features.feature import Feature, Part
from weibull_core.features.stress import content, figures, results
from weibull_core.features.stress.settings import StressView
from weibull_core.workspace.current_fit import current_structure
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace


def _is_used(workspace: Workspace) -> bool:
    return workspace.has(StressView) or current_structure(workspace) == "stress"


FEATURE = Feature(
    "stress",
    "Stress",
    settings=(StressSettings, StressView),
    parts=(
        Part(
            "stress",
            content.TITLE,
            content.section,
            _is_used,
            applies=results.has_covariates,
            headlines=content.headlines,
            record=content.record,
        ),
    ),
    figures={RegressionFit: figures.of_regression},
    is_listed=results.has_covariates,
)
