"""A small file for each way of testing, to fill in with one's own numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Template:
    """`options` holds what such a file cannot say for itself."""

    title: str
    hint: str
    lines: str
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def content(self) -> bytes:
        return "".join(f"{line.strip()}\r\n" for line in self.lines.split("|")).encode()


TEMPLATES = {
    "field_data": Template(
        "Failures and running units",
        "A row for each unit, or for several alike. Count and Group may be left out.",
        "Hours,Status,Count,Group | 450,Failed,1,A | 1150,Failed,2,A | 1600,Running,5,A"
        "| 900,Failed,1,B | 2100,Failed,1,B | 3000,Running,8,B",
    ),
    "complete": Template(
        "Complete: every unit failed",
        "One failure time in each row.",
        "Hours | 450 | 900 | 1150 | 1600 | 2100",
    ),
    "type_i": Template(
        "Type I: stopped at a set time",
        "The last row counts the units still running when the test ended.",
        "Hours,Status,Count | 450,Failed,1 | 900,Failed,1 | 1150,Failed,1 | 2000,Running,7",
        {"scheme": "type_i"},
    ),
    "renewal": Template(
        "Type I with replacement",
        "A row for each failure, and an empty time for a position with none. "
        "You are asked when the test ended.",
        "Position,Hours between failures | 1,300 | 1,500 | 2,40 | 3, | 4,200 | 4,650",
        {"scheme": "renewal", "end": 900},
    ),
    "type_ii": Template(
        "Type II: stopped at a set failure",
        "The last row counts the units still running at the last failure.",
        "Hours,Status,Count | 450,Failed,1 | 900,Failed,1 | 1150,Failed,1 | 1150,Running,7",
        {"scheme": "type_ii"},
    ),
    "progressive": Template(
        "Progressive Type II",
        "A row for each failure, with the number of running units withdrawn then.",
        "Hours,Withdrawn | 450,2 | 900,0 | 1150,1 | 1600,3",
        {"scheme": "progressive"},
    ),
    "grouped": Template(
        "Grouped: counted at inspections",
        "The failures found at each inspection. The survivors go in the last row.",
        "Inspection (hours),Failures,Suspensions | 500,2,0 | 1000,5,0 | 1500,4,0 | 2000,6,13",
        {"scheme": "grouped"},
    ),
    "intervals": Template(
        "Lower and upper bounds",
        "Equal bounds are an exact failure. An empty upper bound is a unit still running.",
        "Hours lower,Hours upper,Count | 0,500,2 | 500,1200,3 | 1350,1350,1 | 2000,,9",
    ),
    "current_status": Template(
        "Each unit inspected once",
        "How many units of each age were inspected, and how many of them had failed.",
        "Age (hours),Inspected,Failed | 500,40,1 | 1000,52,5 | 1500,33,8 | 2000,20,11",
    ),
    "late_entry": Template(
        "Units watched from a later age",
        "The entry age is the age at which the records of a unit begin.",
        "Entry age,Hours,Status | 0,450,Failed | 300,1150,Failed | 800,1600,Running"
        "| 1000,2100,Failed",
    ),
    "dates": Template(
        "In-service and failure dates",
        "Leave the failure date empty for a unit still running. You are asked for today's date.",
        "Serial,In-service date,Failure date | A1,2023-01-16,2023-11-02 | A2,2023-02-20,"
        "| A3,2023-03-06,2024-06-17 | A4,2023-05-22,2023-08-30",
        {"cutoff": "2024-12-31"},
    ),
    "warranty": Template(
        "Warranty: shipments and returns",
        "A row for each month's shipments, and a column for each month's returns from them.",
        "Month,Shipped,2024-02,2024-03,2024-04,2024-05 | 2024-01,800,3,6,5,9 | 2024-02,950,,4,8,7"
        "| 2024-03,900,,,2,6 | 2024-04,1100,,,,5",
    ),
}
