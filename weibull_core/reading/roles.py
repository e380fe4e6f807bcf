"""Give each column its role in a layout."""

from collections.abc import Callable

from weibull_core.errors import DataError
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind, key
from weibull_core.reading.options import HELP, LAYOUTS, ROLES
from weibull_core.reading.profiles import Profile

Rank = Callable[[Profile], int]
_MOST_GROUPS = 50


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
    return int(column.is_numeric and bool(column.words & known.ENTRY or starts))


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
    """The columns that have no role yet."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.profiles = {column.name: Profile(column) for column in job.table.columns}
        self.told: dict[str, Profile | None] = {}
        for role in ROLES:
            if (given := getattr(job.options, role)) is not None:
                self.told[role] = self.profiles[job.table.column(given).name] if given else None
        taken = [column for column in self.told.values() if column]
        for column in taken:
            if len(roles := [role for role in self.told if self.told[role] is column]) > 1:
                raise DataError(
                    f"{quoted(column.name)} is given as both {listed(roles)}. Keep one role."
                )
        self.free = [column for column in self.profiles.values() if column not in taken]

    def best(self, role: str, least: int = 1, without: tuple[Profile, ...] = ()) -> list[Profile]:
        """The columns that suit a role best: none, one, or several that tie."""
        if role in self.told:
            return [column] if (column := self.told[role]) else []
        ranks = {column: RANKS[role](column) for column in self.free if column not in without}
        top = max([least, *ranks.values()])
        return [column for column, rank in ranks.items() if rank == top]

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
    if job.layout == "samples":
        named = job.options.samples
        numeric = [each.column for each in pool.free if each.is_numeric and not _numbers_rows(each)]
        job.samples = [job.table.column(name) for name in named] if named else numeric
        return
    order = sorted(
        layout.roles, key=lambda role: role not in ("position", "time") or not _named(pool)
    )
    for role in order:
        if found := _candidates(job, pool, role):
            _settle(job, pool, role, found)
        elif role in layout.needs:
            _ask_for(job, pool, role, [each for each in pool.free if each.filled])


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
    if role in ("lower", "upper") and not found:
        return pool.best("time", 5, tuple(pool.best("upper" if role == "lower" else "lower")))
    if role == "count" and job.layout == "intervals" and not pool.best("count", 2):
        return pool.best("failures") or found
    if role == "failures" and job.layout == "inspections":
        return found or pool.best("count")
    if role == "failures" and job.layout == "two_columns":
        return found or [each for each in pool.free if each.says == Kind.FAILED]
    if role == "suspensions" and job.layout == "counts":
        return found or [each for each in pool.free if each.words == {"r"}]
    if role == "suspensions" and job.layout == "intervals":
        return [each for each in found if each.is_numeric]
    return found


def _settle(job: Job, pool: Pool, role: str, found: list[Profile]) -> None:
    column, told = found[0], role in pool.told
    if role == "time" and not told and RANKS["time"](column) < 5:
        # Without a name to go by, any other column of measurements could be the time.
        rivals = [each for each in pool.free if RANKS["time"](each) > 2 and each not in found]
        sure = RANKS["time"](column) == 4 and all(each.keys for each in rivals)
        found = found if sure and not any(map(_is_varied, rivals)) else found + rivals
        if len(found) == 1 and RANKS["time"](column) < 3 and len(pool.profiles) > 1:
            _ask_for(job, pool, role, found)
    elif role == "time" and not told and not column.words & (known.LIFE | known.FAILURE):
        timed = (each for each in pool.free if RANKS["time"](each) > 5 and each not in found)
        found = found + [each for each in timed if _is_varied(each) and not _entry(each)]
    if len(found) > 1 and role == "status" and column.status_rank == 1:
        _ask_for(job, pool, role, found, optional=True)
    elif len(found) > 1 and role != "group" and not _agree(role, found):
        _ask_for(job, pool, role, found, optional=role not in LAYOUTS[job.layout].needs)
    elif role == "count" and not told and column.count_rank == 1:
        job.findings.ask(
            f"Does {quoted(column.name)} give the number of units in each row?",
            "count",
            Choice("yes, it counts units", {"count": column.name}),
            Choice("no, each row is one unit", {"count": ""}),
        )
    pool.give(role, column)


def _is_varied(column: Profile) -> bool:
    return 2 * len(set(column.filled)) > len(column.filled)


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
