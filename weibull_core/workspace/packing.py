"""A large analysis as a zip file: the same JSON, with each long list in a binary part beside it.

As text, the rows of a file that could be uploaded may be too large to upload again.

The zip's `analysis.json` has null for each long list, and `columns` gives each list's place (`at`)
and `kind`. The parts `0`, `1`, ... hold them in that order, little-endian: doubles with NaN for
null ("number"), 64-bit integers ("whole"), bytes ("flag"), or 32-bit places in a part such as
`0.labels`, whose texts are parted by the byte FF, with -1 for null ("text").
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from types import NoneType
from typing import IO, Any

import numpy as np
import pandas as pd

from weibull_core.errors import DataError
from weibull_core.reading import limits

# Below the dashboard's limits on an upload and on a message to the browser.
MOST_BYTES = 195_000_000
MOST_JSON_BYTES = 20_000_000
_MOST_JSON_VALUES = 1_000_000
_LONG = 200
_DOCUMENT = "analysis.json"
_TYPES = {"number": "<f8", "whole": "<i8", "flag": "?", "text": "<i4"}
# No UTF-8 text has this byte.
_BETWEEN_LABELS = b"\xff"

Place = tuple[str | int, ...]


def is_large(document: dict[str, Any]) -> bool:
    """Whether it is sure to be packed, and so not worth writing as text first."""
    return sum(len(values) for _, values in _long_lists(document)) > _MOST_JSON_VALUES


def is_packed(file: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return _DOCUMENT in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def pack(document: dict[str, Any]) -> bytes:
    """Takes the long lists out of `document`. Refuses to make a file that `unpack` would."""
    columns: list[dict[str, Any]] = []
    file, cells = io.BytesIO(), 0
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for place, values in list(_long_lists(document)):
            if kind := _kind(values):
                _write(archive, str(len(columns)), kind, values)
                _put(document, place, None)
                columns.append({"at": place, "kind": kind})
                cells += len(values)
        text = json.dumps(document | {"columns": columns}, ensure_ascii=False, allow_nan=False)
        archive.writestr(_DOCUMENT, text)
        fits = _is_within_limits(archive, cells)
    if not fits or file.tell() > MOST_BYTES:
        raise DataError(
            "These data are too large for a saved analysis that could be opened again. Remove "
            "the columns that are not needed, or merge equal rows and give a count column."
        )
    return file.getvalue()


def unpack(content: bytes) -> dict[str, Any]:
    """Raises `ValueError` if the file is unsound, and before unpacking more than the limits."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not _is_within_limits(archive, 0):
                raise ValueError("it unpacks to more than any analysis holds")
            document: dict[str, Any] = json.loads(_read(archive, _DOCUMENT))
            columns = {str(part): about for part, about in enumerate(document.pop("columns"))}
            cells = sum(
                archive.getinfo(part).file_size // np.dtype(_TYPES[about["kind"]]).itemsize
                for part, about in columns.items()
            )
            if not _is_within_limits(archive, cells):
                raise ValueError("it has more values than any analysis holds")
            for part, about in columns.items():
                _put(document, about["at"], _values(archive, part, about["kind"]))
            return document
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise ValueError("it cannot be unpacked") from None
    except (LookupError, TypeError, AttributeError):
        raise ValueError("its parts do not go together") from None


def _is_within_limits(archive: zipfile.ZipFile, cells: int) -> bool:
    # Beside a table's own cells, each row has its bounds, count, entry age, group and mode.
    most_cells = limits.MOST_CELLS + 6 * limits.MOST_ROWS
    return (
        cells <= most_cells
        and archive.getinfo(_DOCUMENT).file_size <= MOST_JSON_BYTES
        and limits.unpacked_size(archive) <= limits.MOST_UNPACKED_BYTES
    )


def _long_lists(value: Any, place: Place = ()) -> Iterator[tuple[Place, list[Any]]]:
    if isinstance(value, list) and len(value) >= _LONG and not isinstance(value[0], dict | list):
        yield place, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _long_lists(item, (*place, key))


def _put(document: Any, place: Place, value: Any) -> None:
    for key in place[:-1]:
        document = document[key]
    document[place[-1]] = value


def _kind(values: list[Any]) -> str | None:
    types = set(map(type, values))
    if types == {bool}:
        return "flag"
    if types == {int}:
        return "whole" if max(max(values), -min(values)) < 2**63 else None
    if types <= {int, float, NoneType}:
        return "number"
    return "text" if types <= {str, NoneType} else None


def _write(archive: zipfile.ZipFile, part: str, kind: str, values: Any) -> None:
    if kind == "text":
        values, labels = pd.factorize(np.array(values, object))
        archive.writestr(f"{part}.labels", _BETWEEN_LABELS.join(map(str.encode, labels)))
    archive.writestr(part, np.array(values, _TYPES[kind]).tobytes())


def _read(archive: zipfile.ZipFile, part: str) -> bytes:
    """No more than the part declares, whatever it holds."""
    with archive.open(part) as stream:
        return stream.read(archive.getinfo(part).file_size)


def _values(archive: zipfile.ZipFile, part: str, kind: str) -> list[Any]:
    """Equal values share one object, so that what packs well stays small. Code -1 is null."""
    stored = np.frombuffer(_read(archive, part), _TYPES[kind])
    if kind == "text":
        labels = _read(archive, f"{part}.labels").split(_BETWEEN_LABELS, len(stored))
        codes, distinct = stored, [label.decode() for label in labels]
    elif kind == "number":
        # By their bits, since -0.0 equals 0.0 but has another digest.
        codes, bits = pd.factorize(stored.view("<i8"))
        codes[np.isnan(stored)] = -1
        distinct = bits.view("<f8").tolist()
    else:
        codes, found = pd.factorize(stored)
        distinct = found.tolist()
    values: list[Any] = np.array([*distinct, None], object)[codes].tolist()
    return values
