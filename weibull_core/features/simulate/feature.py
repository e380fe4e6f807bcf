"""The Simulate feature, as the registry lists it."""

from weibull_core.features.feature import Feature, Part, on_request
from weibull_core.features.simulate import content, figures
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import Studies
from weibull_core.workspace.workspace import Workspace


def _has_study(workspace: Workspace) -> bool:
    return any(goal for _, goal in workspace.get(Studies).begun)


def _catch_up() -> None:
    # Here, because it needs Streamlit, which a report must not load.
    from weibull_core.features.simulate.controls_runs import catch_up

    catch_up()


FEATURE = Feature(
    "simulate",
    "Simulate",
    settings=(SimulationSettings, Studies),
    parts=(
        Part(
            "simulate",
            "Simulation study",
            content.section,
            on_request,
            _has_study,
            prepare=_catch_up,
        ),
    ),
    figures=figures.BY_RESULT,
    needs_lifetimes=False,
    structures=("single",),
)
