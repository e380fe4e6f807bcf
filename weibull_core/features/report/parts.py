"""Which of the features' sections this report holds."""

from dataclasses import replace

from weibull_core.features.feature import Part
from weibull_core.features.registry import FEATURES
from weibull_core.features.report.settings import ReportSettings
from weibull_core.workspace.workspace import Workspace


def _applying(workspace: Workspace) -> list[Part]:
    usable = (each for each in FEATURES if workspace.has_lifetimes or not each.needs_lifetimes)
    usable = (each for each in usable if each.can_use_fit(workspace))
    return [part for feature in usable for part in feature.parts if part.applies(workspace)]


def optional_parts(workspace: Workspace) -> list[Part]:
    return [part for part in _applying(workspace) if part.is_optional]


def listed_parts(workspace: Workspace) -> list[Part]:
    """Those that the Report page offers."""
    settings = workspace.get(ReportSettings)
    chosen = {*settings.added, *settings.left_out, *settings.inherited}
    return [part for part in optional_parts(workspace) if not part.is_detail or part.key in chosen]


def included_parts(workspace: Workspace) -> list[Part]:
    settings = workspace.get(ReportSettings)

    def is_wanted(part: Part) -> bool:
        if not part.is_optional or part.key in settings.added:
            return True
        is_usual = part.key in settings.inherited or part.by_default(workspace)
        return is_usual and part.key not in settings.left_out

    return [part for part in _applying(workspace) if is_wanted(part)]


def with_part(workspace: Workspace, key: str, wanted: bool) -> Workspace:
    settings = workspace.get(ReportSettings)
    added, left_out = set(settings.added) - {key}, set(settings.left_out) - {key}
    (added if wanted else left_out).add(key)
    return workspace.put(
        replace(settings, added=tuple(sorted(added)), left_out=tuple(sorted(left_out)))
    )
