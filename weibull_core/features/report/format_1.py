"""The sections of an analysis in format 1, whose report holds whatever its user had opened."""

from dataclasses import replace

from weibull_core.features.fit.settings import FitView
from weibull_core.features.regions.settings import RegionSettings
from weibull_core.features.report.settings import ReportSettings
from weibull_core.workspace.workspace import Workspace

# For the key of some settings: the part that shows them, and the part that held them in format 1.
_PARTS = {
    "compare": ("compare", "compare"),
    "groups": ("groups", "groups"),
    "life": ("predict", "predict"),
    "forecast": ("forecast", "predict"),
    "spares": ("spares", "predict"),
    "bayes": ("bayes", "bayes"),
    "studies": ("simulate", "simulate"),
}


def with_its_sections(workspace: Workspace) -> Workspace:
    chosen = workspace.get(ReportSettings)
    opened = [
        *(pair for key, pair in _PARTS.items() if key in workspace.settings),
        *((f"fit_{name}", "fit") for name in workspace.get(FitView).opened),
        *((f"regions_{view}", "regions") for view in workspace.get(RegionSettings).seen),
    ]
    kept = {key for key, whole in opened if whole in chosen.added or whole not in chosen.left_out}
    return workspace.put(replace(chosen, inherited=tuple(sorted(kept)))) if kept else workspace
