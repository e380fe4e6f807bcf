"""Times or dates -> ages, and the ages between which each system was watched."""

from __future__ import annotations

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.arrays import Floats, Mask
from weibull_core.data.calendar import DAYS_IN, days_in
from weibull_core.errors import DataError
from weibull_core.reading import dates, numbers
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.profiles import Profile
from weibull_core.reading.repair_log.events import Event, Events
from weibull_core.reading.repair_log.options import (
    FIRST_ROW,
    LAST_REPAIR,
    LAST_ROW,
    NEW,
    LogOptions,
)
from weibull_core.reading.repair_log.systems import Systems

_GAPS = frozenset(("between", "tbf", "gap", "gaps", "interarrival"))
# A log that is silent for this share of its span, and then has this many repairs, may begin late.
_SILENT_SHARE, _TELLING_REPAIRS = 0.3, 10


class Watching:
    """Works on the table's own scale, of times or of days, until `ages` turns that into ages.

    With `has_spells`, each row is a spell from its `since` to its time, as in R's survival package.
    """

    def __init__(self, job: Job, options: LogOptions, systems: Systems) -> None:
        self.job, self.options, self.systems = job, options, systems
        self.column = job.roles["time"]
        self.times: Floats
        self.is_dated = Profile(self.column).is_date
        self.marked = np.zeros(len(job.table), bool)
        if self.is_dated:
            roles = ("time", "start_date", "since", "until")
            self._order = dates.date_order(job, [job.roles[r] for r in roles if r in job.roles])
            self.times, self.blank = dates.days(job, self.column, self._order)
            self.unit = options.unit or "days"
        else:
            found = numbers.times(job, self.column, blanks=True, marks=True)
            job.flag(found.before, self.column, "a repair needs its age, not a limit. Correct it.")
            self.times, self.blank, self.marked = found.values, found.blank, found.after
            named = found.unit or self.column.unit or known.unit_in(self.column.heading)
            self.unit = named if options.unit is None else options.unit
        self._since = self._of_rows("since")
        self.has_spells = self._since is not None and bool(systems.differs(self._since).any())

    @property
    def is_last(self) -> Mask:
        """The rows that may close their systems, whether the times are ages or gaps."""
        greatest = self.systems.greatest(self.times)[self.systems.codes]
        return np.asarray(self.times == greatest) | self.systems.is_last_row

    def add_up_gaps(self, events: Events) -> None:
        if self.is_dated or not self._are_gaps(events):
            return
        self.job.findings.assume(
            f"Each time in {quoted(self.column.name)} runs from the system's previous row."
        )
        gaps = pd.Series(self.times).groupby(self.systems.codes)
        self.times = np.asarray(gaps.cumsum(), np.float64)

    def _are_gaps(self, events: Events) -> bool:
        words = self.column.words
        if self.options.clock or self.has_spells:
            return self.options.clock == "gap"
        if words & _GAPS or ("since" in words and words & {"last", "previous"}):
            return True
        systems, ends = self.systems, events == Event.END
        steps = systems.steps(self.times)
        if ends.any():
            early = self.times[ends] < systems.greatest(self.times)[systems.codes[ends]]
            is_doubtful = systems.is_last_row[ends].all() and early.mean() > 0.2
        else:
            is_doubtful = min((steps < 0).sum(), (steps > 0).sum()) > len(steps) / 5
        if is_doubtful:
            self.job.findings.ask(
                f"The times in {quoted(self.column.name)} go up and down within a system. "
                "What do they measure?",
                "clock",
                Choice("the time since the system's previous row", {"clock": "gap"}),
                Choice("the system's age", {"clock": "age"}),
            )
        return False

    def ages(self, events: Events) -> tuple[Floats, Floats, Floats]:
        """Each row's age, and each system's entry and end. This corrects `events` as it goes."""
        codes, flag = self.systems.codes, self.job.flag
        origin, entry = self._beginnings(events)
        end = self._ends(events)
        is_listed = (
            self.blank & (events != Event.END) & (self.systems.count(~self.blank) == 0)[codes]
        )
        if is_listed.any():
            events[is_listed] = Event.IGNORED
            self.job.findings.assume(f"A system with no {quoted(self.column.name)} had no repair.")
        counted = events != Event.IGNORED
        if self.is_dated:  # An end with no time of day takes in that day's repairs.
            latest = self.systems.greatest(self.times, counted)
            end = np.where(np.floor(latest) == end, latest, end)
        undated = self.blank & counted & ((events != Event.END) | np.isnan(end)[codes])
        flag(undated, self.column, "the time is missing. Fill it in.")
        flag(
            counted & (self.times < entry[codes]),
            self.column,
            "this is before the system's watching began. Correct one of the two.",
        )
        flag(
            counted & (self.times > end[codes]),
            self.column,
            "this is after the system's watching ended. Correct one of the two.",
        )
        if not self.job.findings.problems:
            cause = "this system's watching has no start, or no end after it. Give it both."
            flag(~(end >= entry)[codes], self.job.roles.get("system", self.column), cause)
        length = self._days_in_unit() if self.is_dated else 1.0
        return (
            (self.times - origin[codes]) / length,
            (entry - origin) / length,
            (end - origin) / length,
        )

    def _days_in_unit(self) -> float:
        length = days_in(self.unit)
        if length is None:
            raise DataError(
                f"Ages from dates cannot be in {quoted(self.unit)}. "
                f"Choose {listed(DAYS_IN, joint='or')} as the unit."
            )
        return length

    def _beginnings(self, events: Events) -> tuple[Floats, Floats]:
        """When each system was new, and when its watching began."""
        systems, since = self.systems, self.options.since
        if since == FIRST_ROW:
            first = self.times == systems.least(self.times)[systems.codes]
            unstarted = systems.count(events == Event.START) == 0
            events[first & unstarted[systems.codes] & (events != Event.END)] = Event.START
            self.job.findings.assume(
                "Each system's first row starts its watching, and is no repair."
            )
        starts = events == Event.START
        begun = systems.least(self.times, starts)
        cause = "the system's watching had begun already. Give each spell a name of its own."
        self.job.flag(starts & (self.times > begun[systems.codes]), self.column, cause, "ignore")
        if self._since is not None:
            begun = np.fmin(begun, systems.least(self._since))
            self._check_spells()
        elif since and since not in (FIRST_ROW, NEW):
            begun = np.where(np.isnan(begun), self._typed(since), begun)
            self.job.findings.assume(f"The log begins at {since}.")
        if not self.is_dated:
            if (begun > 0).any():
                self.job.findings.assume("Repairs before a system's watching began are unknown.")
            return np.zeros(len(systems)), np.nan_to_num(begun)
        in_service = self._of_systems("start_date")
        if in_service is None:
            if np.isnan(begun).any():
                self._ask_since(np.isnan(begun))
            self.job.findings.assume(
                f"Ages are the {self.unit} since each system's watching began."
            )
            return begun, begun
        name = quoted(self.job.roles["start_date"].name)
        self.job.findings.assume(f"Ages are the {self.unit} since {name}.")
        cause = "the system has no in-service date. Fill it in."
        self.job.flag(np.isnan(in_service)[systems.codes], self.job.roles["start_date"], cause)
        if since is None and np.isnan(begun).all():
            self._ask_if_late(np.fmin.reduce(in_service), self.times[events == Event.REPAIR])
        return in_service, np.fmax(begun, in_service)

    def _check_spells(self) -> None:
        if not self.has_spells or self._since is None:
            return
        order = np.lexsort((self.times, self._since, self.systems.codes))
        broken = np.zeros(len(order), bool)
        broken[order[1:]] = self.systems.within & (self._since[order[1:]] != self.times[order[:-1]])
        cause = "the spell does not begin where the system's previous one ended. Correct it."
        self.job.flag(broken, self.job.roles["since"], cause, "since")

    def _ask_since(self, lacking: Mask) -> None:
        self.job.findings.ask(
            f"From what date {self._which(lacking)} watched? Ages will count from it. "
            f"The first date in the table is {dates.spelt(np.fmin.reduce(self.times))}.",
            "since",
            Choice("from each one's first row, which is then no repair", {"since": FIRST_ROW}),
        )

    def _ask_if_late(self, earliest: float, repairs: Floats) -> None:
        if len(repairs) < _TELLING_REPAIRS:
            return
        first, last = np.fmin.reduce(repairs), np.fmax.reduce(repairs)
        if first - earliest > _SILENT_SHARE * (last - earliest):
            self.job.findings.ask(
                f"Systems were in service from {dates.spelt(earliest)}, but the first repair is on "
                f"{dates.spelt(first)}. On what date does the log begin?",
                "since",
                Choice("it holds every repair since the systems were new", {"since": NEW}),
            )

    def _ends(self, events: Events) -> Floats:
        systems, until, assume = self.systems, self.options.until, self.job.findings.assume
        latest = systems.greatest(self.times)
        if self.has_spells:
            return latest
        # Of two ends, the first is taken, so that the rows after it are reported.
        end = systems.least(self.times, events == Event.END)
        if (given := self._of_systems("until")) is not None:
            assume(f"Each system was watched until its {quoted(self.job.roles['until'].name)}.")
            return np.where(np.isnan(end), given, end)
        if not (lacking := np.isnan(end)).any():
            return end
        if until == LAST_ROW:
            order = systems.order[(self.times == latest[systems.codes])[systems.order]]
            closing = order[np.diff(systems.codes[order], append=-1) != 0]
            events[closing[lacking[systems.codes[closing]]]] = Event.END
            assume("With no end given, a system's last row ends its watching, and is no repair.")
        elif until == LAST_REPAIR:
            assume("With no end given, a system's watching ends at its last repair.")
        elif until:
            latest = np.full(len(systems), self._typed(until))
            assume(f"Systems with no end given were watched until {until}.")
            assume("A system that was never repaired counts only if it has a row.")
        else:
            self._ask_until(lacking)
        return np.where(lacking, latest, end)

    def _ask_until(self, lacking: Mask) -> None:
        greatest = np.fmax.reduce(self.times)
        if self.is_dated:
            what, hint = "date", f"The latest date in the table is {dates.spelt(greatest)}."
        else:
            what, hint = (
                "age",
                f"The greatest age in the table is {formatting.number(greatest, 6)}.",
            )
        self.job.findings.ask(
            f"Until what {what} {self._which(lacking)} watched? {hint}",
            "until",
            Choice("until each one's last row, which is then no repair", {"until": LAST_ROW}),
            Choice("until each one's last repair, and no longer", {"until": LAST_REPAIR}),
        )

    def _which(self, some: Mask) -> str:
        if some.all():
            return "was the system" if len(some) == 1 else "were the systems"
        names = [quoted(self.systems.names[place]) for place in np.flatnonzero(some)[:3]]
        return f"{'was' if some.sum() == 1 else 'were'} {listed(names, int(some.sum()))}"

    def _typed(self, text: str) -> float:
        if self.is_dated:
            return dates.typed_day(text, self.options.date_order)
        try:
            age = float(text)
        except ValueError:
            age = np.nan
        if not 0 <= age < np.inf:
            raise DataError(
                f"{quoted(text)} is neither an age nor a column. Give a plain number, such as 1500."
            )
        return age

    def _of_rows(self, role: str) -> Floats | None:
        if (column := self.job.roles.get(role)) is None:
            return None
        if self.is_dated:
            return dates.days(self.job, column, self._order)[0]
        return numbers.times(self.job, column, blanks=True).values

    def _of_systems(self, role: str) -> Floats | None:
        if (values := self._of_rows(role)) is None:
            return None
        cause = "another row gives this system another value. Make them agree."
        self.job.flag(self.systems.differs(values), self.job.roles[role], cause)
        return self.systems.least(values)
