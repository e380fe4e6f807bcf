"""What a fit means for whoever must decide, claiming no more than its verdict does."""

from collections.abc import Sequence
from contextlib import suppress

from weibull_core import formatting
from weibull_core.errors import FitError
from weibull_core.features.fit.content_estimates import B10
from weibull_core.features.fit.verdict import verdict
from weibull_core.reports.blocks import Notice, Table
from weibull_core.reports.urgency import doubts_the_curve
from weibull_core.workspace.current_fit import (
    BoundSettings,
    current_bounds,
    current_fit,
    current_structure,
)
from weibull_core.workspace.workspace import Workspace

TITLE = "What to do"
_REPLACING = {
    "unclear": "These data give no reason to replace working units on a schedule. "
    "More failures could change that.",
    "rising": "Older units fail more often. Replacing them on a schedule can pay, "
    "if a failure costs much more than a planned change.",
    "falling": "Do not replace working units: new ones fail more often. "
    "Look for the cause in manufacture or installation.",
    "bathtub": "Look for the cause of the early failures. "
    "Replacing on a schedule can pay only for old units.",
}


def actions(workspace: Workspace, cautions: Sequence[Notice]) -> list[Table]:
    """No figure is put forward from a curve that is in doubt."""
    fitted = current_fit(workspace)
    if not fitted.free or fitted.population is not None:
        return []
    if any(doubts_the_curve(caution.code) for caution in cautions):
        rows = [("First", "Settle the warnings above. Until then, do not plan on these figures.")]
    else:
        said = {
            "Planning": _planning(workspace),
            "Replacement": _REPLACING.get(verdict(workspace, fitted).trend),
            "Beyond the data": _reach(workspace),
        }
        rows = [(topic, text) for topic, text in said.items() if text]
    return [Table(TITLE, ("", ""), tuple(rows))] if rows else []


def _planning(workspace: Workspace) -> str:
    fitted, chosen = current_fit(workspace), workspace.get(BoundSettings)
    if fitted.method == "mle" and chosen.side != "upper":
        with suppress(FitError):
            lower = float(current_bounds(workspace, fitted, B10).lower[0])
            if 0 < lower <= fitted.sample.last_time:
                age = formatting.with_unit(lower, workspace.data.unit)
                return f"To be safe, plan on the lower bound: at most 10% fail by {age}."
    return ""


def _reach(workspace: Workspace) -> str:
    data = workspace.data
    if current_structure(workspace) == "stress":
        return ""
    share = formatting.percent(float(current_fit(workspace).distribution.cdf(data.last_time)), 2)
    return (
        f"No unit was seen working past {formatting.with_unit(data.last_time, data.unit)}, by when "
        f"about {share} fail. Any later figure rests on the model alone."
    )
