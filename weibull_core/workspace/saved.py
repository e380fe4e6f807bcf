"""A workspace as one versioned JSON file. docs/saved-analyses.md describes the format."""

import io
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from weibull_core.errors import DataError
from weibull_core.version import __version__
from weibull_core.workspace import packing, typed_json
from weibull_core.workspace.saved_data import decode_data, encode_data
from weibull_core.workspace.saved_log import decode_log, encode_log
from weibull_core.workspace.typed_json import Mismatch, UnknownField
from weibull_core.workspace.workspace import Origin, Settings, Workspace

FORMAT = "weibull-workbench-analysis"
VERSION = 2
_FIELDS = ("format", "version", "saved_by", "origin", "settings", "data", "log")
_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_ZIP = b"PK\x03\x04"
_UPDATE = "Update Weibull Workbench to open it."


def encode_settings(workspace: Workspace) -> dict[str, Any]:
    return {key: typed_json.encode(chosen) for key, chosen in sorted(workspace.settings.items())}


def encode_rows(workspace: Workspace) -> dict[str, Any]:
    """The life data, the repair log, or both if the data were made from the log."""
    rows = {"data": encode_data(workspace.data)} if workspace.has_lifetimes else {}
    return rows if workspace.log is None else rows | {"log": encode_log(workspace.log)}


def save(workspace: Workspace) -> bytes:
    """JSON, or for large data a zip file. Raises `DataError` if it could not be opened again."""
    document = {
        "format": FORMAT,
        "version": VERSION,
        "saved_by": __version__,
        "origin": typed_json.encode(workspace.origin),
        "settings": encode_settings(workspace),
        **encode_rows(workspace),
    }
    if not packing.is_large(document):
        content = (_laid_out(document) + "\n").encode()
        if len(content) <= packing.MOST_JSON_BYTES:
            return content
    return packing.pack(document)


def kind_of(content: bytes) -> tuple[str, str]:
    """The ending and the media type of a saved analysis."""
    kind = "zip" if content.startswith(_ZIP) else "json"
    return f".{kind}", f"application/{kind}"


def decode(content: bytes, kinds: Mapping[str, type[Settings]]) -> tuple[Workspace, int]:
    """The work and its format's version. Raises `DataError` for any but a sound, known analysis.

    `kinds` has the class of settings for each key.
    """
    document = _parsed(content)
    try:
        version = typed_json.decode(int, document.get("version"), "version")
        if version < 1:
            raise Mismatch.at("version", version, "1 or more")
        if version <= VERSION:
            return _workspace(document, kinds), version
    except UnknownField as unknown:
        raise DataError(
            f"The analysis holds {unknown}, which release {__version__} does not know. "
            f"It is damaged, or was saved by a newer release. {_UPDATE}"
        ) from None
    except (Mismatch, DataError) as error:
        raise _damaged(str(error)) from None
    raise DataError(
        f"The analysis was saved by a newer release, in format version {version}. "
        f"This release reads up to version {VERSION}. {_UPDATE}"
    )


def is_analysis_file(path: Path) -> bool:
    """Whether a file holds JSON or is packed, and so is no table for the reader."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return _OPENING.match(file.read(200)) is not None or packing.is_packed(file)
    except OSError:
        return False


def _laid_out(value: Any, indent: str = "") -> str:
    """One line for each field, so that a column of a million rows is not a million lines."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    lines = (f"{inner}{_laid_out(name)}: {_laid_out(item, inner)}" for name, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _damaged(cause: str) -> DataError:
    return DataError(
        f"The analysis is damaged: {cause.rstrip('.')}. Open another copy, or save it again."
    )


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(name)


def _parsed(content: bytes) -> dict[str, Any]:
    is_packed = content.startswith(_ZIP) and packing.is_packed(io.BytesIO(content))
    try:
        if is_packed:
            document: Any = packing.unpack(content)
        else:
            document = json.loads(content, parse_constant=_refuse_constant)
    except (ValueError, RecursionError) as error:
        if is_packed:
            raise _damaged(str(error)) from None
        if _OPENING.match(content) and FORMAT.encode() in content:
            line = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
            raise _damaged(f"it is cut short, or is not valid JSON{line}") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(
            "This file is not a saved analysis. Choose one made with “Save analysis”. "
            "A table of life data goes to the Data page, and a report cannot be opened again."
        )
    return document


def _workspace(document: dict[str, Any], kinds: Mapping[str, type[Settings]]) -> Workspace:
    rows = "log" if "log" in document else "data"
    typed_json.check_names(document, _FIELDS, ("origin", "settings", rows), "")
    typed_json.check_names(document["settings"], kinds, (), "settings")
    workspace = Workspace.of(
        decode_log(document["log"]) if rows == "log" else decode_data(document["data"]),
        typed_json.decode_record(Origin, document["origin"], "origin"),
    )
    if rows == "log" and "data" in document:
        workspace = workspace.with_lifetimes(decode_data(document["data"]))
    for key, chosen in document["settings"].items():
        workspace = workspace.put(typed_json.decode_record(kinds[key], chosen, f"settings.{key}"))
    for settings in workspace.settings.values():
        settings.check()
    return workspace
