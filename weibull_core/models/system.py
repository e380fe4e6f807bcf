"""A system whose failures are each put down to a mode: a series of one model for each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, log_expit, logsumexp

from weibull_core.arrays import Floats, Mask
from weibull_core.errors import DataError
from weibull_core.models.axes import Point
from weibull_core.models.component import Component, Composed, by_name
from weibull_core.models.family import Failures, Guess, RowCurves, Spike
from weibull_core.models.model import Model
from weibull_core.models.series import Series

# The design of a row that is running, or whose failure could be of any mode.
_ANY_MODE = -1

# Tanh-sinh nodes within an interval, which follow a density that is infinite at age 0.
_STEPS = np.arange(-56, 37) / 12
_LOG_ODDS = np.pi * np.sinh(_STEPS)
_LOG_WEIGHTS = log_expit(_LOG_ODDS) + log_expit(-_LOG_ODDS) + np.log(np.cosh(_STEPS))


@dataclass(frozen=True, eq=False)
class SystemFamily(Composed):
    """Its curve is of the modes in `components`. Its likelihood is of all the `modes`."""

    modes: tuple[Component, ...] = field(default=(), kw_only=True)


def _densities(series: Series, log_t: Floats, columns: Sequence[Floats]) -> Floats:
    each = series.log_cause_densities(log_t, by_name(series.parameters, columns))
    return np.stack(np.broadcast_arrays(*each))


def log_shares(
    series: Series, log_lower: Floats, log_upper: Floats, columns: Sequence[Floats]
) -> Floats:
    """For each mode (the first axis), ln of its share of the failures within each interval."""
    ratio = np.exp(log_lower - log_upper)[..., None]
    log_t = log_upper[..., None] + np.log(ratio + (1 - ratio) * expit(_LOG_ODDS))
    densities = _densities(series, log_t, [np.asarray(column)[..., None] for column in columns])
    chances = logsumexp(densities + _LOG_WEIGHTS, axis=-1)
    return chances - np.logaddexp.reduce(chances)


class _ModeCurves:
    """The likelihood of rows whose design is the number of their mode."""

    def __init__(self, series: Series) -> None:
        self.series = series

    def design(self, columns: Mapping[str, Any]) -> Floats:
        if "mode" not in columns:
            raise DataError("The data have no failure modes. Choose the column that names them.")
        labels = pd.Index([mode.label for mode in self.series.components])
        return labels.get_indexer(columns["mode"]).astype(float)[:, None]

    def log_sf(self, log_t: Floats, design: Floats, *columns: Floats) -> Floats:
        return self.series.log_sf(log_t, *columns)

    def log_pdf(self, log_t: Floats, design: Floats, *columns: Floats) -> Floats:
        return self._own(_densities(self.series, log_t, columns), design[..., 0])

    def log_share(
        self, log_lower: Floats, log_upper: Floats, design: Floats, *columns: Floats
    ) -> Floats:
        return self._own(log_shares(self.series, log_lower, log_upper, columns), design[..., 0])

    @staticmethod
    def _own(by_mode: Floats, mode: Floats) -> Floats:
        own = np.logaddexp.reduce(by_mode) if (mode == _ANY_MODE).any() else by_mode[0]
        for number, values in enumerate(by_mode):
            own = np.where(mode == number, values, own)
        return own


def system_family(models: Mapping[str, Model], acting: tuple[str, ...]) -> SystemFamily:
    """The system of the modes in `models`, with the curve that the `acting` ones alone give.

    A parameter is named as in "shape[Surge]". If one mode of several acts, its own stay plain.
    """
    for label, model in models.items():
        if reason := objection_to(model):
            raise DataError(
                f"The {model.title} model cannot serve for the mode “{label}”: {reason}. "
                "Choose another, such as the Weibull or the lognormal."
            )
    alone = acting[0] if len(acting) == 1 < len(models) else None
    modes = tuple(
        Component(model, label, "" if label == alone else f"[{label}]", number)
        for number, (label, model) in enumerate(models.items(), 1)
    )
    parameters = tuple(parameter for mode in modes for parameter in mode.parameters)
    components = tuple(mode for mode in modes if mode.label in acting)
    curve, rows = Series(components, parameters), _ModeCurves(Series(modes, parameters))
    titles = {mode.model.title for mode in components}
    return SystemFamily(
        name="system",
        title=f"{titles.pop()} system" if len(titles) == 1 else "Mixed system",
        formula="S(t) = " + "·".join(f"S{mode.subscript}(t)" for mode in components),
        latex="S(t) = " + r"\,".join(f"S_{{{mode.number}}}(t)" for mode in components),
        parameters=parameters,
        components=components,
        modes=modes,
        log_pdf=curve.log_pdf,
        log_sf=curve.log_sf,
        log_never=curve.log_never,
        log_quantile=curve.log_quantile,
        start=partial(_start, modes),
        axes=tuple(axes for mode in modes for axes in mode.axes),
        spikes=tuple(
            replace(spike, present=_among_own_failures(spike, number))
            for number, mode in enumerate(modes)
            for spike in mode.spikes
        ),
        row_curves=RowCurves(
            rows.design, rows.log_pdf, rows.log_sf, rows.log_share, len(acting) == len(models)
        ),
        recipe=partial(system_family, dict(models), acting),
    )


def objection_to(model: Model) -> str:
    """Why a model cannot describe one mode of a system, if it cannot."""
    if model.family.is_shifted:
        return "the system has one time origin, which a mode cannot shift"
    if model.family.population is not None:
        return "it describes how whole units were sampled"
    return "" if model.family.row_curves is None else "it needs columns of its own"


def _among_own_failures(spike: Spike, number: int) -> Callable[[Point, Failures], Mask]:
    def present(point: Point, failures: Failures) -> Mask:
        assert failures.design is not None
        own = np.isin(failures.design[:, 0], (number, _ANY_MODE))
        return spike.present(point, failures.where(own))

    return present


def _start(modes: tuple[Component, ...], guess: Guess, scanned: Point) -> Point:
    """Each mode takes an equal share of the single Weibull's hazard."""
    later = np.log(len(modes)) * np.exp(-guess.log_shape)
    guess = guess._replace(log_scale=guess.log_scale + later)
    point: Point = {}
    for mode in modes:
        family = mode.model.family
        middle = {
            name: np.array(nodes[len(nodes) // 2]) for name, nodes in family.scan(guess).items()
        }
        middle |= {name: np.array(value) for name, value in mode.model.pinned.items()}
        point |= mode.composed(family.start(guess, middle) | middle)
    return point
