"""A user's work: the data, and every choice made about it. Pages and reports both read this."""

from __future__ import annotations

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, TypeVar, cast

from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.reading.examples import EXAMPLES_AND_LOG, example

Result = TypeVar("Result")
_MOST_RESULTS = 128


@dataclass(frozen=True)
class Settings:
    """One feature's choices, saved under `key`.

    Every field has a default, and holds only strings, numbers, booleans, None, or tuples or frozen
    records of those. `allowed` has the annotations that limit its values.
    Saved files hold the key and the field names, so neither may ever change.
    """

    key: ClassVar[str]

    def check(self) -> None:
        """Raise `DataError` if fields that were read from a file do not go together."""

    def after_new_data(self) -> Self | None:
        """What still applies to another data set. Times and priors, for example, do not."""
        return None

    def after_new_model(self, old: str, new: str) -> Self | None:
        """What still applies to another model."""
        return self


Kind = TypeVar("Kind", bound=Settings)


@dataclass(frozen=True)
class Origin:
    """Where the data came from. `notes` holds what was assumed or changed in reading them."""

    name: str
    credit: str = ""
    is_example: bool = False
    notes: tuple[str, ...] = ()


class _Results:
    """The most recently used results for one data set. Two runs of a page may overlap."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._kept

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return cast(Result, self._kept[key])
        result = compute()
        with self._lock:
            self._kept[key] = result
            if len(self._kept) > _MOST_RESULTS:
                self._kept.popitem(last=False)
        return result


@dataclass(frozen=True, eq=False)
class Workspace:
    """With a repair `log`, `data` are its times between repairs, once the user asks for them.

    Until then `has_lifetimes` is false, and `data` only lists the systems as running units, so
    that nothing can be fitted by mistake.
    """

    data: LifeData
    origin: Origin
    settings: Mapping[str, Settings] = field(default_factory=dict)
    _results: _Results = field(default_factory=_Results, repr=False)
    _lasting: dict[str, Any] = field(default_factory=dict, repr=False)
    log: RepairLog | None = field(default=None, kw_only=True)
    has_lifetimes: bool = field(default=True, kw_only=True)

    @classmethod
    def of(cls, loaded: LifeData | RepairLog, origin: Origin) -> Workspace:
        if isinstance(loaded, LifeData):
            return cls(loaded, origin)
        running = LifeData(loaded.end, math.inf, unit=loaded.unit)
        return cls(running, origin, log=loaded, has_lifetimes=False)

    @classmethod
    def of_example(cls, name: str) -> Workspace:
        shipped = EXAMPLES_AND_LOG[name]
        return cls.of(example(name), Origin(shipped.title, shipped.credit, is_example=True))

    @property
    def loaded(self) -> LifeData | RepairLog:
        """What the user brought."""
        return self.log or self.data

    def get(self, kind: type[Kind]) -> Kind:
        return cast(Kind, self.settings.get(kind.key) or kind())

    def put(self, settings: Settings) -> Workspace:
        return replace(self, settings={**self.settings, settings.key: settings})

    def with_data(self, data: LifeData | RepairLog, origin: Origin) -> Workspace:
        """Other data, whatever their name, with the choices that apply to any."""
        return self.corrected(data, origin).map_settings(lambda settings: settings.after_new_data())

    def corrected(self, data: LifeData | RepairLog, origin: Origin) -> Workspace:
        """A revision of the same data, with every choice."""
        return replace(Workspace.of(data, origin), settings=self.settings, _lasting=self._lasting)

    def with_lifetimes(self, lifetimes: LifeData | None) -> Workspace:
        """With these made from the log as the data, or with the log alone again."""
        if lifetimes is None:
            return self.corrected(self.loaded, self.origin)
        return replace(self, data=lifetimes, has_lifetimes=True)

    def without_results(self) -> Workspace:
        return replace(self, _results=_Results(), _lasting={})

    def map_settings(self, carry: Callable[[Settings], Settings | None]) -> Workspace:
        carried = (carry(settings) for settings in self.settings.values())
        return replace(self, settings={kept.key: kept for kept in carried if kept is not None})

    def cached(self, function: Callable[..., Result], *key: Hashable, **unkeyed: Any) -> Result:
        """`function(*key, **unkeyed)`, remembered for as long as these data are in use.

        Data and fits are keyed by identity. Pass progress callbacks by keyword.
        """
        return self._results.get((function, key), lambda: function(*key, **unkeyed))

    def lasting(self, name: str, initial: Result) -> Result:
        """A holder of costly work that, unlike a cached result, outlives a change of data."""
        return cast(Result, self._lasting.setdefault(name, initial))

    def is_cached(self, function: Callable[..., Any], *key: Hashable) -> bool:
        return (function, key) in self._results
