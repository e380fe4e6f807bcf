"""What a region says, in sentences and table cells."""

from collections.abc import Iterator, Sequence

import numpy as np

from weibull_core import formatting
from weibull_core.estimation.notes import FEW_FAILURES
from weibull_core.estimation.result import Fit
from weibull_core.inference.regions.axis import Edge, Side
from weibull_core.inference.regions.result import Outline, Region
from weibull_core.notes import Note
from weibull_core.reports.blocks import Notice, Number, Text


def extent(fitted: Fit, shape: Outline, name: str) -> tuple[Number, Number]:
    """The least and greatest value in a region, to the three digits that its vertices give."""
    parameter, column = fitted.model.parameter(name), fitted.model.index(name)
    ends = list(shape.window[name])
    if shape.reaches_zero(name):
        ends[0] = -np.inf
    cells = []
    for is_upper, coordinate in enumerate(ends):
        value = float(parameter.value(np.array(coordinate)))
        text = parameter.text(coordinate, 3)
        cells.append(Number(value if value or coordinate in (0, -np.inf) else None, text))
        if shape.runs_off(name, bool(is_upper)):
            cells[-1] = Number(None, "no bound")
        elif _goes_on_from(shape, column, coordinate):
            cells[-1] = Number(None, f"{text} or {'more' if is_upper else 'less'}")
    return cells[0], cells[1]


def _goes_on_from(shape: Outline, column: int, coordinate: float) -> bool:
    """Whether an extreme lies on an edge that is not where the region ends."""
    arcs = shape.arcs(Edge.OPEN) + shape.arcs(Edge.UNKNOWN)
    return bool(np.isfinite(coordinate)) and any(
        (abs(arc[:, column] - coordinate) < 1e-3).any() for arc in arcs
    )


def verdict(shape: Outline) -> str:
    words = ["closed" if shape.is_closed else "open"]
    if any(side.edge is Edge.BOUND for side in shape.sides):
        words = ["closed by a bound"] if shape.is_closed else [*words, "cut by a bound"]
    if shape.pieces > 1:
        words.append(f"in {shape.pieces} pieces")
    return ", ".join(words)


def headline(fitted: Fit, shape: Outline, names: Sequence[str], level: float) -> str:
    at = f"At {formatting.percent(level)}"
    if ways := _ways_out(shape, names):
        return f"{at}, the region is open: the data set no limit toward {formatting.listed(ways)}."
    ranges = ["{} from {.text} to {.text}".format(n, *extent(fitted, shape, n)) for n in names]
    pieces = f", in {shape.pieces} separate pieces" if shape.pieces > 1 else ""
    return f"{at}, the data allow {formatting.listed(ranges)}{pieces}."


def beside_bounds(chosen: Fit, region: Region) -> Text:
    """Why the ranges are not the bounds on the Fit page, though both may be at 95%."""
    if region.fit is not chosen:
        why = "take the other parameters as known, so they are not the fit's own bounds."
    elif region.df == 2:
        why = (
            "are usually wider than the fit's bounds at the same level. The region must hold both "
            "true values at once, while bounds hold one at a time."
        )
    else:
        why = (
            "are each parameter's profile bounds. The fit's own differ if they are "
            "calibrated for few failures, or have another method, side or level."
        )
    return Text(f"These ranges {why}")


def _ways_out(shape: Outline, names: Sequence[str]) -> list[str]:
    ways = []
    for name in names:
        words = [w for up, w in enumerate(("smaller", "larger")) if shape.runs_off(name, bool(up))]
        if words:
            ways.append(f"{' or '.join(words)} {name}")
    return ways


def cautions(fitted: Fit, shape: Outline) -> Iterator[Notice]:
    if fitted.status == "limit":
        yield Notice(
            Note(
                "limit",
                "The likelihood rises toward a limit outside this family, so there is no estimate "
                "to mark. The region shows which values come close to that limit.",
            )
        )
    if fitted.data.failures < FEW_FAILURES:
        yield Notice(
            Note(
                "few_failures",
                "With so few failures the χ² level is rough, and the region is likely too small. "
                "Calibrated bounds on one parameter can reach beyond it.",
            )
        )
    if fitted.pinned:
        held = formatting.assigned((name, fitted.params[name]) for name in fitted.pinned)
        yield Notice(
            Note(
                "unbounded",
                f"The whole model has only a spike, so this is the sub-model with {held}.",
            )
        )
    if shape.arcs(Edge.UNKNOWN):
        spike = next(iter(fitted.model.family.spikes), None)
        cause = f": {spike.explanation}" if spike else ""
        yield Notice(
            Note(
                "unknown_edge",
                f"Past the dotted red edge the other parameters have no proper maximum{cause}. "
                "Values there are not ruled out. Hold the other parameters to close the region.",
            )
        )
    bounds = [
        f"{side.name} = {_bound_text(fitted, side)}"
        for side in shape.sides
        if side.edge is Edge.BOUND
    ]
    if bounds:
        yield Notice(
            Note(
                "cut_by_bound",
                f"The region is cut at {formatting.listed(bounds)}, which the data do not rule "
                "out. Near a bound, the χ² level is only approximate.",
            ),
            "info",
        )


def _bound_text(fitted: Fit, side: Side) -> str:
    if not side.is_upper:
        return "0"
    return "1" if fitted.model.parameter(side.name).is_probability else "the first failure"


def treatment(chosen: Fit, basis: Fit, shown: Sequence[str]) -> str:
    """What became of the parameters that are not on an axis."""
    profiled = [name for name in basis.free if name not in (*shown, *basis.pinned)]
    known = formatting.assigned(basis.fixed.items())
    said = [f"Profiled out: {formatting.listed(profiled)}."] if profiled else []
    if known:
        said.append(f"Taken as known: {known}.")
    if basis is not chosen:
        said.append("That ignores their uncertainty, and the estimate is the best one given them.")
    return " ".join(said)
