"""What each column looks like, by its name and by its cells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.reading import cells, dates, numbers
from weibull_core.reading import vocabulary as known
from weibull_core.reading.meanings import FALSE, TRUE, Kind, key, meaning
from weibull_core.reading.status import is_mode
from weibull_core.reading.table import Column

_TALLIES = frozenset(("failures", "deaths", "events", "fails", "ausfalle", "cumulative"))
_CODES = ({"0", "1"}, {"1", "2"}, {"-1", "0", "1", "2"})
_COMPARED = 2000


@dataclass(frozen=True, eq=False)
class Profile:
    column: Column

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def words(self) -> frozenset[str]:
        return self.column.words

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.column.sample if not cells.is_blank(cell)]

    @cached_property
    def sound(self) -> int:
        """How many of the filled cells are no error. A column is judged by those."""
        return sum(not cells.is_error(cell) for cell in self.filled) or len(self.filled)

    @cached_property
    def values(self) -> Floats:
        """The sampled cells that are plain numbers."""
        plain = (
            cell for cell in self.filled if cell.isascii() and cell.replace(".", "", 1).isdigit()
        )
        return np.array([float(cell) for cell in plain])

    @cached_property
    def compared(self) -> Indices:
        """The rows in which columns are compared with each other: all, or the first and last."""
        rows = np.arange(len(self.column.cells))
        return rows if len(rows) <= 2 * _COMPARED else np.r_[rows[:_COMPARED], rows[-_COMPARED:]]

    @cached_property
    def numbers(self) -> Floats:
        """The compared rows as numbers, with NaN for other cells."""
        return numbers.rough(self.column, self.compared)

    @cached_property
    def codes(self) -> Indices:
        """The compared rows, with one code for each different cell."""
        return np.array(self.column.cells.take(self.compared).dictionary_encode().indices)

    @cached_property
    def has_no_fractions(self) -> bool:
        """As `is_whole`, but in any spelling, such as 10,000."""
        if not self.is_numeric:
            return False
        return bool(np.isfinite(self.numbers).any() and not (self.numbers % 1 > 0).any())

    @property
    def is_varied(self) -> bool:
        return 2 * len(set(self.filled)) > len(self.filled)

    @cached_property
    def is_calendar(self) -> bool:
        """Whether the numbers name years or months, as 2021 and 202103 do, and are no ages."""
        if not self.is_whole or not self.words & {"year", "yr", "jahr", "month", "period"}:
            return False
        years = np.where(self.values > 10_000, self.values // 100, self.values)
        return bool(((years >= 1900) & (years <= 2100)).all())

    @cached_property
    def keys(self) -> set[str]:
        return {key(label) for label in self.column.few if not cells.is_blank(label)}

    @cached_property
    def time_rank(self) -> int:
        rank = known.time_rank(self.column.heading)
        with_unit = self.column.unit.lower() in known.UNITS - {"d", "s"} or any(
            map(cells.unit_after, self.filled[:3])
        )
        return max(rank, 2 * (with_unit and not self.words & known.OTHER_TIMES))

    @cached_property
    def is_date(self) -> bool:
        if not self.filled:
            return bool(self.words & {"date", "datum"})
        in_service = self.words & (known.IN_SERVICE - {"start"}) and not self.time_rank
        if self.words & {"date", "datum"} or (in_service and self.has_serial_dates):
            found = sum(cells.is_date(cell) or dates.is_serial(cell) for cell in self.filled)
        else:
            found = sum(map(cells.is_date, self.filled))
        return 2 * found > self.sound

    @property
    def has_serial_dates(self) -> bool:
        """Whether the numbers could be a spreadsheet's day numbers, from 1982 to 2050."""
        return len(self.values) > 0 and bool(
            ((self.values > 30_000) & (self.values < 55_000)).all()
        )

    @cached_property
    def is_numeric(self) -> bool:
        """A column named as a time counts even with bad cells, which are then reported."""
        if self.is_date or not self.filled:
            return False
        found = sum(cells.is_number(cell) or bool(cells.unit_after(cell)) for cell in self.filled)
        infinite = sum(cell.lower() in cells.INFINITIES for cell in self.filled)
        if self.time_rank > 1 or self.words & known.COUNTS:
            return any(not cells.is_wordy(cell) for cell in self.filled) or found > 0
        return 2 * (found + infinite) >= self.sound

    @property
    def may_be_numeric(self) -> bool:
        return self.is_numeric or not (self.filled or self.is_date)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and len(self.values) > 0 and not (self.values % 1 > 0).any()

    @cached_property
    def is_sequence(self) -> bool:
        """Whether the cells run 1, 2, 3 and so on."""
        first = self.column.cells[:50].to_pylist()
        runs = [[str(start + step) for step in range(len(first))] for start in (0, 1)]
        return len(first) > 2 and first in runs

    @property
    def is_id(self) -> bool:
        if self.time_rank > 1 or self.words & known.FAILURE:
            return False
        item = self.words and self.words <= known.ITEMS | known.POSITION
        repeats = len(set(self.filled)) < len(self.filled)
        return (
            bool(self.words & known.IDS or (item and (self.rises or repeats))) or self.is_sequence
        )

    @property
    def is_name(self) -> bool:
        """Whether the column only tells the rows apart."""
        distinct = len(set(self.filled)) == len(self.filled) > 0
        return distinct and (self.is_id or not (self.is_numeric or self.is_date))

    @property
    def rises(self) -> bool:
        return self.is_whole and bool((np.diff(self.values) > 0).all())

    @property
    def is_flag(self) -> bool:
        return bool(self.keys) and self.keys <= TRUE | FALSE

    @property
    def is_coded(self) -> bool:
        return self.is_flag or (bool(self.keys) and any(self.keys <= codes for codes in _CODES))

    @property
    def is_label(self) -> bool:
        """Whether the name says that the column describes the units or their conditions."""
        return bool(self.words & (known.GROUPS | known.CONDITIONS)) and self.time_rank < 2

    @property
    def is_trait(self) -> bool:
        """Whether the name is that of an ordinary covariate."""
        return self.is_label or (bool(self.words & known.TRAITS) and self.time_rank < 2)

    @cached_property
    def says(self) -> Kind:
        """What the name says of the units: "Failed", "Number suspended"."""
        if self.words & known.FAILURE and not self.words & known.NEGATIONS - {"no"}:
            return Kind.UNKNOWN if self.words & known.SUSPENSION else Kind.FAILED
        running = self.words & (known.SUSPENSION | known.WITHDRAWN | {"running"})
        named = meaning(self.column.heading) if len(self.name) > 2 else Kind.UNKNOWN
        censoring = self.words & {"censoring", "censor"} and self.time_rank
        plain = named == Kind.RUNNING and not self.words & {"right", "cens", "censor", "service"}
        return Kind.RUNNING if running or plain or censoring else Kind.UNKNOWN

    @property
    def may_count_removals(self) -> bool:
        return self.is_whole and bool(self.words & known.WITHDRAWN)

    @property
    def is_tally(self) -> bool:
        """Whether the name says "how many", as "Failures" and "Number failed" do."""
        return bool(self.words & (_TALLIES | known.COUNTS | {"number", "num", "#", "n"}))

    @cached_property
    def kinds(self) -> list[Kind]:
        return [meaning(label) for label in self.column.few if not cells.is_blank(label)]

    @cached_property
    def status_rank(self) -> int:
        """4 for status words, 3 for a status name, 2 for failure modes, 1 if it may be a status."""
        words, kinds = self.words, self.kinds
        if words & known.ENTRY or self.is_date or (self.is_numeric and self.time_rank > 1):
            return 0
        if is_mode(self.column):
            return 2 if self.filled or not self.column.empty.all() else 0
        named = self.is_named_status
        if not self.is_numeric and any(kinds):
            sure = any(kind and len(label) > 5 for kind, label in self._labelled())
            if named or (not self.is_label and all(kinds) and self.keys != {"left", "right"}):
                return 4
            if sure or (Kind.RUNNING in kinds and Kind.FAILED in kinds and len(kinds) < 5):
                return 1 if words & known.REMARKS else 2
            if not named and self._has_status_codes():
                return 1
        if named and not (self.is_label and words & known.CONDITIONS):
            if self.is_numeric and self.says and not words & known.STATUS:
                return 3 * (self.is_coded and not self.is_tally and len(self.keys) < 3)
            if words & known.COUNTS or "number" in words or "end" in words:
                return 0
            small = not self.is_numeric or (self.is_whole and 0 < len(self.keys) < 10)
            return 3 * (small and (bool(self.keys) or bool(words & known.STATUS)))
        return int(self._may_be_status())

    @property
    def is_named_status(self) -> bool:
        return bool(self.words & (known.STATUS | known.CENSOR_CODE | {"observed"}) or self.says)

    def _has_status_codes(self) -> bool:
        """Whether too many of the values are status codes for chance, though others are not."""
        codes = {key(label) for kind, label in self._labelled() if kind} - {"left", "right"}
        long = sum(len(code) > 1 for code in codes)
        if self.is_trait:
            return long > 1
        return long > 0 or (len(codes) > 1 and 3 * len(codes) > len(self.keys))

    def _labelled(self) -> list[tuple[Kind, str]]:
        labels = (label for label in self.column.few if not cells.is_blank(label))
        return list(zip(self.kinds, labels, strict=True))

    def _may_be_status(self) -> bool:
        if self.is_trait or self.words & (known.IDS | known.COUNTS | known.MAYBE_COUNTS):
            return False
        if self.words & (known.REMARKS | known.POSITION | known.ITEMS | known.LOWER | known.UPPER):
            return False
        if self.is_coded:
            return len(self.keys) > 1 or self.keys == {"0"}
        if self.words == {"code"} and 1 < len(self.keys) < 5 and not self.is_varied:
            return True
        if self.is_numeric or not self.filled:
            return False
        marks = len(self.keys) == 1 and self.column.empty.any() and len(self.filled[0]) < 4
        marks = marks and (bool(self.words) or len(self.filled) > 2)
        names = self.keys == {"a", "b"} or any(
            char.isdigit() for name in self.keys for char in name
        )
        return bool(marks) or (len(self.keys) == 2 and len(self.filled) > 2 and not names)

    @property
    def is_named_count(self) -> bool:
        plain = self.words <= known.MAYBE_COUNTS | known.COUNTED | {"at", "time"}
        return bool(self.words & known.COUNTS or (self.words & known.MAYBE_COUNTS and plain))

    @cached_property
    def count_rank(self) -> int:
        """2 if the name says count, 1 if it may be one. `counting` weighs the other columns too."""
        words = self.words
        if not self.is_numeric or self.time_rank > 1 or self.says or words & known.CONDITIONS:
            return 0
        if words & known.COUNTS:
            return 1 if self.is_sequence and len(self.filled) > 4 else 2
        if self.is_named_count:
            if words & known.COUNTED - known.MAYBE_COUNTS:
                return 2
            if self.is_sequence or not self.is_whole:
                return 0
            distinct = len(set(self.filled)) == len(self.filled) > 2
            if "n" in words:
                # N may also number the rows, or give the cycles to failure.
                large = self.values.min() >= 100 or (self.rises and len(self.filled) > 4)
                return 1 if distinct and large else 2
            return 1 if distinct or self.values.min() > 1 else 2
        unnamed = not known.is_known(self.column.heading) and not (self.is_id or self.rises)
        return int(unnamed and self.is_whole and self.values.min() <= 1 < self.values.max())

    def bound_rank(self, side: frozenset[str], sure: str) -> int:
        """2 for a name that must be this bound, 1 for one that is if the other bound is there."""
        if not self.may_be_numeric or self.words & (known.CONDITIONS - {"strain"} | known.ENTRY):
            return 2 * (self.may_be_numeric and sure in self.words)
        order = known.name_words(self.column.heading)
        numbered = order[-1:] == (("2",) if sure == "upper" else ("1",))
        if sure in self.words or (numbered and order[:-1] in (("time",), ("t",))):
            return 2 if sure in self.words or order == ("time", "2") else 1
        found = self.words & side
        if found <= {"to", "from", "l", "r", "u", "min"}:
            # "Hours to failure" and "Time (min)" are no bounds.
            at_an_end = order and (order[0] in found or order[-1] in found - {"min"})
            return int(bool(at_an_end) and len(order) < 4)
        return 1

    @property
    def is_last_inspection(self) -> bool:
        seen = known.INSPECTION | {"good", "ok", "seen", "checked"}
        return bool(self.words & {"last", "previous"} and self.words & seen) and self.may_be_numeric
