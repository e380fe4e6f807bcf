"""Parameters, bounds and other numbers as table cells, and the words that name a kind of bound."""

import math
from collections.abc import Mapping, Sequence

from weibull_core import formatting
from weibull_core.analysis.comparing.nested_tests import LikelihoodRatioTest
from weibull_core.inference.intervals import METHOD_NAMES, Bounds
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share, has_number
from weibull_core.reports.blocks import Cell, Number
from weibull_core.workspace.current_fit import BoundSettings

NEVER = Number(None, formatting.NEVER)


def parameter_cell(distribution: Distribution, name: str) -> Cell:
    """Printed from the logarithm, which holds values too small or large for a float."""
    value = distribution.params[name]
    if not has_number(distribution, name):
        return Number(None, distribution.formatted_params()[name])
    if not distribution.model.parameter(name).is_logged or 1e-300 < value < 1e300:
        return value
    coordinate = float(distribution.coordinates[distribution.model.index(name)])
    return Number(value if coordinate == -math.inf else None, formatting.from_log(coordinate))


def is_never(distribution: Distribution, target: str | Target) -> bool:
    """Whether a life is endless because some units never fail, and not from a heavy tail."""
    if isinstance(target, str):
        is_endless = distribution.params[target] == math.inf
        return is_endless and distribution.model.parameter(target).may_be_never
    is_endless = target.is_life and float(target.value(distribution)) == math.inf
    return is_endless and bool(failing_share(distribution) < 1)


def target_cell(distribution: Distribution, target: str | Target) -> Cell:
    """The value of a parameter, by name, or of a target."""
    if isinstance(target, str):
        return parameter_cell(distribution, target)
    return NEVER if is_never(distribution, target) else float(target.value(distribution))


def bound_cells(
    found: Bounds,
    chosen: BoundSettings,
    index: int = 0,
    as_percent: bool = False,
    never: bool = False,
) -> tuple[Cell, Cell]:
    """The lower and upper bound at one argument. A side that was not asked for is empty.

    With `never`, the estimate is that, so an infinite bound is a value and not the lack of one.
    """

    def cell(value: float, linked: float, side: str) -> Cell:
        if chosen.side not in ("both", side):
            return None
        if math.isinf(value):
            return NEVER if never else Number(None, "no bound")
        if as_percent:
            return Number(value, formatting.percent(value))
        if value == 0 and -math.inf < linked < -700:
            return Number(None, formatting.from_log(linked))
        return value

    return (
        cell(float(found.lower[index]), float(found.linked[0, index]), "lower"),
        cell(float(found.upper[index]), float(found.linked[1, index]), "upper"),
    )


def said_by_row(said: Mapping[str, Sequence[str]]) -> list[str]:
    """Sentences, from each one's rows. The commonest comes first, and the rest name theirs."""
    ordered = sorted(said, key=lambda text: -len(said[text]))
    named = (f"For {formatting.listed(list(said[text]))}: {text}" for text in ordered[1:])
    return [*ordered[:1], *named]


def bounds_name(found: Bounds, chosen: BoundSettings) -> str:
    """For example: 95% two-sided profile likelihood bounds."""
    side = "two-sided" if chosen.side == "both" else f"one-sided {chosen.side}"
    return f"{formatting.percent(found.level)} {side} {METHOD_NAMES[found.method]} bounds"


def decimals(value: float, places: int = 2) -> Number:
    """For log-likelihoods and the like, where only differences matter."""
    return Number(value if math.isfinite(value) else None, formatting.fixed(value, places))


def probability_cell(value: float) -> Cell:
    """With the digits that tell 0.999993 from 1."""
    if math.isnan(value):
        return None
    nines = -math.floor(math.log10(1 - value)) if 0.9 < value < 1 else 0
    return Number(value, formatting.number(value, min(max(4, nines + 2), 12)))


_LEAST_P = 0.001
TEST_COLUMNS = ("Statistic", "df", "P-value", "From")


def p_cell(p_value: float | None) -> Number:
    if p_value is None:
        return Number(None, formatting.MISSING)
    digits = 3 if 0.045 < p_value < 0.055 else 2
    return Number(
        p_value, f"< {_LEAST_P}" if p_value < _LEAST_P else formatting.number(p_value, digits)
    )


def ratio_test_cells(test: LikelihoodRatioTest) -> tuple[Cell, ...]:
    return decimals(test.statistic), test.df, p_cell(test.p_value), test.method


def p_text(p_value: float) -> str:
    text = p_cell(p_value).text
    return f"p {text}" if p_value < _LEAST_P else f"p = {text}"
