"""What the user chose for the report."""

from dataclasses import dataclass

from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class ReportSettings(Settings):
    """A section that is neither `added` nor `left_out` appears if its feature was used."""

    key = "report"
    title: str = ""
    notes: str = ""
    added: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
