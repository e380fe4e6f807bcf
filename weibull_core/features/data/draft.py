"""A table and everything that the user has said about it. Each change makes a new draft."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from weibull_core import formatting
from weibull_core.data import plans
from weibull_core.data.impose import impose
from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.errors import DataError
from weibull_core.reading.editing import as_table, log_as_table
from weibull_core.reading.examples import EXAMPLES, EXAMPLES_AND_LOG
from weibull_core.reading.findings import Findings, listed, quoted
from weibull_core.reading.options import ROLES, ReadOptions
from weibull_core.reading.reader import Reading, interpret
from weibull_core.reading.recognition.kinds import TableKind
from weibull_core.reading.repair_log.options import LAYOUT as LOG
from weibull_core.reading.repair_log.options import NAMES, OWN, LogOptions
from weibull_core.reading.repair_log.reader import LogReading, interpret_log
from weibull_core.reading.sources import FILE_OPTIONS, load
from weibull_core.reading.table import Table
from weibull_core.reading.typed import number_list
from weibull_core.reading.warranty.signs import OPTIONS as WARRANTY_OPTIONS
from weibull_core.workspace.workspace import Origin

STATUS_OPTIONS = ("failed", "running", "left")
SCHEME_OPTIONS = ("scheme", "n", "end", "survivors", "removals")
LAYOUT_OPTIONS = ("layout", *ROLES, "samples", "covariates", "runouts", *STATUS_OPTIONS, *OWN)
LAYOUT_OPTIONS += WARRANTY_OPTIONS


@dataclass(frozen=True)
class Imposed:
    """A scheme to impose. `values` holds the removals or the inspection times, as typed."""

    scheme: str
    n: int = 1
    end: float = 1.0
    values: str = ""
    seed: int = 0

    @property
    def is_random(self) -> bool:
        return self.scheme in ("renewal", "progressive")

    def plan(self, units: int) -> plans.Plan:
        match self.scheme:
            case "type_i":
                return plans.TypeI(units, self.end)
            case "renewal":
                return plans.Renewal(self.n, self.end)
            case "type_ii":
                return plans.TypeII(units, self.n)
            case "progressive":
                removals: Any = number_list(self.values, "numbers withdrawn")
                return plans.ProgressiveTypeII(units, removals)
        return plans.Grouped(units, number_list(self.values, "inspection times"))


@dataclass(frozen=True, eq=False)
class Draft:
    """`chosen` is the data of the groups in use, and `data` is that after any imposed scheme.

    Either is None while something stands in the way. `settings` holds the reader's options as
    they were typed, so that a wrong one stays on the screen beside its message. `received`
    is the data that the table was made from, if there was no file. `source` stands for one
    upload, paste or sheet, and is shared by the drafts that correct it.
    """

    origin: Origin
    content: bytes | None
    table: Table
    loading: Findings
    settings: Mapping[str, Any]
    reading: Reading
    is_edited: bool = False
    groups: tuple[str, ...] = ()
    imposed: Imposed | None = None
    chosen: LifeData | None = None
    data: LifeData | None = None
    refusal: str = ""
    received: LifeData | RepairLog | None = None
    source: object = field(default_factory=object)

    @classmethod
    def of_file(cls, origin: Origin, content: bytes, **settings: Any) -> Draft:
        loading = Findings()
        file_options = {name: settings.get(name) for name in FILE_OPTIONS}
        table = load(content, ReadOptions.of(file_options), loading)
        reading = _reading(table, settings, loading, None)
        return cls(origin, content, table, loading, settings, reading).using()

    @classmethod
    def of_example(cls, name: str) -> Draft:
        shipped = EXAMPLES_AND_LOG[name]
        origin = Origin(shipped.title, shipped.credit, is_example=True)
        return cls.of_file(origin, shipped.content, unit=shipped.unit, scheme=shipped.scheme)

    @classmethod
    def of_data(cls, data: LifeData, origin: Origin) -> Draft:
        """For data that came without their file: from a saved analysis, or through a reload."""
        for name, shipped in EXAMPLES.items():
            if origin.is_example and origin.name == shipped.title:
                example = cls.of_example(name)
                same = example.data and (example.data.digest, example.data.unit)
                if same == (data.digest, data.unit):
                    return replace(example, chosen=data, data=data)
        (table, settings), loading = as_table(data), Findings(list(origin.notes))
        reading = replace(_reading(table, settings, loading, None), data=data, questions=())
        reading = replace(reading, assumptions=origin.notes)
        return cls(
            origin, None, table, loading, settings, reading, chosen=data, data=data, received=data
        )

    @classmethod
    def of_log(cls, log: RepairLog, origin: Origin) -> Draft:
        """As `of_data`."""
        (table, settings), loading = log_as_table(log), Findings(list(origin.notes))
        reading = replace(_log_reading(table, settings, loading), log=log, assumptions=origin.notes)
        reading = replace(reading, questions=(), problems=(), refusal="")
        return cls(origin, None, table, loading, settings, reading, received=log)

    @property
    def log(self) -> RepairLog | None:
        return self.reading.log if isinstance(self.reading, LogReading) else None

    @property
    def loaded(self) -> LifeData | RepairLog | None:
        return self.data if self.log is None else self.log

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, and what was changed."""
        notes = list(self.reading.assumptions)
        if self.is_edited:
            notes.append("The table was edited after it was read.")
        if self.groups:
            notes.append(f"Only these groups are used: {listed(map(quoted, self.groups))}.")
        if self.imposed and self.data and self.data.plan and self.chosen:
            lives = formatting.counted(self.chosen.units, "complete lifetime")
            seed = f", with seed {self.imposed.seed}" if self.imposed.is_random else ""
            notes.append(f"A scheme was imposed on {lives}{seed}. {self.data.plan.describe()}.")
        return tuple(notes)

    def told(self, **changes: Any) -> Draft:
        """With other options for the reader. None goes back to the guess."""
        settings = {**self.settings, **changes}
        if self.content is None or changes.keys().isdisjoint(FILE_OPTIONS):
            return replace(self, settings=settings)._read_again()
        kept = {name: settings.get(name) for name in (*FILE_OPTIONS, "decimal", "unit")}
        if "sheet" in changes:
            kept["header_row"] = None
        again = Draft.of_file(self.origin, self.content, **kept)
        is_same_sheet = again.table.sheet == self.table.sheet
        return replace(again, source=self.source) if is_same_sheet else again

    def with_table(self, table: Table) -> Draft:
        return replace(self, table=table, is_edited=True)._read_again()

    def _read_again(self) -> Draft:
        reading = _reading(self.table, self.settings, self.loading, self.reading)
        return replace(self, reading=reading).using()

    def using(self, **changes: Any) -> Draft:
        """With other `groups`, or another scheme `imposed`."""
        draft = replace(self, **changes, chosen=None, data=None, refusal=self.reading.refusal)
        if (data := draft.reading.data) is None:
            return draft
        # A table made from data has no word of their test plan, which holds until the rows change.
        old = self.received
        if (
            isinstance(old, LifeData)
            and "scheme" not in self.settings
            and data.digest == old.digest
        ):
            data = data.replace(plan=old.plan)
        try:
            present = set() if data.group is None or not draft.groups else set(data.group)
            draft = replace(draft, groups=tuple(name for name in draft.groups if name in present))
            if draft.groups:
                data = data.select(pd.Series(data.group, dtype=object).isin(draft.groups))
            draft = replace(draft, chosen=data)
            if imposed := draft.imposed:
                data = impose(data, imposed.plan(data.units), imposed.seed)
        except DataError as error:
            return replace(draft, refusal=str(error))
        return replace(draft, data=data)


def _reading(
    table: Table, settings: Mapping[str, Any], loading: Findings, before: Reading | None
) -> Reading:
    """A table that seems to be a repair log is read as one, until the user says otherwise."""
    layout, is_open = settings.get("layout"), not settings.get("lifetimes")
    try:
        if layout == LOG or (layout is None and is_open and isinstance(before, LogReading)):
            return _log_reading(table, settings, loading)
        options = {name: value for name, value in settings.items() if name not in OWN}
        reading = interpret(table, ReadOptions.of(options), loading)
        if is_open and reading.resembles and reading.resembles.kind == TableKind.REPAIR_LOG:
            return _log_reading(table, settings, loading)
        if is_open and before is None and reading.data is None and not reading.resembles:
            as_log = _log_reading(table, settings, loading)
            if as_log.is_plainly_a_log:
                return as_log
        return reading
    except DataError as error:
        if before is None:
            raise
        if isinstance(before, LogReading):
            before = replace(before, log=None)
        return replace(before, data=None, questions=(), problems=(), refusal=str(error))


def _log_reading(table: Table, settings: Mapping[str, Any], loading: Findings) -> LogReading:
    options = {name: value for name, value in settings.items() if name in NAMES}
    return interpret_log(table, LogOptions.of(options), loading)
