"""Data sets that ship with the package."""

from dataclasses import dataclass, field
from importlib.resources import files
from typing import Literal, overload

from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.errors import DataError
from weibull_core.reading.reader import read
from weibull_core.reading.repair_log.reader import read_repairs


@dataclass(frozen=True)
class Example:
    """A data set, where it was published, and the bytes of its CSV file.

    `shows` says in a few words why one would open it.
    """

    name: str
    title: str
    description: str
    credit: str
    unit: str
    content: bytes = field(repr=False)
    scheme: str | None = None
    shows: str = ""


def _shipped(
    name: str,
    title: str,
    description: str,
    credit: str,
    unit: str,
    scheme: str | None = None,
    *,
    shows: str,
) -> Example:
    content = (files("weibull_core.reading") / "example_files" / f"{name}.csv").read_bytes()
    return Example(name, title, description, credit, unit, content, scheme, shows)


EXAMPLES: dict[str, Example] = {
    shipped.name: shipped
    for shipped in (
        _shipped(
            "generator_fans",
            "Generator fans",
            "70 diesel generator fans in service, most of them still running.",
            "Nelson (1982), Applied Life Data Analysis. The fan labels are ours.",
            "hours",
            shows="most still running",
        ),
        _shipped(
            "ball_bearings",
            "Ball bearings",
            "23 ball bearings, all run to failure in an endurance test.",
            "As printed by Shaban and Boudrissa.",
            "million revolutions",
            shows="wear-out",
        ),
        _shipped(
            "glass_capacitors",
            "Glass capacitors",
            "64 capacitors tested at four voltages, with two temperatures pooled.",
            "Zelen (1959).",
            "hours",
            shows="groups to compare",
        ),
        _shipped(
            "capacitor_test",
            "Accelerated capacitor test",
            "64 glass capacitors, tested at two temperatures and four voltages.",
            "Zelen (1959), as carried by R's survival package.",
            "hours",
            shows="life against stress",
        ),
        _shipped(
            "cracked_parts",
            "Cracked parts",
            "167 parts inspected eight times for cracks, so no failure time is exact.",
            "Nelson (1982), Applied Life Data Analysis, as printed by Zaindin.",
            "months",
            "grouped",
            shows="failures found at inspections",
        ),
        _shipped(
            "aarset_devices",
            "Aarset's devices",
            "50 devices, all run to failure, with a bathtub-shaped hazard.",
            "Aarset (1987), as printed by Gasmi and Berzig.",
            "",
            shows="a bathtub hazard",
        ),
        _shipped(
            "integrated_circuits",
            "Integrated circuits",
            "4,156 circuits in burn-in. A few weak ones fail early, and the rest do not fail.",
            "Meeker (1987), as carried by SurPyval.",
            "hours",
            shows="a few weak units",
        ),
        _shipped(
            "simulated_pumps",
            "Pumps (simulated)",
            "80 simulated pumps in service, each failure put down to one of three modes.",
            "Simulated from Weibull modes with scales 30,000, 7,500 and 13,000 and shapes 0.7, 3.5 "
            "and 2. These are not real pumps.",
            "hours",
            shows="three failure modes",
        ),
        _shipped(
            "three_parameter_sample",
            "Three-parameter sample",
            "20 simulated lifetimes that begin after a failure-free period.",
            "Ramakrishnan and Viswanathan.",
            "",
            shows="a failure-free period",
        ),
        _shipped(
            "simulated_warranty",
            "Simulated warranty returns",
            "Simulated shipments and returns over 24 months, under an 18-month warranty. The "
            "units shipped in Aug 2024 were made to fail twice as often.",
            "Simulated from a Weibull with shape 1.4 and scale 160 months.",
            "months",
            shows="returns ahead",
        ),
    )
}
VALVE_SEATS = _shipped(
    "valve_seats",
    "Valve seats",
    "A repair log: the replacements of valve seats on 41 diesel engines.",
    "Nelson and Doganaksoy (1989), as carried by R's survival package.",
    "days",
    shows="a log of repairs",
)
"""The one example that is a repair log, and not life data."""
EXAMPLES_AND_LOG = EXAMPLES | {VALVE_SEATS.name: VALVE_SEATS}


@overload
def example(name: Literal["valve_seats"]) -> RepairLog: ...  # type: ignore[overload-overlap]
@overload
def example(name: str) -> LifeData: ...
def example(name: str) -> LifeData | RepairLog:
    """A data set that ships with the package: life data, or for "valve_seats" a repair log.

    Parameters
    ----------
    name
        Such as "generator_fans". The error for an unknown name lists them all.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.example("generator_fans")
    LifeData(70 units: 12 failed, 58 running)
    """
    if name == VALVE_SEATS.name:
        return read_repairs(VALVE_SEATS.content)
    if name not in EXAMPLES:
        names = ", ".join(EXAMPLES_AND_LOG)
        raise DataError(f"There is no example {name!r}. Choose one of: {names}.")
    return read(EXAMPLES[name].content, unit=EXAMPLES[name].unit, scheme=EXAMPLES[name].scheme)
