"""What the Repairs page leads with, as text and as a JSON record."""

from contextlib import suppress
from typing import Any

from weibull_core.errors import FitError
from weibull_core.features.repairs import content, content_groups, results
from weibull_core.reports.blocks import Block, Lead, Notice, Text
from weibull_core.workspace.workspace import Workspace


def text(workspace: Workspace) -> str:
    blocks, origin = _blocks(workspace), workspace.origin
    notes = [*origin.notes, *(block.text for block in blocks if isinstance(block, Notice))]
    return "\n".join(
        [
            f"{origin.name}. {results.log(workspace).describe()}.",
            *(block.text for block in blocks if isinstance(block, Lead | Text)),
            *(f"Note: {note}" for note in notes),
        ]
    )


def record(workspace: Workspace) -> dict[str, Any]:
    """What the log cannot give is None."""
    log = results.log(workspace)
    found = _fields(log, "systems", "events", "unit")
    found["level"] = results.level(workspace)
    found |= dict.fromkeys(("trend", "power_law", "forecast", "groups_p_value"))
    with suppress(FitError):
        trend = results.trend(workspace)
        found["trend"] = _fields(trend, "direction", "statistic", "p_value", "method")
    if fit := results.fit_or_none(workspace):
        found["power_law"] = _fields(fit, "params", "standard_errors", "robust_errors", "loglik")
        found["power_law"]["bounds"] = {n: results.interval(workspace, n) for n in fit.params}
        ahead = results.forecast(workspace)
        found["forecast"] = _fields(ahead, "horizon", "expected", "lower", "upper", "cost")
    if results.has_groups(workspace):
        found["groups_p_value"] = results.comparison(workspace).p_value
    notices = (block for block in _blocks(workspace) if isinstance(block, Notice))
    found["cautions"] = [_fields(notice, "code", "text") for notice in notices]
    return found | {"assumptions": list(workspace.origin.notes)}


def _blocks(workspace: Workspace) -> list[Block]:
    blocks = content.conclusion(workspace)
    with suppress(FitError):
        blocks += [Text(content.forecast_sentence(workspace)), *content.forecast_notices(workspace)]
    if results.has_groups(workspace):
        found = results.comparison(workspace)
        blocks.append(Text(content_groups.verdict(found, results.is_cost(workspace))))
    return blocks


def _fields(result: object, *names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}
