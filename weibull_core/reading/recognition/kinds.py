"""What a table may seem to be."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class TableKind(StrEnum):
    WARRANTY = "warranty"
    REPAIR_LOG = "repair_log"
    MEASUREMENTS = "measurements"
    SURVIVAL_CURVE = "survival_curve"
    STOPPED_TEST = "stopped_test"


@dataclass(frozen=True)
class Resemblance:
    """`evidence` is a sentence, and `columns` names the columns that it rests on, by their parts.

    The parts are "system", "time" and "event" in a repair log, "shipped" in a warranty table with
    a row for each shipment, and "system", "time" and "value" in measurements and curves. Any may
    be absent.
    """

    kind: TableKind
    evidence: str
    columns: Mapping[str, str] = field(default_factory=dict)
