"""The comparisons and tests that the settings ask for, cached."""

from __future__ import annotations

from weibull_core.analysis.attempt import or_reason
from weibull_core.analysis.comparing.bootstrap_tests import GoodnessOfFit, goodness_of_fit
from weibull_core.analysis.comparing.groups import GROUP_MODELS, GroupComparison, compare_groups
from weibull_core.analysis.comparing.nested_tests import LikelihoodRatioTest, likelihood_ratio_test
from weibull_core.analysis.comparing.ranking import Comparison, ranked
from weibull_core.analysis.progress import Progress
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.estimable import check_has_failures
from weibull_core.estimation.result import Fit
from weibull_core.features.compare.settings import CompareSettings, GroupSettings
from weibull_core.models.registry import MODELS
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, fit_with
from weibull_core.workspace.workspace import Workspace

MOST_DRAWN = 8
_USUALLY_DRAWN = 4
_FIT_REPLICATES, _RATIO_REPLICATES = 999, 299


def current_comparison(workspace: Workspace, progress: Progress | None = None) -> Comparison:
    data, asked = workspace.data, workspace.get(CompareSettings).models
    check_has_failures(data)
    names = [name for name in MODELS if name in asked] or list(MODELS)
    found: list[tuple[str, Fit | str]] = []
    for name in names:
        if progress is not None and not workspace.is_cached(_attempt, name):
            progress(len(found) / len(names))
        found.append((name, workspace.cached(_attempt, name, workspace=workspace)))
    return workspace.cached(_ranked, tuple(found))


def _attempt(name: str, *, workspace: Workspace) -> Fit | str:
    """The very fit of the other pages, so that choosing a compared model costs nothing."""
    return or_reason(lambda: fit_with(workspace, FitSettings(name)))


def _ranked(found: tuple[tuple[str, Fit | str], ...]) -> Comparison:
    return ranked(dict(found))


def in_focus(workspace: Workspace, found: Comparison) -> list[str]:
    """The recommended model and the one in use."""
    recommended = [] if found.recommended is None else [found.recommended.model.name]
    names = dict.fromkeys([*recommended, workspace.get(FitSettings).model])
    return [name for name in names if name in found.fits]


def drawn_models(workspace: Workspace, found: Comparison) -> list[str]:
    asked = [name for name in workspace.get(CompareSettings).drawn if name in found.fits]
    # A fit on a bound would only trace the curve of its sub-model.
    converged = [name for name, fit in found.fits.items() if fit.status == "converged"]
    leading = [fit.model.name for fit in found.contenders]
    if len(found.fits) <= _USUALLY_DRAWN or len({*in_focus(workspace, found), *leading}) < 2:
        leading += sorted(converged, key=lambda name: name in found.objections)
    usual = list(dict.fromkeys([*in_focus(workspace, found), *leading]))[:_USUALLY_DRAWN]
    return asked[:MOST_DRAWN] or usual or list(found.fits)[:_USUALLY_DRAWN]


def bootstrapped(workspace: Workspace, fit: Fit, progress: Progress | None) -> GoodnessOfFit:
    return workspace.cached(_goodness, fit, workspace.get(BoundSettings).seed, progress=progress)


def _goodness(fit: Fit, seed: int, progress: Progress | None) -> GoodnessOfFit:
    return goodness_of_fit(fit, _FIT_REPLICATES, seed=seed, progress=progress)


def simulated_test(
    workspace: Workspace, simple: Fit, full: Fit, progress: Progress | None
) -> LikelihoodRatioTest:
    seed = workspace.get(BoundSettings).seed
    return workspace.cached(_ratio_test, simple, full, seed, progress=progress)


def _ratio_test(
    simple: Fit, full: Fit, seed: int, progress: Progress | None
) -> LikelihoodRatioTest:
    return likelihood_ratio_test(simple, full, _RATIO_REPLICATES, seed=seed, progress=progress)


def current_groups(workspace: Workspace, progress: Progress | None = None) -> GroupComparison:
    """With the chosen model, or the Weibull if that one cannot compare groups."""
    model, seed = workspace.get(FitSettings).model, workspace.get(BoundSettings).seed
    model = model if model in GROUP_MODELS else "weibull"
    return workspace.cached(_groups, workspace.data, model, seed, progress=progress)


def _groups(data: LifeData, model: str, seed: int, progress: Progress | None) -> GroupComparison:
    return compare_groups(data, model, seed=seed, progress=progress)


def drawn_groups(workspace: Workspace, found: GroupComparison) -> list[str]:
    asked = [label for label in workspace.get(GroupSettings).drawn if label in found.fits]
    if asked or len(found.fits) <= MOST_DRAWN:
        return asked[:MOST_DRAWN] or list(found.fits)
    return sorted(found.fits, key=lambda label: -found.groups[label].failures)[:_USUALLY_DRAWN]
