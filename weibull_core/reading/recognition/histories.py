"""The signs of several rows for each unit: a log of repairs, or repeated measurements."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.reading import cells, counting, dates, numbers, relations
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import quoted
from weibull_core.reading.pool import RANKS, Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.recognition.curves import is_reading, says_who_failed
from weibull_core.reading.recognition.kinds import Resemblance, TableKind
from weibull_core.reading.strings import mask, texts

_GAPS = frozenset(("between", "tbf", "gap", "interarrival", "since"))
_CUMULATIVE = frozenset(("cumulative", "cum", "accumulated"))
_REPAIRS = frozenset(("repair", "repaired", "repairs", "reparatur"))
_LIVES = frozenset(("life", "lives", "lifetime", "lifetimes", "ttf", "lebensdauer"))
_SERIALS = frozenset(("serial", "sn", "vin", "unit", "specimen"))
_MOST_CANDIDATES = 4
_MOST_ROWS = 50_000
_FEW_SYSTEMS = 4


@dataclass(frozen=True, eq=False)
class _Histories:
    """The rows of some units, unit by unit and otherwise in the order of the file."""

    system: Profile
    time: Profile
    rows: Indices
    units: Indices

    @cached_property
    def ages(self) -> Floats:
        return _ages(self.time, self.rows)

    @cached_property
    def within(self) -> Mask:
        """For each step from a row to the next, whether it stays with one unit."""
        return np.asarray(np.diff(self.units) == 0)

    @cached_property
    def is_last(self) -> Mask:
        greatest = np.fmax.reduceat(self.ages, np.flatnonzero(np.r_[True, ~self.within]))
        return np.asarray(self.ages == greatest[self.units])

    @property
    def count(self) -> int:
        return int(self.units[-1]) + 1

    @property
    def in_order(self) -> bool:
        """Whether each unit's rows are in order of age, and that is not chance or a mere sort."""
        if relations.trend(self.ages, self.within) < 0.97:
            return False
        if relations.trend(self.ages[np.argsort(self.rows)]) == 1:
            return self.time.is_date or self.count > _FEW_SYSTEMS
        in_blocks = (np.diff(self.rows) > 0).all()
        return bool(in_blocks or self.system.words & _SERIALS or self.within.sum() >= 5)

    @property
    def is_named(self) -> bool:
        return bool(self.system.words & known.SYSTEMS)

    def codes(self, column: Profile) -> Indices:
        return np.array(column.column.cells.take(self.rows).dictionary_encode().indices)

    def found(self, kind: TableKind, sign: str, **columns: Profile | None) -> Resemblance:
        parts = {"system": self.system, "time": self.time} | columns
        evidence = f"The values of {quoted(self.system.name)} have several rows each, {sign}."
        return Resemblance(kind, evidence, {part: c.name for part, c in parts.items() if c})


def recognise(pool: Pool) -> Resemblance | None:
    time = _time(pool)
    if time is None or time.words & (_GAPS | known.STRENGTH - {"response"}):
        return None
    others = [each for each in pool.profiles.values() if each is not time and each.filled]
    if any(each.words & _SERIALS and each.is_name and not each.is_sequence for each in others):
        return None
    systems = sorted(
        filter(_may_name_units, others), key=lambda each: not each.words & known.SYSTEMS
    )
    for system in systems[:_MOST_CANDIDATES]:
        rest = [each for each in others if each is not system]
        if (histories := _histories(system, time)) is None:
            continue
        if found := _measurements(pool, histories, rest):
            return found
        if not counting.numbers_units(system, rest) and (found := _log(pool, histories, rest)):
            return found
    return _one_system(pool, time, others)


def _time(pool: Pool) -> Profile | None:
    dated = [each for each in pool.profiles.values() if each.is_date and each.filled]
    ends = pool.best("upper") if pool.best("lower") else []
    latest = sorted(dated, key=lambda each: len(set(each.filled)))[-1:]
    return next(iter(ends or pool.best("time", 6) or latest or pool.best("time", 4)), None)


def _ages(time: Profile, rows: Indices) -> Floats:
    if not time.is_date:
        return numbers.rough(time.column, rows)
    coded = time.column.cells.take(rows).dictionary_encode()
    labels = coded.dictionary.to_pylist()
    orders = (
        np.array([dates.day_of(label, order) for label in labels]) for order in ("dmy", "mdy")
    )
    readings = [days[np.array(coded.indices)] for days in orders]
    return max(readings, key=lambda days: (np.isfinite(days).sum(), relations.trend(days)))


def _may_name_units(column: Profile) -> bool:
    if column.is_trait or column.is_date or column.status_rank > 1 or column.time_rank > 1:
        return False
    if column.words & (known.COUNTS | known.ENTRY | known.REMARKS - {"name"}) or column.says:
        return False
    if column.is_named_count and (np.diff(column.numbers) < 0).any():
        return False
    return column.has_no_fractions or not column.is_numeric


def _histories(system: Profile, time: Profile) -> _Histories | None:
    """None unless a fair share of the rows repeat a unit. A long table is judged by some units."""
    column = system.column
    names = [name for name in system.filled if not cells.is_error(name)]
    rows = np.flatnonzero(mask(pc.is_in(column.cells, texts(names))))
    if len(rows) > _MOST_ROWS:
        rows = np.flatnonzero(mask(pc.is_in(column.cells, texts(names[::20]))))
    if not 0 < len(rows) <= _MOST_ROWS:
        return None
    units = np.array(column.cells.take(rows).dictionary_encode().indices)
    if len(rows) - (units.max() + 1) < max(2, len(rows) / 10):
        return None
    order = np.argsort(units, kind="stable")
    return _Histories(system, time, rows[order], units[order])


def _measurements(pool: Pool, seen: _Histories, rest: list[Profile]) -> Resemblance | None:
    kind, at = TableKind.MEASUREMENTS, quoted(seen.time.name)
    if status := next(iter(pool.best("status", 2)), None):
        spells = pool.best("lower") or pool.best("entry") or pool.best("count", 2)
        if spells or not seen.is_named:
            return None
        running = relations.seems_running(status, seen.rows)
        looks = seen.in_order and running[~seen.is_last].all() and not seen.is_last.all()
        # Under a name such as "cens", the last row's 1 may as well be the end of a log.
        looks &= not (status.is_coded and status.words & known.CENSOR_CODE)
        if looks and not counting.numbers_units(seen.system, rest):
            return seen.found(kind, f"in order of {at}, and only the last can be a failure")
        copies = seen.within & (np.diff(seen.ages) == 0) & (np.diff(seen.codes(status)) == 0)
        if copies.sum() == seen.within.sum() and (copies & ~running[1:]).sum() > 1:
            return seen.found(kind, f"all with the same {at} and status")
        return None
    if says_who_failed(pool):
        return None
    once_each = len(np.unique(np.c_[seen.units, seen.ages], axis=0)) == len(seen.rows)
    on_a_grid = seen.count > 1 and len(np.unique(seen.ages)) <= 0.6 * len(seen.rows)
    if not once_each or not (on_a_grid or (seen.is_named and seen.in_order)):
        return None
    by_age = np.lexsort((seen.ages, seen.units))
    for column in (each for each in rest if not each.is_date and is_reading(each)):
        values = numbers.rough(column.column, seen.rows)[by_age]
        varies = (np.abs(np.diff(values)[seen.within]) > 0).mean() > 0.5
        steady = relations.trend(values, seen.within) >= 0.85 and seen.within.sum() > 2
        if steady or (varies and on_a_grid and seen.is_named):
            return seen.found(kind, f"with {quoted(column.name)} at each {at}", value=column)
    return None


def _log(pool: Pool, seen: _Histories, rest: list[Profile]) -> Resemblance | None:
    kind, at = TableKind.REPAIR_LOG, quoted(seen.time.name)
    count = next((each for each in pool.best("count", 2) if each.words & known.COUNTS), None)
    several = (
        numbers.rough(count.column, seen.rows) > 1 if count else np.zeros(len(seen.rows), bool)
    )
    plausible = seen.count > 2 or seen.system.words & (known.SYSTEMS | known.POSITION | known.ITEMS)
    events = sorted((each for each in rest if each.keys), key=lambda each: -each.status_rank)
    for event in (each for each in events if each.status_rank or not each.is_numeric):
        ends = _end_rows(seen, event)
        if ends.any() and not several[ends].any() and plausible:
            return seen.found(kind, f"and the last in {at} marks an end", event=event)
    lives = seen.time.words & _LIVES or {"to", "failure"} <= seen.time.words
    if lives or seen.count < 2 or not seen.is_named or not seen.in_order or several.any():
        return None
    status = next(iter(pool.best("status", 2)), None)
    if status and relations.seems_running(status, seen.rows)[~seen.is_last].any():
        return None
    return seen.found(kind, f"in order of {at}", event=status)


def _end_rows(seen: _Histories, event: Profile) -> Mask:
    """The rows of the value that nearly every unit has once, at its greatest age."""
    codes = seen.codes(event)
    if event.status_rank > 1 and (running := relations.seems_running(event, seen.rows)).any():
        candidates = [running, ~running] if event.is_coded else [running]
    else:
        candidates = [codes == code for code in np.unique(codes[seen.is_last])[:10]]
    for ends in candidates:
        once = np.bincount(seen.units[ends], minlength=seen.count) == 1
        if once.mean() >= 0.8 and seen.is_last[ends].mean() >= 0.95:
            return ends
    return np.zeros(len(codes), bool)


def _one_system(pool: Pool, time: Profile, others: list[Profile]) -> Resemblance | None:
    """A log with no column of systems has only its words to show for it."""
    if time.is_date or len(time.filled) < 3 or not (np.diff(time.numbers) >= 0).all():
        return None
    for event in others:
        words = {word for name in event.keys for word in name.split()}
        if RANKS["status"](event) > 1 and words & _REPAIRS and "end" in words:
            evidence = f"{quoted(event.name)} lists repairs, and an end."
            return Resemblance(
                TableKind.REPAIR_LOG, evidence, {"time": time.name, "event": event.name}
            )
    if time.words & _CUMULATIVE and not says_who_failed(pool):
        evidence = f"{quoted(time.name)} runs on from one failure to the next."
        return Resemblance(TableKind.REPAIR_LOG, evidence, {"time": time.name})
    return None
