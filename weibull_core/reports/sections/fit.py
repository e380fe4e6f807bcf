"""The fit in a report: its first page, and the details that follow."""

from __future__ import annotations

from collections.abc import Callable

from weibull_core.analysis.chosen.fit import FitSettings, chosen_fit, likeliest_fit
from weibull_core.analysis.chosen.fit_view import FitView
from weibull_core.analysis.workspace import Workspace
from weibull_core.charts.curves import CURVES
from weibull_core.errors import FitError
from weibull_core.reports.blocks import Block, Notice, Section
from weibull_core.reports.sections import (
    fit_checks,
    fit_curves,
    fit_estimates,
    fit_overview,
    fit_three_parameter,
    fit_weibayes,
)
from weibull_core.reports.sections.parts import each_or_notice


def summary(workspace: Workspace) -> Section:
    """The conclusion, every warning, the probability plot, and the estimates with bounds.

    With no failures it is the Weibayes bound. Raises `FitError` if there is no other answer.
    """
    if reason := _why_only_weibayes(workspace):
        lead, *rest = _known_shape(workspace)
        return Section("Summary", (lead, Notice(reason), *rest))
    found = fit_overview.overview(workspace)
    return Section("Summary", (*found.conclusion, found.plot, *found.estimates))


def section(workspace: Workspace) -> Section:
    """The formula, covariance and curves, and each extra that the user opened."""
    if _why_only_weibayes(workspace):
        return Section("Fit", ())
    blocks = list(fit_overview.model_blocks(chosen_fit(workspace)))
    if (likeliest := likeliest_fit(workspace)) is not None:
        blocks += fit_estimates.covariance(likeliest)
    blocks += [fit_curves.curve(workspace, kind) for kind in CURVES]
    opened = workspace.get(FitView).opened
    blocks += each_or_notice(workspace, (part for name, part in _EXTRAS.items() if name in opened))
    return Section("Fit", tuple(blocks))


def _why_only_weibayes(workspace: Workspace) -> str:
    """Why there is no fit, if nothing failed or the user gave a shape for want of one."""
    if workspace.data.failures and workspace.get(FitView).known_shape is None:
        return ""
    try:
        chosen_fit(workspace)
    except FitError as error:
        return str(error)
    return ""


def _known_shape(workspace: Workspace) -> list[Block]:
    if workspace.data.failures and workspace.get(FitView).known_shape is None:
        return []
    conclusion = fit_weibayes.conclusion(workspace)
    return [*conclusion, *fit_weibayes.details(workspace)]


def _three_parameters(workspace: Workspace) -> list[Block]:
    if workspace.get(FitSettings).model != "weibull_3p":
        return []
    return [
        *fit_three_parameter.location_charts(workspace),
        *fit_three_parameter.estimates(workspace),
        *fit_three_parameter.reliability(workspace),
    ]


_EXTRAS: dict[str, Callable[[Workspace], list[Block]]] = {
    "profile": fit_checks.profile,
    "methods": fit_checks.methods,
    "time_on_test": fit_curves.time_on_test,
    "three_parameters": _three_parameters,
    "known_shape": _known_shape,
}
