"""A repair log, as it stands in a saved analysis."""

from typing import Any

from weibull_core.data.repair_log import RepairLog
from weibull_core.workspace import typed_json
from weibull_core.workspace.saved_data import decode_numbers
from weibull_core.workspace.typed_json import Mismatch

_NUMBERS = ("end", "entry", "system", "age", "count", "cost")
_LABELS = ("names", "group")
_TEXTS = ("unit", "cost_name")


def encode_log(log: RepairLog) -> dict[str, Any]:
    columns = {name: getattr(log, name) for name in (*_LABELS, *_NUMBERS)}
    return {
        **{name: getattr(log, name) for name in (*_TEXTS, "digest")},
        **{name: column.tolist() for name, column in columns.items() if column is not None},
    }


def decode_log(saved: Any) -> RepairLog:
    known = (*_NUMBERS, *_LABELS, *_TEXTS, "digest")
    typed_json.check_names(saved, known, ("end", "system", "age"), "log")
    given: dict[str, Any] = {}
    for name in saved.keys() - {"digest"}:
        if name in _NUMBERS:
            given[name] = decode_numbers(saved, name, "log")
        else:
            kind = str if name in _TEXTS else tuple[str, ...]
            given[name] = typed_json.decode(kind, saved[name], f"log.{name}")
    log = RepairLog(**given)
    if saved.get("digest", log.digest) != log.digest:
        raise Mismatch("its rows no longer match log.digest, so a number has changed")
    return log
