"""Give each column its role in a layout."""

from collections.abc import Callable

import numpy as np

from weibull_core.arrays import Mask
from weibull_core.errors import DataError
from weibull_core.reading import cells, counting, relations
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind, key, mode_meaning
from weibull_core.reading.options import HELP, LAYOUTS, ROLES, SHARED_ROLES
from weibull_core.reading.profiles import Profile
from weibull_core.reading.status import is_mode

Rank = Callable[[Profile], int]
_MOST_GROUPS = 50
_OLDEST_PERSON = 120
_MOST_PLAIN_COLUMNS = 6


def _start_date(column: Profile) -> int:
    if not column.is_date or column.says or column.words & (known.ENDED | known.LAST_SEEN):
        return 0
    return 1 + bool(column.words & known.IN_SERVICE)


def _end_date(column: Profile) -> int:
    if column.says == Kind.FAILED and (
        column.is_date or column.has_serial_dates or not column.filled
    ):
        return 3
    return column.is_date * (1 + bool(column.words & known.ENDED))


def _time(column: Profile) -> int:
    if not column.is_numeric or column.is_last_inspection:
        return 0
    if column.words & known.ENTRY or column.count_rank > 1 or column.status_rank > 1:
        return 1
    if column.is_calendar:
        return 2
    if column.time_rank:
        return 4 + column.time_rank
    if column.is_id or (column.is_coded and len(column.filled) > 2):
        return 2
    if column.words & known.INSPECTION:
        return 5
    return 3 if column.is_label or column.words & known.OTHER_TIMES else 4


def _group(column: Profile) -> int:
    if column.words & {"group", "subset", "gruppe"} and column.column.sample:
        return 4
    repeats = 1 < len(column.column.few) <= min(_MOST_GROUPS, len(column.column.cells) / 2)
    if not repeats or column.status_rank > 1 or column.is_date or column.words & known.REMARKS:
        return 0
    if column.is_label:
        return 2 + bool(column.words & known.GROUPS)
    return int(not column.is_numeric and not column.is_id and not column.words & known.ENTRY)


def _entry(column: Profile) -> int:
    starts = column.words & {"start", "initial"} and column.time_rank
    is_age = column.is_numeric and not column.is_calendar and not column.words & known.CONDITIONS
    return int(is_age and bool(column.words & known.ENTRY or starts))


RANKS: dict[str, Rank] = {
    "start_date": _start_date,
    "end_date": _end_date,
    "lower": lambda c: 3 if c.is_last_inspection else c.bound_rank(known.LOWER, "lower"),
    "upper": lambda c: c.bound_rank(known.UPPER, "upper"),
    "position": lambda c: 2 * bool(c.words & known.POSITION) or int(c.is_id),
    "inspected": lambda c: int(c.is_whole and not c.says and c.time_rank < 2 and _inspects(c)),
    "failures": lambda c: int(c.is_numeric and c.says == Kind.FAILED) * (1 + c.is_tally),
    "suspensions": lambda c: int(c.may_be_numeric and c.says == Kind.RUNNING),
    "time": _time,
    "status": lambda c: c.status_rank,
    "count": lambda c: c.count_rank,
    "entry": _entry,
    "group": _group,
}


def _inspects(column: Profile) -> bool:
    return bool(column.words & known.INSPECTED) and not column.words & {"risk", "cumulative"}


class Pool:
    """The columns that have no role yet. Those given as `covariates` may still be the group."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.profiles = {column.name: Profile(column) for column in job.table.columns}
        self.told: dict[str, Profile | None] = {}
        for role in ROLES:
            if (given := getattr(job.options, role)) is not None:
                self.told[role] = self.profiles[job.table.column(given).name] if given else None
        named = filter(None, job.options.covariates or ())
        self.covariates = [*dict.fromkeys(self.profiles[job.table.column(n).name] for n in named)]
        taken = [column for column in self.told.values() if column] + self.covariates
        for column in taken:
            roles = [role for role in self.told if self.told[role] is column]
            roles += ["covariates"] if column in self.covariates else []
            if len(roles) > 1 and set(roles) not in SHARED_ROLES:
                raise DataError(
                    f"{quoted(column.name)} is given as both {listed(roles)}. Keep one role."
                )
        self.free = [column for column in self.profiles.values() if column not in taken]

    def best(self, role: str, least: int = 1, without: tuple[Profile, ...] = ()) -> list[Profile]:
        """The columns that suit a role best: none, one, or several that tie."""
        if role in self.told:
            return [column] if (column := self.told[role]) else []
        told_mode = [self.told.get("mode")] if role == "status" else []
        sharing = self.covariates if role == "group" else told_mode
        open_ = (each for each in self.profiles.values() if each in self.free or each in sharing)
        ranks = {column: self._rank(role, column) for column in open_ if column not in without}
        top = max([least, *ranks.values()])
        return [column for column, rank in ranks.items() if rank == top]

    def _rank(self, role: str, column: Profile) -> int:
        if role == "status" and column is self.told.get("mode"):
            return 2
        return RANKS[role](column)

    def having(self, role: str) -> Profile | None:
        column = self.job.roles.get(role)
        return self.profiles[column.name] if column else None

    def give(self, role: str, column: Profile) -> None:
        self.job.roles[role] = column.column
        self.free = [other for other in self.free if other is not column]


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
    ranks = {each: counting.rank(each, given, pool.free) for each in pool.free}
    top = max([1, *ranks.values()])
    return top, [column for column, rank in ranks.items() if rank == top]


def _statuses(job: Job, pool: Pool, found: list[Profile]) -> list[Profile]:
    """The best columns for the status, and any that they must not silence."""
    upper = pool.having("upper")
    if upper and job.layout == "intervals":
        is_open = ~np.isfinite(upper.numbers)
        found = [each for each in found if not _is_only_mode(pool, each, is_open)]
        return found or [each for each in pool.free if _marks_lone_ends(pool, each, is_open)]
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
    cells_at_open = set(column.column.at(column.compared[is_open]))
    has_words = any(mode_meaning(label) > Kind.FAILED for label in column.column.few)
    return all(map(cells.is_blank, cells_at_open)) and not (has_words and not is_open.any())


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
    if (
        RANKS["time"](column) not in (4, 5)
        or column.is_trait
        or column.says
        or column.count_rank > 1
    ):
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
        if (
            len(found) == 1
            and RANKS["time"](column) < 3
            and (len(pool.profiles) > 1 or column.is_calendar)
        ):
            _ask_for(job, pool, role, found)
    elif role == "time" and not told and not column.words & (known.LIFE | known.FAILURE):
        timed = (each for each in pool.free if RANKS["time"](each) > 5 and each not in found)
        found = found + [each for each in timed if each.is_varied and not _entry(each)]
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
