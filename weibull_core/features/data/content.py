"""The data summary: where the data came from, what was assumed, and what they hold."""

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.arrays import Mask
from weibull_core.data.life_data import LifeData
from weibull_core.features.data.charts import event_caption, event_plot, has_event_plot
from weibull_core.reports.blocks import Block, Cell, Chart, Notice, Number, Section, Table, Text
from weibull_core.workspace.current_fit import current_structure
from weibull_core.workspace.workspace import Origin, Workspace

TITLE = "Data"
_MOST_GROUPS = 40


def section(workspace: Workspace) -> Section:
    data, origin = workspace.data, workspace.origin
    blocks: list[Block] = [Text(f"{data.describe()}. {_scheme(data)}".strip())]
    if origin.credit:
        blocks.append(Text(f"Source: {origin.credit}", small=True))
    blocks += reading_notes(origin)
    blocks.append(_kinds(data))
    if data.group is not None:
        blocks.append(_groups(data, current_structure(workspace) != "stress"))
    if has_event_plot(data):
        blocks.append(Chart("The units", event_plot(data), event_caption(data)))
    return Section(TITLE, tuple(blocks))


def reading_notes(origin: Origin) -> list[Notice]:
    return [Notice(" ".join(origin.notes), "info")] if origin.notes else []


def _scheme(data: LifeData) -> str:
    sentences = [f"Time unit: {data.unit}."] if data.unit else []
    if data.plan is not None:
        sentences.append(f"{data.plan.describe()}.")
    if late := int(data.count @ (data.entry > 0)):
        sentences.append(
            f"{formatting.counted(late, 'unit')} came under watch only after some time in "
            "service, and the fit allows for that (left truncation)."
        )
    return " ".join(sentences)


def _kinds(data: LifeData) -> Table:
    is_left = data.is_interval & (data.lower == 0)
    kinds = {
        "Failed at a known time": data.is_exact,
        "Failed before the first look": is_left,
        "Failed between two looks": data.is_interval & ~is_left,
        "Still running": data.is_running,
    }
    rows = [(name, *_extent(data, kind)) for name, kind in kinds.items() if data.count @ kind]
    if len(rows) > 1:
        rows.append(("All", *_extent(data, np.ones(len(data), bool))))
    ends = (formatting.titled(end, data.unit) for end in ("Earliest", "Latest"))
    columns = ("State", "Units", "Share", *ends)
    return Table("What was seen", columns, tuple(rows))


def _extent(data: LifeData, kind: Mask) -> tuple[Cell, ...]:
    kind = kind & (data.count > 0)
    units = int(data.count @ kind)
    ends = data.last_ages
    share = units / data.units
    earliest, latest = float(data.lower[kind].min()), float(ends[kind].max())
    return units, Number(share, formatting.percent(share, 3)), earliest, latest


def _groups(data: LifeData, are_pooled: bool) -> Table:
    counts = pd.DataFrame({"units": data.count, "running": data.count * data.is_running})
    totals = counts.groupby(np.asarray(data.group), sort=False).sum()
    rows = tuple(
        (formatting.group_name(str(label)), int(units), int(units - running), int(running))
        for label, units, running in totals.head(_MOST_GROUPS).itertuples()
    )
    caption = "The fit on the first page pools all groups." if are_pooled else ""
    if len(totals) > len(rows):
        caption += f" These are the first {len(rows)} of {len(totals):,}."
    return Table("Groups", ("Group", "Units", "Failed", "Still running"), rows, caption)
