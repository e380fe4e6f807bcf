"""The Modes feature, as the registry lists it."""

from weibull_core.data.life_data import LifeData
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.ranks import Positions
from weibull_core.features.feature import Feature, Kinds, Part
from weibull_core.features.modes import charts, content
from weibull_core.features.modes.results import has_modes
from weibull_core.features.modes.settings import ModeSettings
from weibull_core.models.distribution import Distribution
from weibull_core.workspace.observed import observed_points
from weibull_core.workspace.workspace import Origin, Workspace


def _points(data: LifeData, fitted: Distribution) -> Positions:
    return observed_points(Workspace(data, Origin("")), fitted)


def _figures(system: System) -> Kinds:
    return {
        "modes": lambda: charts.on_paper(system, _points),
        "mode_hazards": lambda: charts.hazards(system),
    }


FEATURE = Feature(
    "modes",
    "Modes",
    settings=(ModeSettings,),
    parts=(
        Part(
            "modes", content.TITLE, content.section, applies=has_modes, headlines=content.headlines
        ),
    ),
    figures={System: _figures},
    is_listed=has_modes,
)
