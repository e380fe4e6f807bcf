"""Estimates with the bounds and remarks that the dashboard gives them, as one table."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from weibull_core.analysis.advice.cautions import about_other_answer
from weibull_core.analysis.predicting.extrapolation import about_target
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import as_maximum_likelihood
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference.intervals import Side, bounds, calibration_notes, check_choices
from weibull_core.inference.targets import Along, BLife, ParameterValue, Target, as_target

_COLUMNS = ["estimate", "lower", "upper", "method", "note"]


def estimate(
    fit: Fit,
    targets: str | Target | Iterable[str | Target] | None = None,
    level: float = 0.95,
    method: str = "auto",
    *,
    side: Side = "both",
    seed: int = 0,
) -> pd.DataFrame:
    """A row for each target: its `estimate`, `lower` and `upper` bounds, `method` and `note`.

    The note says why a row has no bounds, or how far it leaves the data behind. See `cautions` for
    the doubts about the fit as a whole.

    Parameters
    ----------
    fit
        Any fit. Bounds belong to the maximum likelihood fit of the same model.
    targets
        Names of parameters, or targets such as `BLife(10)`. By default, the parameters and the B10
        life. A target may hold an array of times or percentages; the column `at` then has them.
    level
        The confidence level.
    method
        As for `interval`. "auto" is the dashboard's: calibrated for few failures, else profile.
    side
        "both", "lower" or "upper".
    seed
        Of the simulation behind calibrated bounds.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> wc.estimate(fit)["method"].to_dict()
    {'scale': 'calibrated', 'shape': 'calibrated', 'B10 life': 'calibrated'}
    >>> band = wc.estimate(fit, wc.Reliability([2000, 8000]), method="profile")
    >>> band[["at", "estimate", "lower", "upper"]].to_numpy().round(2).tolist()
    [[2000.0, 0.94, 0.87, 0.97], [8000.0, 0.75, 0.61, 0.86]]
    """
    check_fit(fit)
    check_choices(level, method, side)
    if targets is None:
        targets = [*fit.params, BLife(10)]
    asked = (
        list(targets)
        if isinstance(targets, Iterable) and not isinstance(targets, str)
        else [targets]
    )
    try:
        maximum: Fit | str = as_maximum_likelihood(fit)
    except FitError as error:
        maximum = str(error)
    options = {"level": level, "method": method, "side": side, "seed": seed}
    rows = [row for target in asked for row in _rows(fit, maximum, target, options)]
    has_arrays = any(isinstance(target, Target) and target.is_array for target in asked)
    table = pd.DataFrame(rows, columns=["target", *_COLUMNS, "at"]).set_index("target")
    return table if has_arrays else table[_COLUMNS]


def _rows(
    fit: Fit, maximum: Fit | str, asked: Any, options: dict[str, Any]
) -> list[dict[str, Any]]:
    each = asked.each() if isinstance(asked, Target) else [as_target(asked, fit.model)]
    first, along = each[0], [target.argument for target in each]
    lower = upper = np.full(len(each), np.nan)
    used, said = "", []
    if isinstance(maximum, str):
        said.append(f"Bounds belong to a maximum likelihood fit. {maximum}")
    else:
        try:
            found = bounds(maximum, first, along, **options)
        except FitError as error:
            said.append(str(error))
        else:
            lower, upper, used = found.lower, found.upper, found.method
            if options["method"] == "auto" and used != "calibrated":
                said += calibration_notes(maximum)
            if maximum is not fit:
                said.append("The bounds are those of the maximum likelihood fit.")
    return [
        {
            "target": target.label(fit.data.unit),
            "estimate": _value(fit, target),
            "lower": low,
            "upper": high,
            "method": used,
            "note": " ".join([*said, *_remarks(fit, target)]),
            "at": target.argument if isinstance(target, Along) else math.nan,
        }
        for target, low, high in zip(each, lower, upper, strict=True)
    ]


def _value(fit: Fit, target: Target) -> float:
    if isinstance(target, ParameterValue):
        return fit.distribution.params[target.name]
    return float(target.value(fit.distribution))


def _remarks(fit: Fit, target: Target) -> list[str]:
    if isinstance(target, ParameterValue):
        return []
    beyond = about_target(fit, target)
    return [*([f"{beyond}."] if beyond else []), *about_other_answer(fit, target)]
