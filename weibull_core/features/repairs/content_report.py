"""A log in a report: its first page, its sections, and the record of methods."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from weibull_core import formatting
from weibull_core.errors import DataError, FitError
from weibull_core.features.data.content import reading_notes
from weibull_core.features.feature import Row
from weibull_core.features.repairs import content, content_groups, results
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Notice, Section, Text
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.workspace import Workspace

AS_LIFETIMES = Note(
    "from_log",
    "These lifetimes are the times between the repairs of a log. They hold only if each repair "
    "makes the system as good as new.",
)


def summary(workspace: Workspace) -> Section:
    """The first page, unless the log is in use as lifetimes."""
    blocks = [*content.conclusion(workspace), content.mean_chart(workspace)]
    with suppress(DataError, FitError):
        blocks += [Text(content.forecast_sentence(workspace)), *content.forecast_notices(workspace)]
    return Section("Summary", (*blocks, content.mean_table(workspace)))


def renewal_notices(workspace: Workspace) -> list[Notice]:
    """What must stand beside any answer from a log's times between repairs."""
    if workspace.log is None or not workspace.has_lifetimes:
        return []
    return [Notice(AS_LIFETIMES, "info"), *content.notices(results.lifetimes(workspace).notes)]


def log_section(workspace: Workspace) -> Section:
    log, origin = results.whole_log(workspace), workspace.origin
    least, most = (formatting.number(age) for age in np.quantile(log.end, [0, 1]))
    ends = f"an age of {most}" if least == most else f"ages of {least} to {most}"
    blocks: list[Block] = [Text(f"{log.describe()}, watched to {ends} {log.unit}".strip() + ".")]
    if origin.credit:
        blocks.append(Text(f"Source: {origin.credit}", small=True))
    blocks += reading_notes(origin)
    return Section("The log", (*blocks, content.event_chart(workspace)))


def power_law_section(workspace: Workspace) -> Section:
    opening = summary(workspace).blocks if workspace.has_lifetimes else ()
    parts = [lambda work: [*content.power_law(work), content.region_chart(work)]]
    return Section("Repairs", (*opening, *each_or_notice(workspace, parts)))


def forecast_section(workspace: Workspace) -> Section:
    return Section("Repairs ahead", tuple(content.repairs_ahead(workspace)))


def groups_section(workspace: Workspace) -> Section:
    return Section("Groups of systems", tuple(content_groups.groups(workspace)))


def record(workspace: Workspace) -> list[Row]:
    if workspace.log is None:
        return []
    rows = [
        ("Mean cumulative", "Nelson's estimate, with Lawless and Nadeau's variance"),
        ("Process", f"Power law, by maximum likelihood: {content.FORMULA.text}"),
    ]
    with suppress(FitError):
        trend = results.trend(workspace)
        statistic = formatting.fixed(trend.statistic)
        rows.append(("Trend test", f"{formatting.capitalised(trend.method)}: z = {statistic}"))
    if (label := results.group(workspace)) is not None:
        rows.append(("Systems", f"Only those of {formatting.group_name(label)}"))
    return [*rows, ("Log digest", workspace.log.digest)]
