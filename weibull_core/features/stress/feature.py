"""The Stress feature, as the registry lists it."""

from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.features.feature import Feature, Part
from weibull_core.features.stress import content, content_terms, figures, results
from weibull_core.features.stress.settings import StressView
from weibull_core.workspace.stress import StressSettings

FEATURE = Feature(
    "stress",
    "Stress",
    settings=(StressSettings, StressView),
    parts=(
        Part(
            "stress",
            content.TITLE,
            content.section,
            results.is_main_answer,
            applies=results.has_covariates,
            headlines=content.headlines,
            record=content_terms.record,
        ),
    ),
    figures={RegressionFit: figures.of_regression},
    is_listed=results.has_stresses,
)
