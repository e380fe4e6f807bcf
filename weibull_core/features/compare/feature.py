"""The Compare feature, as the registry lists it."""

from weibull_core.features.compare import content_groups, content_models, figures
from weibull_core.features.compare.settings import CompareSettings, GroupSettings
from weibull_core.features.feature import Feature, Part, on_request

FEATURE = Feature(
    "compare",
    "Compare",
    settings=(CompareSettings, GroupSettings),
    parts=(
        Part("compare", content_models.TITLE, content_models.section, on_request),
        Part(
            "groups",
            content_groups.TITLE,
            content_groups.section,
            on_request,
            applies=lambda workspace: workspace.data.group is not None,
        ),
    ),
    figures=figures.BY_RESULT,
)
