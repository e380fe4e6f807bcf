"""The formats that a report is written in. A writer is imported only when it is used."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from weibull_core.errors import DataError

if TYPE_CHECKING:
    from weibull_core.reports.report import Report


@dataclass(frozen=True)
class Format:
    label: str
    purpose: str
    media_type: str
    writer: str

    def write(self, report: Report) -> bytes:
        content: bytes = import_module(f"{__package__}.{self.writer}").write(report)
        return content


FORMATS = {
    ".pdf": Format("PDF", "To print or send.", "application/pdf", "pdf"),
    ".html": Format("HTML", "Interactive charts. Works offline.", "text/html", "web_page"),
    ".xlsx": Format(
        "Excel",
        "Numbers to work on, with the rows of data.",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "workbook",
    ),
    ".json": Format("JSON", "For other programs.", "application/json", "json_document"),
}


def format_of(path: Path) -> Format:
    if path.suffix.lower() not in FORMATS:
        raise DataError(
            f"The name {path.name!r} does not say which kind of report to write. "
            f"End it in one of: {', '.join(FORMATS)}."
        )
    return FORMATS[path.suffix.lower()]
