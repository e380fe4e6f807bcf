"""Which column of a repair log is which. A role needs a name, or values, that speak for it."""

from collections.abc import Callable

import numpy as np

from weibull_core.errors import DataError
from weibull_core.reading import dates, numbers
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.profiles import Profile
from weibull_core.reading.repair_log.events import Event, by_word
from weibull_core.reading.repair_log.options import ROLES, LogOptions
from weibull_core.reading.repair_log.systems import Systems

_OF_A_JOB = frozenset(("order", "wo", "ticket", "job", "invoice", "claim", "event", "repair"))
_COSTS = frozenset(("cost", "costs", "price", "amount", "expense", "kosten", "usd", "eur", "gbp"))
_EFFORT = frozenset(("downtime", "down", "labor", "labour", "ttr", "mttr", "duration", "man"))
_EVENTS = known.STATUS | known.CENSOR_CODE | {"event", "action", "activity", "ereignis"}
_KINDS = known.MODE | {"type", "kind", "work", "code", "failure", "repair", "failed", "censored"}
_REPAIRS = frozenset(("repairs", "failures", "events", "replacements"))
_ENDS = frozenset(("end", "current", "total", "last", "final", "cutoff", "censor", "censoring")) | {
    *("until", "today", "now", "observed", "watched", "retired", "exit")
}
_BEGINS = known.ENTRY | {"start", "tstart", "begin", "from"}
_MOST_GROUPS = 20

Rank = Callable[[Profile], float]


def assign_roles(job: Job, options: LogOptions) -> Systems:
    free = [profile for column in job.table.columns if (profile := Profile(column)).filled]
    names = {name.strip().casefold() for name in job.table.names}
    job.roles = {}
    for role in ROLES:
        given = getattr(options, role)
        if given and (role not in ("since", "until") or given.strip().casefold() in names):
            job.roles[role] = job.table.column(given)
    free = [each for each in free if each.column not in job.roles.values()]

    def best(role: str, rank: Rank) -> list[Profile]:
        if getattr(options, role) is not None or role in job.roles:
            return []
        ranks = [rank(each) for each in free]
        return [each for each, r in zip(free, ranks, strict=True) if r and r == max(ranks)]

    def take(role: str, candidates: list[Profile], question: str = "") -> None:
        if len(candidates) > 1 and question:
            choices = (Choice(quoted(each.name), {role: each.name}) for each in candidates)
            job.findings.ask(question, role, *choices)
        if candidates:
            job.roles[role] = candidates[0].column
            free.remove(candidates[0])

    _choose_system(job, best("system", _system_rank), free, take)
    systems = Systems(job.roles.get("system"), len(job.table))

    def of_system(each: Profile) -> bool:
        return systems.share_one_value(each.column)

    def is_time(each: Profile) -> bool:
        return (each.is_date or each.is_numeric) and not each.words & (_COSTS | _EFFORT)

    take("cost", best("cost", _cost_rank))
    take("start_date", best("start_date", lambda e: _is_in_service(e) and of_system(e)))
    if sum(is_time(each) and _time_rank(each) > 1 for each in free) + ("time" in job.roles) > 1:
        take("since", best("since", lambda each: is_time(each) and _begins(each, of_system)))
    if sum(is_time(each) and _time_rank(each) > 1 for each in free) + ("time" in job.roles) > 1:
        ends = best("until", lambda e: is_time(e) and bool(e.words & _ENDS) and of_system(e))
        take("until", [each for each in ends if not each.words & _REPAIRS])
    take("event", best("event", lambda each: _event_rank(each, of_system)))
    take("count", best("count", lambda each: _is_count(each, systems)))
    times = best("time", lambda each: is_time(each) * _time_rank(each))
    question = "Which column has the age or the date of each repair?"
    take("time", _with_rival_dates(times, free, systems, of_system), question)
    if "time" not in job.roles:
        raise DataError(
            "No column holds the ages or dates of the repairs. Choose one of "
            f"{listed(map(quoted, job.table.names), joint='or')} as the time."
        )
    is_dated = Profile(job.roles["time"]).is_date
    for role in ("since", "until", "start_date"):
        guessed = role in job.roles and getattr(options, role) is None
        if guessed and Profile(job.roles[role]).is_date != is_dated:
            del job.roles[role]
    take("group", best("group", lambda each: _group_rank(each, systems)))
    used = {column.name for column in job.roles.values()}
    if unused := [quoted(name) for name in job.table.names if name not in used]:
        job.findings.assume(f"Not used: {listed(unused)}.")
    return systems


def _choose_system(
    job: Job, found: list[Profile], free: list[Profile], take: Callable[..., None]
) -> None:
    question = "Which column names the system that was repaired?"
    if found and _system_rank(found[0]) < 2:
        found = [each for each in found if _is_closed_by_ends(each, free)] or found
        if not _is_closed_by_ends(found[0], free):
            choices = (Choice(quoted(each.name), {"system": each.name}) for each in found)
            job.findings.ask(
                question, "system", *choices, Choice("all rows are one system's", {"system": ""})
            )
    take("system", found, question)
    if "system" not in job.roles:
        job.findings.assume("No column names a system, so all the rows are one system's.")


def _system_rank(each: Profile) -> float:
    words = each.words
    if each.is_date or (each.is_numeric and not each.is_whole) or _is_cost(each):
        return 0
    if words & (known.COUNTS | _EVENTS | _EFFORT | _REPAIRS | _OF_A_JOB | known.FAILURE):
        return 0
    if (each.is_numeric and each.time_rank > 1) or any(map(by_word, each.column.few)):
        return 0
    repeats = len(each.column.encoded[1]) < len(each.column.cells)
    if words & (known.GROUPS - {"fleet"} | known.MODE | known.REMARKS - {"name"}):
        return 0
    if words & (known.SYSTEMS - known.IDS):
        return 4 + repeats
    if words & (known.IDS | known.ITEMS | known.POSITION):
        return (2 + bool(words & known.SYSTEMS)) * repeats
    first = each.column.heading or each.name == "Column 1"
    return float(repeats and bool(first) and not (each.is_numeric and each.column.words & _BEGINS))


def _is_closed_by_ends(system: Profile, others: list[Profile]) -> bool:
    """Whether some column has one end for each value of this one."""
    systems = Systems(system.column, len(system.column.cells))
    for other in (each.column for each in others if each.column.few):
        codes, labels = other.encoded
        ends = np.array([by_word(label) == Event.END for label in labels])[codes]
        if (systems.count(ends) == 1).all():
            return True
    return False


def _is_cost(each: Profile) -> bool:
    named = each.words & _COSTS or any(sign in each.name for sign in "$€£")
    return bool(named) and not each.words & {"center", "centre", "code", "type"}


def _cost_rank(each: Profile) -> int:
    """A running total would count each repair again at every later one."""
    is_running = each.words & {"cumulative", "cum", "accumulated", "running", "ytd"}
    return 0 if is_running else _is_cost(each) * (1 + each.is_numeric)


def _is_in_service(each: Profile) -> bool:
    return each.is_date and bool(each.words & known.IN_SERVICE) and not each.words & _ENDS


def _begins(each: Profile, of_system: Callable[[Profile], bool]) -> bool:
    """An age may begin each row's spell. A date that varies is when a repair began."""
    named = each.words & _BEGINS or known.words(each.column.heading) == ("time", "1")
    return bool(named) and (not each.is_date or of_system(each))


def _time_rank(each: Profile) -> float:
    if each.is_date:
        return 2.5 if each.words & known.FAILURE else 2
    named = each.time_rank > 1 or each.words & (_BEGINS | _ENDS | {"stop", "tstop"})
    if named or {"at", "repair"} <= each.words:
        return 3
    return 0 if each.words & (known.IDS | known.COUNTS) or each.is_label else 1


def _with_rival_dates(
    times: list[Profile],
    free: list[Profile],
    systems: Systems,
    of_system: Callable[[Profile], bool],
) -> list[Profile]:
    """Hours beside dates are ages only if they rise with the dates. They may be hours of work."""
    if len(times) > 1:
        times = [each for each in times if not of_system(each)] or times
    dated = [each for each in free if each.is_date and not of_system(each)]
    if len(times) != 1 or times[0].is_date or not dated:
        return times
    rises = systems.steps(numbers.rough(times[0].column, np.arange(len(systems.codes))))
    codes, labels = dated[0].column.encoded
    for order in ("dmy", "mdy"):
        days = np.array([dates.day_of(label, order) for label in labels])[codes]
        agreement = np.sign(rises * systems.steps(days))
        if (agreement < 0).sum() < 0.05 * (agreement > 0).sum():
            return times
    return [*dated, *times]


def _event_rank(each: Profile, of_system: Callable[[Profile], bool]) -> float:
    if each.is_date or (each.is_numeric and (each.time_rank > 1 or not 0 < len(each.keys) < 10)):
        return 0
    named = bool(each.words & _EVENTS)
    if any(by_word(label) == Event.END for label in each.column.few):
        return 4 + named
    if each.is_numeric and not named:
        return 2 * (each.is_flag and bool(each.words & (_KINDS | known.SUSPENSION)))
    if named:
        return 3 if "event" in each.words else 2.5
    return 0 if of_system(each) else bool(each.words & _KINDS) + (each.status_rank > 1)


def _is_count(each: Profile, systems: Systems) -> bool:
    if not each.is_whole or each.time_rank > 1 or not each.words & (known.COUNTS | _REPAIRS):
        return False
    # A running total, or a system's own total on each of its rows, is not what a row adds.
    values = numbers.rough(each.column, np.arange(len(systems.codes)))
    values[values == 0] = np.nan
    steps, rows = systems.steps(values), systems.count(values > 0)[systems.codes]
    steps, repeated = steps[~np.isnan(steps)], (rows > 1) & (values > 0)
    is_total = len(steps) > 1 and (np.mean(steps == 1) > 0.7 or (values == rows)[repeated].all())
    return not (is_total or each.words & {"total", "cumulative", "cum"})


def _group_rank(each: Profile, systems: Systems) -> float:
    if not 2 <= len(each.keys) <= min(_MOST_GROUPS, len(systems) - 1) or each.is_date:
        return 0
    named = bool(each.words & known.GROUPS)
    return (named + (named or not each.is_numeric)) * systems.share_one_value(each.column)
