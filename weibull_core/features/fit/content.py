"""The fit in a report: its first page, and the details that follow."""

from __future__ import annotations

from collections.abc import Callable

from weibull_core.charts.curves import CURVES
from weibull_core.errors import FitError
from weibull_core.features.fit import (
    content_actions,
    content_checks,
    content_curves,
    content_estimates,
    content_overview,
    content_three_parameter,
    content_weibayes,
)
from weibull_core.features.fit.settings import ONE_SAMPLE_EXTRAS, FitView
from weibull_core.reports.blocks import Block, Notice, Section
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.current_fit import (
    FitSettings,
    current_fit,
    current_structure,
    mle_or_none,
)
from weibull_core.workspace.workspace import Workspace


def summary(workspace: Workspace) -> Section:
    """The conclusion, every warning, what to do, the probability plot, and the estimates.

    With no failures it is the Weibayes bound. Raises `FitError` if there is no other answer.
    """
    if reason := _why_only_weibayes(workspace):
        conclusion = content_weibayes.conclusion(workspace, [Notice(reason)])
        return Section("Summary", (*conclusion, *content_weibayes.details(workspace)))
    found = content_overview.overview(workspace)
    cautions = [block for block in found.conclusion if isinstance(block, Notice)]
    advice = content_actions.actions(workspace, cautions)
    return Section("Summary", (*found.conclusion, *advice, found.plot, *found.estimates))


def section(workspace: Workspace) -> Section:
    """The formula, covariance and curves."""
    if _why_only_weibayes(workspace):
        return Section("Fit", ())
    blocks = list(content_overview.model_blocks(current_fit(workspace)))
    if (mle := mle_or_none(workspace)) is not None:
        blocks += content_estimates.covariance(mle)
    blocks += [content_curves.curve(workspace, kind) for kind in CURVES]
    return Section("Fit", tuple(blocks))


def extra(name: str, workspace: Workspace) -> Section:
    """`name` is a key of `EXTRAS`."""
    is_one_sample = current_structure(workspace) != "stress"
    if _why_only_weibayes(workspace) or (name in ONE_SAMPLE_EXTRAS and not is_one_sample):
        return Section("Fit", ())
    return Section("Fit", each_or_notice(workspace, [EXTRAS[name][1]]))


def _why_only_weibayes(workspace: Workspace) -> str:
    """Why there is no fit, if nothing failed or the user gave a shape for want of one."""
    has_shape = workspace.get(FitView).known_shape is not None
    if workspace.data.failures and (not has_shape or current_structure(workspace) == "stress"):
        return ""
    try:
        current_fit(workspace)
    except FitError as error:
        return str(error)
    return ""


def _known_shape(workspace: Workspace) -> list[Block]:
    if workspace.data.failures and workspace.get(FitView).known_shape is None:
        return []
    conclusion = content_weibayes.conclusion(workspace)
    return [*conclusion, *content_weibayes.details(workspace)]


def _three_parameters(workspace: Workspace) -> list[Block]:
    if workspace.get(FitSettings).model != "weibull_3p":
        return []
    return [
        *content_three_parameter.location_charts(workspace),
        *content_three_parameter.estimates(workspace),
        *content_three_parameter.reliability(workspace),
    ]


EXTRAS: dict[str, tuple[str, Callable[[Workspace], list[Block]]]] = {
    "profile": ("Profile likelihood", content_checks.profile),
    "methods": ("Methods of estimation", content_checks.methods),
    "time_on_test": ("Total time on test", content_curves.time_on_test),
    "three_parameters": ("Three-parameter methods", _three_parameters),
    "known_shape": ("Known shape", _known_shape),
}
