"""Give each column its role in a layout."""

import numpy as np

from weibull_core.arrays import Mask
from weibull_core.errors import DataError
from weibull_core.reading import cells, counting, relations
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind, key, mode_meaning
from weibull_core.reading.options import HELP, LAYOUTS
from weibull_core.reading.pool import RANKS, Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.status import is_mode

_OLDEST_PERSON = 120
_MOST_PLAIN_COLUMNS = 6


def assign_roles(job: Job, pool: Pool) -> None:
    layout = LAYOUTS[job.layout]
    for role, column in pool.told.items():
        if column and role not in layout.roles:
            raise DataError(
                f"The layout {job.layout!r} has no {role} column. "
                f"Leave that out, or choose another layout."
            )
    if pool.covariates and not layout.has_covariates:
        raise DataError(
            f"The layout {job.layout!r} has no covariates. Leave them out, or choose another one."
        )
    if job.layout == "samples":
        named = job.options.samples
        numeric = [each.column for each in pool.free if each.is_numeric and not _numbers_rows(each)]
        job.samples = [job.table.column(name) for name in named] if named else numeric
        return
    order = sorted(
        layout.roles, key=lambda role: role not in ("position", "time") or not _named(pool)
    )
    for role in order:
        if role == "mode" and role not in pool.told:
            continue  # It is known by which units failed, so it is found last.
        if found := _candidates(job, pool, role):
            _settle(job, pool, role, found)
        elif role in layout.needs:
            _ask_for(job, pool, role, [each for each in pool.free if each.filled])
    if "entry" in layout.roles and "entry" not in {*job.roles, *pool.told}:
        _check_truncation(job, pool)
    if job.layout == "times" and not pool.told.keys() & {"time", "entry"}:
        _check_entry(job, pool)


def _check_truncation(job: Job, pool: Pool) -> None:
    """A column that marks units as left-truncated calls for their entry ages."""
    marked = any(each.words & known.ENTRY and "left" in each.keys for each in pool.free)
    if marked and (numeric := [each for each in pool.free if each.is_numeric]):
        _ask_for(job, pool, "entry", numeric, optional=True)


def _check_entry(job: Job, pool: Pool) -> None:
    """Beside the ages at entry and exit, the time may be only the stay between them."""
    entry, time = pool.having("entry"), pool.having("time")
    if not entry or not time:
        return
    for leaving in pool.free:
        if leaving.is_numeric and relations.is_span(time, entry, leaving):
            late = {"time": leaving.name, "entry": entry.name}
            job.findings.ask(
                f"{quoted(time.name)} is {quoted(leaving.name)} less {quoted(entry.name)}. "
                "Which is the lifetime?",
                "time",
                Choice(f"{quoted(leaving.name)}, watched from {quoted(entry.name)}", late),
                Choice(quoted(time.name), {"time": time.name, "entry": ""}),
            )


def _named(pool: Pool) -> bool:
    return bool(pool.best("time", 5))


def _numbers_rows(column: Profile) -> bool:
    return column.is_sequence or bool(column.words & (known.IDS - {"no", "#"}))


def _candidates(job: Job, pool: Pool, role: str) -> list[Profile]:
    if role in pool.told:
        return pool.best(role)
    found = pool.best(role)
    if role == "time" and job.layout in ("inspections", "counts", "current_status"):
        return pool.best(
            "time", 1, tuple(each for each in pool.free if each.says and each.is_tally)
        )
    if role == "status" and not found and (failed := job.options.failed):
        codes = set(map(key, failed))
        return [each for each in pool.free if each.keys & codes and not each.count_rank > 1]
    if role == "status":
        return _statuses(job, pool, found)
    if role in ("lower", "upper") and not found:
        return pool.best("time", 5, tuple(pool.best("upper" if role == "lower" else "lower")))
    if role == "count":
        tallies = job.layout == "intervals" and not pool.best("count", 2) and pool.best("failures")
        return tallies or _counts(pool)[1]
    if role == "failures" and job.layout == "inspections":
        return found or pool.best("count")
    if role == "failures" and job.layout == "two_columns":
        return found or [each for each in pool.free if each.says == Kind.FAILED]
    if role == "suspensions" and job.layout == "counts":
        return found or [each for each in pool.free if each.words == {"r"}]
    if role == "suspensions" and job.layout == "intervals":
        return [each for each in found if each.is_numeric]
    return found


def _counts(pool: Pool) -> tuple[int, list[Profile]]:
    """The best rank as a count, and the columns that have it."""
    given = {role: pool.profiles[column.name] for role, column in pool.job.roles.items()}
    # A column tells of the rows just as much once it is named as a covariate.
    spare = [*pool.free, *pool.covariates]
    ranks = {each: counting.rank(each, given, spare) for each in pool.free}
    top = max([1, *ranks.values()])
    return top, [column for column, rank in ranks.items() if rank == top]


def _statuses(job: Job, pool: Pool, found: list[Profile]) -> list[Profile]:
    """The best columns for the status, and any that they must not silence."""
    upper = pool.having("upper")
    if upper and job.layout == "intervals":
        is_open = ~np.isfinite(upper.numbers)
        found = [each for each in found if not _is_only_mode(pool, each, is_open)]
        if not found:
            return [each for each in pool.free if _marks_lone_ends(pool, each, is_open)]
    if len(found) != 1:
        return found
    best, others = found[0], [each for each in pool.free if each not in found]
    if best.status_rank == 4 and not best.is_named_status:
        rivals = [each for each in others if each.status_rank == 3 and each.is_coded]
        return found + [each for each in rivals if not relations.settles(best.codes, each.codes)]
    if best.status_rank == 2 and Kind.RUNNING not in best.kinds:
        return found + [each for each in others if each.status_rank == 1 and each.is_flag]
    return found


def _is_only_mode(pool: Pool, column: Profile, is_open: Mask) -> bool:
    """Whether a column names failure modes, and leaves it to the bounds to say who failed."""
    if not (is_mode(column.column) or column is pool.told.get("mode")):
        return False
    if is_open.any():
        return all(map(cells.is_blank, set(column.column.at(column.compared[is_open]))))
    has_statuses = any(mode_meaning(label) > Kind.FAILED for label in column.column.few)
    return not (has_statuses or column.column.empty.any())


def _marks_lone_ends(pool: Pool, column: Profile, is_open: Mask) -> bool:
    """Whether a code is kept for the rows with only an end, where no unit seems to be running."""
    lower = pool.having("lower")
    if not lower or is_open.any() or column.is_varied or column.is_trait or column.is_numeric:
        return False
    lone = np.isnan(lower.numbers)
    return bool(lone.any() and not lone.all()) and relations.settles(column.codes, lone)


def _is_weak_time(pool: Pool, column: Profile) -> bool:
    """Whether a column that is named like a time may well be a covariate."""
    if column.time_rank != 2:
        return False
    among_many = column.words == {"age"} and len(pool.profiles) > _MOST_PLAIN_COLUMNS
    personal = among_many or ("age" in column.words and (column.values <= _OLDEST_PERSON).all())
    levels = 0 < 3 * len(column.keys) <= min(len(column.filled), 18)
    return bool(personal) or levels or column.words <= known.CALENDAR


def _may_be_time(column: Profile) -> bool:
    """Whether a column with an unknown name has the values of a time."""
    if RANKS["time"](column) not in (4, 5) or column.is_trait or column.says:
        return False
    named = column.words & (known.MAYBE_COUNTS | known.INSPECTED | known.ITEMS | known.SYSTEMS)
    spread = column.is_varied or len(set(column.filled)) > 20
    return not named and spread and not (column.numbers < 0).any()


def _settle(job: Job, pool: Pool, role: str, found: list[Profile]) -> None:
    column, told = found[0], role in pool.told
    if role == "time" and not told and RANKS["time"](column) < 5:
        # Without a name to go by, any other column of measurements could be the time.
        rivals = [each for each in pool.free if RANKS["time"](each) > 2 and each not in found]
        sure = RANKS["time"](column) == 4 and all(each.keys for each in rivals)
        found = found if sure and not any(each.is_varied for each in rivals) else found + rivals
        doubtful = RANKS["time"](column) < 3 and (len(pool.profiles) > 1 or column.is_calendar)
        if len(found) == 1 and doubtful:
            _ask_for(job, pool, role, found)
    elif role == "time" and not told and not column.words & (known.LIFE | known.FAILURE):
        timed = (each for each in pool.free if RANKS["time"](each) > 5 and each not in found)
        found = found + [each for each in timed if each.is_varied and not RANKS["entry"](each)]
    guessed_time = role == "time" and not told and job.layout == "times"
    if guessed_time and all(_is_weak_time(pool, each) for each in found):
        found = found + [each for each in pool.free if each not in found and _may_be_time(each)]
    if len(found) > 1 and role == "status" and column.status_rank == 1:
        _ask_for(job, pool, role, found, optional=True)
    elif len(found) > 1 and role != "group" and not _agree(role, found):
        _ask_for(job, pool, role, found, optional=role not in LAYOUTS[job.layout].needs)
    elif (
        role == "count" and not told and _counts(pool) == (1, found) and not _is_tally(job, column)
    ):
        job.findings.ask(
            f"Does {quoted(column.name)} give the number of units in each row?",
            "count",
            Choice("yes, it counts units", {"count": column.name}),
            Choice("no, each row is one unit", {"count": ""}),
        )
    pool.give(role, column)


def _is_tally(job: Job, column: Profile) -> bool:
    return job.layout == "intervals" and column.says == Kind.FAILED


def _agree(role: str, found: list[Profile]) -> bool:
    """Whether tied status columns say the same, as "failed" and "censored" side by side do."""
    if role != "status" or len(found) != 2 or not all(len(each.keys) == 2 for each in found):
        return False
    one, other = (each.column.encoded[0] for each in found)
    return bool((one == other).all()) and found[0].status_rank > 2 and bool(found[0].says)


def _ask_for(job: Job, pool: Pool, role: str, found: list[Profile], optional: bool = False) -> None:
    what = HELP[role].removeprefix("The column ").rstrip(".")
    if not found:
        raise DataError(
            f"The table has no column {what}, which the layout {job.layout!r} needs. "
            "Add one, or choose another layout."
        )
    choices = [Choice(_shown(each), {role: each.name}) for each in found]
    if optional:
        choices.append(Choice("none of them", {role: ""}))
    if role == "time" and job.layout == "times" and len(found) > 1 and not job.options.layout:
        if not any(each.words & (known.UNITS | known.AGE) for each in found):
            choices.append(Choice("each column is a sample of times", {"layout": "samples"}))
        if len(found) == 2 and not any(each.time_rank or each.is_label for each in found):
            bounds = {"lower": found[0].name, "upper": found[1].name}
            choices.append(Choice("they are lower and upper bounds", bounds))
    job.findings.ask(f"Which is the column {what}?", role, *choices)


def _shown(column: Profile) -> str:
    return (
        f"{quoted(column.name)}: {', '.join(cell[:20] for cell in column.column.sample[:3])}, ..."
    )
