"""What the user chose for the report."""

from dataclasses import dataclass

from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class ReportSettings(Settings):
    """The parts that the user `added` or `left_out`, and those `inherited` from a format 1 file."""

    key = "report"
    title: str = ""
    notes: str = ""
    added: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    inherited: tuple[str, ...] = ()
