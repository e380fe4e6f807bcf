"""Recognise how a table is laid out."""

import numpy as np
import pyarrow.compute as pc

from weibull_core.reading import relations
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind, meaning
from weibull_core.reading.pool import Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.strings import mask

_IMPLIED = {
    "start_date": "dates",
    "end_date": "dates",
    "position": "renewal",
    "inspected": "current_status",
}


def guess_layout(job: Job, pool: Pool) -> str:
    options = job.options
    if options.layout or options.samples:
        return options.layout or "samples"
    for role, layout in _IMPLIED.items():
        if pool.told.get(role):
            return layout
    if bounded := _bounds(job, pool):
        return bounded
    if _is_dated(pool):
        return "dates"
    status = pool.best("status", 2)
    if options.scheme == "progressive" and not pool.told.get("status"):
        status = [column for column in status if not column.may_count_removals]
    if not status and _is_renewal(job, pool):
        return "renewal"
    if not status and (tallied := _tallies(job, pool)):
        return tallied
    if options.scheme == "grouped" and not status:
        return "inspections"
    return "samples" if not status and _are_samples(pool) else "times"


def _bounds(job: Job, pool: Pool) -> str | None:
    told = pool.told.get("lower") or pool.told.get("upper")
    if not told and (pool.told.get("time") or pool.told.get("failures")):
        return None
    lower = pool.best("lower")
    upper = pool.best("upper", without=tuple(lower))
    time = pool.best("time", 6, (*lower, *upper))
    sure = told or pool.best("lower", 2) or pool.best("upper", 2)
    if not (lower and upper) and not (sure and time) and not told:
        return None
    status = pool.best("status", 2)
    if lower and lower[0].is_last_inspection:
        return "states" if status else "intervals"
    if not (lower and upper):
        lower, upper, time = lower or time, upper or time, []
    if not (lower and upper):
        return "intervals"
    numbered = not told and (lower[0].words | upper[0].words) & {"1", "2"}
    if numbered and relations.cross(lower[0], upper[0]):
        return None
    start, end = quoted(lower[0].name), quoted(upper[0].name)
    entry = {"layout": "times", "time": upper[0].name, "entry": lower[0].name}
    through = bool(status) and _runs_through(lower[0], upper[0], status[0])
    if time and not sure:
        between = {"layout": "states" if through else "intervals"}
        late = [Choice(f"it is in {end}, and units were watched from {start}", entry)]
        job.findings.ask(
            f"Is the lifetime in {quoted(time[0].name)}, or between {start} and {end}?",
            "layout",
            Choice(f"it is in {quoted(time[0].name)}", {"time": time[0].name, "entry": ""}),
            *(late if status or pool.best("status") else []),
            Choice("the units failed between the two", between),
        )
    elif through:
        job.findings.ask(
            f"Some units that are still running have both {start} and {end}. What is {start}?",
            "layout",
            Choice("the last inspection, after which a unit failed", {"layout": "states"}),
            Choice("the age from which a unit was watched", entry),
            Choice(f"a running unit's age, and {end} is a filler", {"layout": "intervals"}),
        )
    return "intervals"


def _runs_through(lower: Profile, upper: Profile, status: Profile) -> bool:
    """Whether units that may be running span two different times, under a two-way status."""
    if Kind.INTERVAL in status.kinds or Kind.LEFT in status.kinds:
        return False
    spans = ~mask(pc.equal(lower.column.cells, upper.column.cells)) & ~lower.column.empty
    spans &= mask(pc.match_substring_regex(upper.column.cells, "[0-9]"))
    codes, labels = status.column.encoded
    spanning = [labels[code] for code in np.unique(codes[spans])]
    if any(status.kinds):
        return any(meaning(label) == Kind.RUNNING for label in spanning)
    return len(spanning) > 1


def _is_dated(pool: Pool) -> bool:
    dated = [column for column in pool.free if column.is_date]
    ends = pool.best("end_date")
    if pool.told.get("time") or pool.best("time", 6):
        return False
    return bool(dated) and (len(dated) > 1 or ends != dated or not pool.best("time", 4))


def _is_renewal(job: Job, pool: Pool) -> bool:
    if job.options.scheme == "renewal":
        return True
    time = pool.best("time", 4)
    between = any(column.words & {"between", "tbf", "gap", "interarrival"} for column in time)
    return between and bool(pool.best("position", 2))


def _tallies(job: Job, pool: Pool) -> str | None:
    """Layouts with a column of failures: how many at each time, or their times."""
    failures, suspensions = pool.best("failures"), pool.best("suspensions")
    time = pool.best("time", 4, (*failures, *suspensions))
    if not time and suspensions and not failures:
        failures = [each for each in pool.free if each.says == Kind.FAILED and not each.filled]
    if not time and failures and suspensions:
        counted = suspensions[0].is_whole and 0 in suspensions[0].values
        return "counts" if counted and failures[0].time_rank else "two_columns"
    if not time and len(failures) > 1:
        time = [column for column in pool.free if column.time_rank and not column.is_tally]
    failures = [column for column in failures if column not in time and _counts(pool, column)]
    suspensions = [column for column in suspensions if _counts(pool, column)]
    if not time or not (failures or suspensions):
        removals = any(each.words == {"r"} and each.is_whole for each in pool.free)
        return "counts" if removals and time and not job.options.removals else None
    if not failures:
        return "counts"
    at, failed = quoted(time[0].name), quoted(failures[0].name)
    inspections = Choice("they were found failed at that inspection", {"layout": "inspections"})
    if inspected := pool.best("inspected", without=tuple(time)):
        if not _is_at_risk(inspected[0], failures[0]):
            return "current_status"
        each_once = Choice("other units at each age", {"layout": "current_status"})
        same = Choice("the same units again and again", inspections.settings)
        question = f"Which units does {quoted(inspected[0].name)} count?"
        job.findings.ask(question, "layout", same, each_once)
        return "inspections"
    if job.options.scheme == "grouped" or time[0].words & known.INSPECTION:
        return "inspections"
    if job.options.scheme or job.options.survivors is not None:
        return "counts" if job.options.scheme else "inspections"
    choices = [inspections, Choice("they failed at exactly that time", {"layout": "counts"})]
    if len(failures[0].keys) in range(1, 5) and not suspensions:
        choices.append(Choice("it is a status, not a count", {"status": failures[0].name}))
    job.findings.ask(f"When did the units in {failed} fail, given {at}?", "layout", *choices)
    return "inspections"


def _counts(pool: Pool, column: Profile) -> bool:
    return column in pool.told.values() or (column.is_numeric and column.time_rank < 2)


def _is_at_risk(inspected: Profile, failures: Profile) -> bool:
    """Whether the number inspected falls by at least the failures, as in a life table."""
    if len(inspected.values) != len(failures.values) or len(inspected.values) < 2:
        return False
    return bool((inspected.values[1:] <= (inspected.values - failures.values)[:-1]).all())


def _are_samples(pool: Pool) -> bool:
    """Several columns of times, of different lengths or named alike: "Design A", "Design B"."""
    columns = [each for each in pool.free if each.filled and not each.is_sequence]
    if any(pool.told.values()) or len(columns) < 2:
        return False
    if not all(each.is_numeric and not each.is_coded and not each.count_rank for each in columns):
        return False
    names = [known.words(each.column.heading) for each in columns]
    units = {frozenset(each.words & (known.UNITS - known.SHORT_UNITS)) for each in columns}
    shared = frozenset.intersection(*(each.words for each in columns))
    labels = all(len(name) == len(shared) + 1 for name in names) and all(
        word.isdigit() or len(word) == 1 for each in columns for word in each.words - shared
    )
    alike = bool(shared) and (labels or bool(shared & known.GROUPS))
    lengths = [int((~each.column.empty).sum()) for each in columns]
    packed = all(not each.column.empty[:n].any() for each, n in zip(columns, lengths, strict=True))
    named = all(names) and len({each.time_rank for each in columns}) == 1
    return named and len(units) == 1 and (alike or (packed and len(set(lengths)) > 1))
