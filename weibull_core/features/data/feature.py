"""The Data feature, as the registry lists it."""

from weibull_core.data.life_data import LifeData
from weibull_core.features.data import charts, content
from weibull_core.features.feature import Feature, Part

FEATURE = Feature(
    "data",
    "Data",
    parts=(
        Part(
            "data",
            content.TITLE,
            content.section,
            applies=lambda workspace: workspace.has_lifetimes,
            is_optional=False,
        ),
    ),
    figures={LifeData: lambda data: {"events": lambda: charts.event_plot(data)}},
    needs_lifetimes=False,
)
