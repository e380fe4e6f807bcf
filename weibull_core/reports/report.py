"""The one report model that every format is written from."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from weibull_core.reports.blocks import Section
from weibull_core.version import __version__
from weibull_core.workspace.workspace import Workspace

PRODUCT = f"Weibull Workbench {__version__}"


@dataclass(frozen=True, eq=False)
class Report:
    """`summary` is the first page. `workspace` is for the formats that also hold raw numbers."""

    title: str
    subtitle: str
    notes: str
    created: date
    summary: Section
    sections: tuple[Section, ...]
    workspace: Workspace
