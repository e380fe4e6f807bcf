"""The way in for logs of repairs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from weibull_core import formatting
from weibull_core.arrays import Floats, Mask
from weibull_core.data.columns import Labels
from weibull_core.data.repair_log import RepairLog
from weibull_core.errors import DataError
from weibull_core.reading import cells, numbers
from weibull_core.reading.findings import (
    Findings,
    Spelling,
    as_keyword,
    quoted,
)
from weibull_core.reading.job import Job
from weibull_core.reading.reader import Reading
from weibull_core.reading.repair_log.columns import assign_roles
from weibull_core.reading.repair_log.events import Event, Events, read_events
from weibull_core.reading.repair_log.options import LAYOUT, LogOptions
from weibull_core.reading.repair_log.systems import Systems
from weibull_core.reading.repair_log.watching import Watching
from weibull_core.reading.rows import labels_of
from weibull_core.reading.sources import Source, load
from weibull_core.reading.table import Table

_CURRENCY = r"^[$€£¥] ?| ?[$€£¥]$"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LogReading(Reading):
    """`log` stands in for `data`, which stays None, and `events` for `meanings`."""

    log: RepairLog | None
    events: Mapping[str, Event]

    @property
    def is_plainly_a_log(self) -> bool:
        """Whether several systems each have an end, and one of them has several repairs."""
        log = self.log
        return log is not None and log.systems > 1 and not log.is_first.all()

    def require_log(self, spell: Spelling = as_keyword) -> RepairLog:
        if self.log is None:
            raise DataError("\n".join(self._obstacles(spell)))
        return self.log


def read_repairs(source: Source, **options: Any) -> RepairLog:
    """A log of repairs, from a table with a system, an age or date, and an event in each row.

    Where a guess could change the result, a `DataError` names the keyword that settles it.

    Parameters
    ----------
    source
        A path, bytes, an open file or a DataFrame.
    **options
        Each overrides a guess. `system`, `time`, `event`, `count`, `cost` and `group` name columns.
        `until` is the age or date at which watching ended, for systems with no end row.

    Examples
    --------
    >>> import weibull_core as wc
    >>> import pandas as pd
    >>> table = pd.DataFrame({"pump": ["A", "A", "B"], "hours": [120, 340, 500]})
    >>> wc.read_repairs(table, until=600)
    RepairLog(2 systems, 3 repairs)
    """
    return examine_log(source, **options).require_log()


def examine_log(source: Source, **options: Any) -> LogReading:
    chosen, findings = LogOptions.of(options), Findings()
    return interpret_log(load(source, chosen, findings), chosen, findings)


def interpret_log(table: Table, options: LogOptions, loading: Findings) -> LogReading:
    """Make a log of a table, given what was found while loading it."""
    findings = Findings(list(loading.assumptions), list(loading.questions))
    job, meanings = Job(table, options, findings), dict[str, Event]()
    log, refusal = None, ""
    try:
        with np.errstate(all="ignore"):
            if not findings.questions and job.leave_out_as_told():
                log = _log(job, options, meanings)
            while findings.problems and options.skip_bad_rows and not findings.questions:
                job.leave_out_bad_rows()
                log = _log(job, options, meanings)
    except DataError as error:
        refusal = "" if findings.questions else str(error)
    return LogReading(
        None,
        LAYOUT,
        {role: column.name for role, column in job.roles.items()},
        (),
        {},
        tuple(findings.assumptions),
        tuple(findings.questions),
        () if findings.questions else tuple(sorted(findings.problems, key=lambda p: p.rows[0])),
        refusal,
        log=log,
        events=meanings,
    )


def _log(job: Job, options: LogOptions, meanings: dict[str, Event]) -> RepairLog | None:
    findings = job.findings
    if not len(job.table) or not job.table.columns:
        raise DataError("The table has no rows of data. Add a row for each repair.")
    systems = assign_roles(job, options)
    if findings.questions:
        return None
    if "system" in (roles := job.roles):
        job.flag(roles["system"].empty, roles["system"], "the system is missing. Fill it in.")
        if findings.problems:
            return None
    watching = Watching(job, options, systems)
    events = np.zeros(len(job.table), np.int8)
    if "event" in roles:
        events, found = read_events(job, options, systems, watching.is_last, watching.has_spells)
        meanings.update(found)
    elif options.repairs or options.ends or options.starts or options.ignore:
        raise DataError("Events are named, but no event column was found. Choose one.")
    if watching.marked.any():
        events[watching.marked] = Event.END
        findings.assume("A time marked with + is the end of watching.")
    counts, costs = _counts(job, events, watching.blank), _costs(job)
    _end_at_zeros(job, systems, watching, events, {"count": counts, "cost": costs})
    watching.add_up_gaps(events)
    if findings.questions:
        return None
    ages, entries, ends = watching.ages(events)
    group = _groups(job, systems)
    if findings.questions or findings.problems:
        return None
    repairs = events == Event.REPAIR
    if costs is not None:
        costs = _costs_of_repairs(job, costs[repairs], counts[repairs])
    return RepairLog(
        systems.codes[repairs],
        ages[repairs],
        ends,
        counts[repairs],
        costs,
        entry=entries,
        names=systems.names,
        group=group,
        unit=watching.unit,
        cost_name=roles["cost"].name if "cost" in roles else "Cost",
    )


def _counts(job: Job, events: Events, untimed: Mask) -> Floats:
    if (column := job.roles.get("count")) is None:
        return np.ones(len(events))
    if (others := column.empty & ((events != Event.REPAIR) | untimed)).any():
        column = replace(column, cells=pc.if_else(others, "0", column.cells))
    counts = numbers.counts(job, column)
    cause = (
        "an end cannot stand for several systems. Give each system a name and an end of its own."
    )
    job.flag((events == Event.END) & (counts > 1), column, cause, "count")
    return counts


def _costs(job: Job) -> Floats | None:
    """NaN where a cell is blank."""
    if (column := job.roles.get("cost")) is None:
        return None
    bare = column
    if not all(map(cells.is_number, column.sample)):
        bare = replace(column, cells=pc.replace_substring_regex(column.cells, _CURRENCY, ""))
    costs = numbers.measures(job, bare)
    if (unread := np.isnan(costs) & ~column.empty).any():
        unread[unread] = [not cells.is_blank(cell) for cell in column.at(np.flatnonzero(unread))]
    job.flag(unread | (costs < 0), column, "a cost must be a number, zero or more. Correct it.")
    return costs


def _costs_of_repairs(job: Job, costs: Floats, counts: Floats) -> Floats | None:
    if np.isnan(costs).all() or (costs == counts).all():
        return None
    if missing := int(np.isnan(costs).sum()):
        job.findings.assume(
            f"{quoted(job.roles['cost'].name)} is empty for {formatting.counted(missing, 'repair')}"
            ", and counts as 0 there. So the costs are too low."
        )
    return np.nan_to_num(costs)


def _end_at_zeros(
    job: Job,
    systems: Systems,
    watching: Watching,
    events: Events,
    amounts: dict[str, Floats | None],
) -> None:
    """JMP, for one, ends each system with a row whose cost or count is 0."""
    for role, values in amounts.items():
        if values is None or (events == Event.END).any():
            continue
        ends = (values == 0) & watching.is_last
        if systems.count(ends).all() and not (values == 0).all():
            greatest = systems.greatest(watching.times, ends)[systems.codes]
            events[ends & (watching.times == greatest)] = Event.END
            name = quoted(job.roles[role].name)
            job.findings.assume(f"Each system's last row has 0 in {name}, and ends its watching.")


def _groups(job: Job, systems: Systems) -> Labels | None:
    if (column := job.roles.get("group")) is None:
        return None
    labels, places = np.unique(np.array(labels_of(job, column), object), return_inverse=True)
    codes = np.where(column.empty, np.nan, places[column.encoded[0]])
    cause = "another row puts this system in another group. Make them agree."
    job.flag(systems.differs(codes), column, cause, "group")
    found = systems.least(codes)
    return np.append(labels, "")[np.nan_to_num(found, nan=-1).astype(int)]
