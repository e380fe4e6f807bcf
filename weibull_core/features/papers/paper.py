"""What is recorded of a paper, and the cells that hold its figures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from weibull_core import formatting
from weibull_core.analysis.comparing.distances import Steps, distances
from weibull_core.estimation.result import Fit
from weibull_core.reports.blocks import Number, Table
from weibull_core.workspace.workspace import Workspace

Choice = Literal["data", "model", "priors", "study"]


class Comparison(NamedTuple):
    """Printed figures beside ours. The `remarks` say why they differ, and quote none of ours."""

    table: Table
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class Paper:
    """Its saved analysis is `analyses/<name>.json`, and its result is on the page at `route`.

    `compare` holds only while the choices that it `rests_on` are those of that analysis. `tab` is
    the key of the page's tabs, and the one to open.
    """

    name: str
    authors: str
    title: str
    about: str
    route: str
    rests_on: tuple[Choice, ...]
    compare: Callable[[Workspace], list[Comparison]]
    tab: tuple[str, str] | None = None


def printed(text: str) -> Number:
    """A figure with exactly the digits that the paper gives it, in the notation of ours."""
    mantissa, _, power = text.partition("e")
    if power and int(power) > -4:
        mantissa, power = f"{Decimal(text):f}", ""
    times = f"×{formatting.power_of_ten(int(power))}" if power else ""
    return Number(float(text), mantissa.replace("-", "−") + times)


def printed_row(texts: str) -> list[Number]:
    return [printed(text) for text in texts.split()]


def ours(value: float, digits: int = 5) -> Number:
    return Number(float(value), formatting.number(value, digits))


def paired(*names: str) -> tuple[str, ...]:
    """Two headings for each quantity."""
    return tuple(f"{name}, {whose}" for name in names for whose in ("printed", "ours"))


def distance(fitted: Fit, name: str) -> float:
    return float(distances(Steps.of_data(fitted.data), fitted.distribution)[name][0])
