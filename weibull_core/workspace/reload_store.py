"""Workspaces kept in memory under secret tokens, within a limit of bytes and of age."""

import sys
import threading
import time
from collections import Counter, OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.workspace.workspace import Workspace

# The columns, and the sorted copies and masks that life data cache.
_ROW_BYTES = 128
_REPAIR_BYTES = 40
_ENTRY_BYTES = 16_384


@dataclass(frozen=True)
class _Entry:
    workspace: Workspace
    own_bytes: int
    used: float


class ReloadStore:
    """The least recently used go first. Data that several tokens share are counted once."""

    def __init__(
        self, most_bytes: int, most_seconds: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._most_bytes, self._most_seconds, self._clock = most_bytes, most_seconds, clock
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._holders: Counter[LifeData] = Counter()
        self._data_bytes: dict[LifeData, int] = {}
        self._lock = threading.Lock()
        self.bytes = 0

    def put(self, token: str, workspace: Workspace) -> None:
        """Work that is too large for the whole store is not kept, nor is what it replaces."""
        data = workspace.data
        # Without its results, whose size is unknown. They are computed again.
        bare = workspace.without_results()
        own_bytes = _ENTRY_BYTES + 8 * len(repr((bare.origin, bare.settings)))
        with self._lock:
            data_bytes = self._data_bytes.get(data) or _size(data) + _log_size(workspace.log)
            self._drop(token)
            if own_bytes + data_bytes <= self._most_bytes:
                self._entries[token] = _Entry(bare, own_bytes, self._clock())
                self._holders[data] += 1
                self.bytes += own_bytes + (0 if data in self._data_bytes else data_bytes)
                self._data_bytes[data] = data_bytes
            self._tidy()

    def get(self, token: str) -> Workspace | None:
        with self._lock:
            self._tidy()
            entry = self._entries.get(token)
        if entry is None:
            return None
        return entry.workspace.without_results()

    def _tidy(self) -> None:
        expired = self._clock() - self._most_seconds
        while self._entries:
            token, oldest = next(iter(self._entries.items()))
            if self.bytes <= self._most_bytes and oldest.used >= expired:
                return
            self._drop(token)

    def _drop(self, token: str) -> None:
        if (entry := self._entries.pop(token, None)) is None:
            return
        data = entry.workspace.data
        self.bytes -= entry.own_bytes
        self._holders[data] -= 1
        if not self._holders[data]:
            del self._holders[data]
            self.bytes -= self._data_bytes.pop(data)


def _size(data: LifeData) -> int:
    """Equal labels are one object, so each counts once."""
    extra = [pd.DataFrame(column) for column in data.extra_columns.values()]
    columns = [values for table in extra for _, values in table.items()]
    labels = (label for values in columns if values.dtype.kind != "f" for label in values.unique())
    return (_ROW_BYTES + 8 * len(columns)) * len(data) + sum(map(sys.getsizeof, labels))


def _log_size(log: RepairLog | None) -> int:
    return 0 if log is None else _REPAIR_BYTES * len(log.age) + _ROW_BYTES * log.systems
