"""How well each column suits each role, and which columns have none yet."""

from collections.abc import Callable

from weibull_core.errors import DataError
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind
from weibull_core.reading.options import ROLES, SHARED_ROLES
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
