"""Two things about an xlsx sheet that the workbook parser does not tell.

It turns error cells into empty ones, which would read as "still running". And it fills the whole
rectangle around the cells, so one stray cell in a far corner would exhaust the memory.
"""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from weibull_core.reading import limits

_CHUNK = 2**22
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>/]*>.*?<v>([^<]*)', re.S)
_UNSAVED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def faulty_cells(archive: zipfile.ZipFile, sheet: str) -> dict[tuple[int, int], str]:
    """Errors and formulas without a result, by row and column from 0. Checks the sheet's extent."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    faults = {}
    rows = columns = 0
    measure = None
    for chunk in _whole_rows(archive, _member(archive, sheet)):
        if measure is None:
            stated = _DIMENSION.search(chunk)
            cells = _column(stated[1]) * int(stated[2]) if stated else 0
            measure = not 1 < cells <= limits.MOST_CELLS
        if measure and (found := _FILLED.findall(chunk)):
            rows = max(rows, int(found[-1][1]))
            columns = max(columns, *map(_column, {letters for letters, _ in found}))
            limits.check_shape(rows, columns)
        if b't="e"' in chunk:
            for letters, row, text in _ERROR.findall(chunk):
                faults[int(row) - 1, _column(letters) - 1] = text.decode()
        if b"<f>" in chunk:
            for letters, row in _UNSAVED.findall(chunk):
                faults[int(row) - 1, _column(letters) - 1] = "#FORMULA"
    return faults


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    entry = next(entry for entry in sheets if entry.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK):
            whole, end, rest = (rest + chunk).rpartition(b"</row>")
            yield whole + end if end else rest
            rest = rest if end else b""
