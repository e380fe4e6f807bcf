"""xlsx files -> sheets."""

import posixpath
from urllib.parse import unquote
from xml.parsers import expat

from weibull_core.errors import DataError
from weibull_core.reading import limits
from weibull_core.reading.workbooks.archive import Archive, is_true
from weibull_core.reading.workbooks.sheet import Sheet, visible_first
from weibull_core.reading.workbooks.values import (
    BUILT_IN,
    Shown,
    shown_by,
)
from weibull_core.reading.workbooks.xlsx_sheet import SheetParser, end_of_run, unescaped


class XlsxBook:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        main = _part(_links(archive, ""), "officeDocument", "xl/workbook.xml")
        if main.endswith(".bin"):
            raise DataError("A binary workbook (xlsb) cannot be read. Save it as xlsx or CSV.")
        links = _links(archive, main)
        self._from_1904 = self._uncalculated = False
        self._parts: dict[str, str] = {}
        sheets = []
        for name, attributes in archive.elements(main):
            if name == "sheet" and (link := links.get(attributes.get("id", ""))):
                if link[0] == "worksheet":
                    self._parts[attributes["name"]] = link[1]
                    hidden = attributes.get("state", "visible") != "visible"
                    sheets.append((attributes["name"], hidden))
            elif name == "workbookPr":
                self._from_1904 |= is_true(attributes.get("date1904"))
            elif name == "calcPr":
                self._uncalculated = is_true(attributes.get("fullCalcOnLoad"))
        self.names = visible_first(sheets)
        self._strings = _shared_strings(
            archive, _part(links, "sharedStrings", "xl/sharedStrings.xml")
        )
        self._dated = _dated_styles(archive, _part(links, "styles", "xl/styles.xml"))

    def sheet(self, name: str) -> Sheet:
        cells = SheetParser(self._strings, self._dated, self._from_1904)
        self._archive.parse(self._parts[name], cells.parser, cells.sheet.pack)
        cells.end_cell()
        # A writer that leaves the formulas for a spreadsheet to work out may store 0 for each.
        if self._uncalculated and not cells.any_result:
            cells.sheet.unsaved += cells.zeros
        return cells.sheet


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part to which this one refers."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    links = {}
    for _, link in archive.elements(listing) if listing in archive else ():
        if "Target" in link:
            target = unquote(link["Target"]).replace("\\", "/")
            path = posixpath.normpath(posixpath.join(folder, target))
            kind = posixpath.basename(link.get("Type", ""))
            links[link.get("Id", "")] = kind, path if path in archive else target
    return links


def _part(links: dict[str, tuple[str, str]], wanted: str, usual: str) -> str:
    return next((path for kind, path in links.values() if kind == wanted), usual)


def _dated_styles(archive: Archive, part: str) -> dict[str, Shown]:
    """The styles, by their number as cells spell it, that show a date or a time."""
    formats = {str(number): shown for number, shown in BUILT_IN.items()}
    styles: list[str] = []
    within = ""
    for name, attributes in archive.elements(part) if part in archive else ():
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = name
        elif (name, within) == ("numFmt", "numFmts"):
            formats[attributes["numFmtId"]] = shown_by(attributes.get("formatCode", ""))
        elif (name, within) == ("xf", "cellXfs"):
            styles.append(attributes.get("numFmtId", "0"))
    found = {str(style): formats.get(key, Shown.NUMBER) for style, key in enumerate(styles)}
    return {style: shown for style, shown in found.items() if shown is not Shown.NUMBER}


def _shared_strings(archive: Archive, part: str) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    runs: list[str] = []
    parser = expat.ParserCreate()

    def end(name: str) -> None:
        if end_of_run(name, pieces, runs) == "si":
            strings.append(unescaped("".join(runs)))
            runs.clear()

    parser.StartElementHandler = lambda *_: pieces.clear()
    parser.CharacterDataHandler = pieces.append
    parser.EndElementHandler = end
    if part in archive:
        archive.parse(part, parser, lambda: limits.check_strings(len(strings)))
    return strings
