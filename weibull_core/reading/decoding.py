"""Bytes -> text."""

import codecs
import re

from weibull_core.errors import DataError
from weibull_core.reading.findings import Findings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MARKUP = re.compile(r"\s*(%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table|\[?\s*\{\s*\")", re.I)
_LOOKED_AT = 4096


def decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    """The file's text, with every line ended by a line feed."""
    text = _told(content, encoding) if encoding else _guessed(content, findings)
    start = text[:_LOOKED_AT]
    if len(_CONTROLS.findall(start)) > len(start) / 12 or _MARKUP.match(start):
        raise DataError(
            "The file is not a table of text or a workbook. "
            "Save the data as CSV, xlsx, xls or ods, or paste the cells."
        )
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")


def _told(content: bytes, encoding: str) -> str:
    try:
        # Encoding again refuses lone surrogates, which a few codecs let through.
        return content.decode(encoding).encode().decode()
    except UnicodeError:
        raise DataError(f"The file is not {encoding} text. Choose another encoding.") from None
    except (LookupError, ValueError):
        raise DataError(
            f"There is no encoding {encoding!r}. Choose one such as utf-8, cp1251 or shift_jis."
        ) from None


def _guessed(content: bytes, findings: Findings) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    start = content[:_LOOKED_AT]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return content.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        findings.assume(
            "The text is not UTF-8, so it is read as Western European (cp1252). "
            "If names look wrong, choose another encoding."
        )
        return content.decode("cp1252", "replace")
