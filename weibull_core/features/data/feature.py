"""The Data feature, as the registry lists it."""

from weibull_core.data.life_data import LifeData
from weibull_core.features.data import charts, content
from weibull_core.features.feature import Feature, Part
from weibull_core.features.papers import content as papers
from weibull_core.features.papers.settings import PaperSettings

FEATURE = Feature(
    "data",
    "Data",
    settings=(PaperSettings,),
    parts=(
        Part(
            "data",
            content.TITLE,
            content.section,
            applies=lambda workspace: workspace.has_lifetimes,
            is_optional=False,
        ),
        papers.PART,
    ),
    figures={LifeData: lambda data: {"events": lambda: charts.event_plot(data)}},
    needs_lifetimes=False,
)
