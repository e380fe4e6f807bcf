"""The event column -> which rows are repairs, and which begin or end the watching."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from weibull_core.arrays import Mask
from weibull_core.errors import DataError
from weibull_core.reading import cells
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import FALSE, TRUE, Kind, key, legend, meaning
from weibull_core.reading.repair_log.options import LogOptions
from weibull_core.reading.repair_log.systems import Systems
from weibull_core.reading.table import Column


class Event(IntEnum):
    REPAIR = 0
    END = 1
    START = 2
    IGNORED = 3


Events = NDArray[np.int8]
OPTIONS = {
    Event.REPAIR: "repairs",
    Event.END: "ends",
    Event.START: "starts",
    Event.IGNORED: "ignore",
}
_SAYS = {
    Event.REPAIR: "a repair",
    Event.END: "the end of watching",
    Event.START: "the start of watching",
    Event.IGNORED: "nothing",
}
_ENDS = known.SUSPENSION | {
    *("end", "ended", "ende", "fin", "censor", "cens", "cutoff", "current", "today", "last"),
    *("retired", "scrapped", "sold", "decommissioned", "eol", "eoo", "eot", "final"),
}
_STARTS = frozenset(
    ("start", "started", "begin", "new", "install", "installed", "installation", "commissioned")
) | {"commissioning", "delivered", "inbetriebnahme"}
_FILLERS = frozenset(
    ("of", "observation", "watching", "test", "study", "data", "period", "window", "history")
) | {"log", "record", "time", "age", "date", "seen", "reading", "life", "right", "service", "in"}
_PLANNED = frozenset(
    ("pm", "preventive", "preventative", "planned", "scheduled", "routine", "inspection")
) | {"inspected", "service", "overhaul", "wartung", "calibration", "nff", "none"}
_UNPLANNED = known.FAILURE | {"unplanned", "unscheduled", "corrective", "breakdown", "repair"}
_FEW_VALUES = 30
_MOST_CHOICES = 6


def by_word(value: str) -> Event | None:
    """By the whole phrase: "End of test" is an end, but "Rear end" is a repair."""
    found = set(known.words(value)) - _FILLERS
    if found and found <= _ENDS:
        return Event.END
    return Event.START if found and found <= _STARTS else None


def read_events(
    job: Job, options: LogOptions, systems: Systems, is_last: Mask, has_spells: bool
) -> tuple[Events, dict[str, Event]]:
    """Each row's event, and each value's. With spells, an "end" is any row without a repair."""
    column = job.roles["event"]
    codes, labels = column.encoded
    keys = [key(label) for label in labels]
    values = dict(zip(keys[::-1], labels[::-1], strict=True))
    names = sorted(values)
    places = {name: place for place, name in enumerate(names)}
    codes = np.array([places[name] for name in keys])[codes]

    told = _told(options, column, values)
    found = {name: event for name in names if (event := by_word(values[name]))} | told
    open_ = [name for name in names if name not in found]
    if Event.END not in found.values() and len(open_) <= _FEW_VALUES:
        closing = {
            name: share
            for name in open_
            if (share := _share_closed(systems, codes == places[name], is_last))
        }
        ends = _ends(job, column, {name: values[name] for name in open_}, told, closing, has_spells)
        found |= dict.fromkeys(ends, Event.END)
    open_ = [name for name in names if name not in found]
    if options.repairs and options.ignore is None:
        found |= dict.fromkeys(open_, Event.IGNORED)
    else:
        _ask_about_planned(job, options, [values[name] for name in open_])
        if "" in open_ and len(open_) > 1 and column.words & (known.STATUS | {"event"}):
            cause = "the event is missing. Fill it in, or say what an empty cell means."
            job.flag(column.empty, column, cause, "repairs", "ends")
        found |= dict.fromkeys(open_, Event.REPAIR)
    for event, says in _SAYS.items():
        if named := [quoted(values[name]) for name in names if found[name] == event]:
            says = "no repair" if has_spells and event == Event.END else says
            verb = "counts" if len(named) == 1 else "count"
            job.findings.assume(f"In {quoted(column.name)}, {listed(named)} {verb} as {says}.")
    events = np.array([found[name] for name in names], np.int8)[codes]
    return events, {values[name]: found[name] for name in names}


def _told(options: LogOptions, column: Column, values: dict[str, str]) -> dict[str, Event]:
    told: dict[str, Event] = {}
    for event, option in OPTIONS.items():
        for value in getattr(options, option) or ():
            if not value and "" not in values:
                continue  # How the command gives an empty list.
            if key(value) not in values:
                raise DataError(
                    f"{quoted(column.name)} has no value {quoted(value)}. "
                    f"Choose from {listed(map(quoted, sorted(values.values())))}."
                )
            if told.setdefault(key(value), event) != event:
                raise DataError(f"The event {quoted(value)} is given two meanings. Keep one.")
    return told


def _share_closed(systems: Systems, rows: Mask, is_last: Mask) -> float:
    """The share of the systems that these rows close; 0 if any is not its system's one last row."""
    counts = systems.count(rows)
    return float(counts.mean()) if counts.max() == 1 and is_last[rows].all() else 0.0


def _ends(
    job: Job,
    column: Column,
    values: dict[str, str],
    told: dict[str, Event],
    closing: dict[str, float],
    has_spells: bool,
) -> list[str]:
    """The values that end the watching, where no word says so outright."""
    is_coded = all(name in TRUE | FALSE or cells.is_number(name) for name in values if name)
    if not is_coded:
        working = [name for name in values if meaning(values[name]) == Kind.RUNNING]
        if ends := [name for name in working if has_spells or name in closing]:
            return ends
    if len(values) + len(told) == 1:
        return []
    whole = [name for name, share in closing.items() if share == 1]
    if len(whole) == 1 and not has_spells and not set(whole[0].split()) & _UNPLANNED:
        return whole
    if explained := [code for code, kind in legend(column.heading).items() if kind == Kind.RUNNING]:
        return [name for name in explained if name in values]
    if not is_coded:
        return []
    if told:
        return [name for name in values if has_spells or name in closing]
    zeros = [name for name in values if name in FALSE]
    says_repair = column.words & (known.FAILURE | known.STATUS | {"repair", "repaired"})
    if zeros and says_repair and not column.words & known.CENSOR_CODE - {"indicator", "flag"}:
        return zeros
    if not closing and not has_spells and not values.keys() <= TRUE | FALSE:
        return []
    choices = [
        Choice(f"{quoted(value)} means no repair", {"ends": (value,)}) for value in values.values()
    ]
    job.findings.ask(
        f"Which value of {quoted(column.name)} marks the end of watching, and not a repair?",
        "ends",
        *choices[:_MOST_CHOICES],
        Choice("every row is a repair", {"event": ""}),
    )
    return []


def _ask_about_planned(job: Job, options: LogOptions, values: list[str]) -> None:
    planned = tuple(value for value in values if _may_be_no_repair(value))
    if planned and len(planned) < len(values) and options.ignore is None:
        job.findings.ask(
            f"Does {listed(map(quoted, planned), joint='or')} count as a repair?",
            "ignore",
            Choice("no, leave those rows out", {"ignore": planned}),
            Choice("yes, count every event", {"ignore": ()}),
        )


def _may_be_no_repair(value: str) -> bool:
    found = set(known.words(value))
    if len(value) > 1 and meaning(value) == Kind.RUNNING:
        return True
    return bool(found & _PLANNED and not found & _UNPLANNED)
