"""A Weibull whose shape is known, which bounds life even when nothing has failed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, logsumexp

from weibull_core import formatting
from weibull_core.data import plans
from weibull_core.data.checks import check_level
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import FitError
from weibull_core.models.distribution import Distribution
from weibull_core.models.registry import MODELS
from weibull_core.models.special import log1mexp
from weibull_core.notes import Note


@dataclass(frozen=True, eq=False, repr=False)
class Weibayes(Displayed):
    """Every life and reliability of `lower` is a one-sided lower bound at `level`.

    `estimate` is the maximum likelihood fit, or None if nothing failed.
    """

    lower: Distribution
    estimate: Distribution | None
    level: float
    notes: tuple[Note, ...] = ()

    def _headline(self) -> str:
        scale, shape = self.lower.formatted_params().values()
        level = formatting.percent(self.level)
        return f"with shape {shape}, the scale is at least {scale} at {level} confidence"

    def _tables(self) -> list[Table]:
        rows = {
            name: {"scale": life.params["scale"], "B10 life": life.ppf(0.1), "mean": life.mean()}
            for name, life in (("estimate", self.estimate), ("lower bound", self.lower))
            if life is not None
        }
        return [pd.DataFrame.from_dict(rows, orient="index")]


def weibayes(data: LifeData, shape: float, level: float = 0.95) -> Weibayes:
    """A lower bound on a Weibull of known shape, even when nothing has failed.

    t**shape is exponential, so the bound on its mean is from χ². That has 2r degrees of freedom if
    the r-th failure ended the test, and 2r + 2 otherwise.

    Parameters
    ----------
    data
        Life data with no interval rows.
    shape
        The shape, taken as known.
    level
        The one-sided confidence level.

    Examples
    --------
    >>> import weibull_core as wc
    >>> survivors = wc.LifeData([1000], [float("inf")], count=[20])
    >>> wc.weibayes(survivors, shape=2)
    Weibayes(with shape 2, the scale is at least 2,584 at 95% confidence)
    """
    check_life_data(data)
    model = MODELS["weibull"]
    log_shape = model.parameter("shape").coordinate(shape)
    check_level(level)
    if data.has_intervals:
        raise FitError(
            "The Weibayes bound needs exact failure times. For failures within intervals, fit a "
            "Weibull with the shape fixed, and use its likelihood bounds."
        )
    watched = (data.count > 0) & (data.lower > data.entry)
    if not watched.any():
        raise FitError("No unit has run for any time yet, so there is no bound. Check the times.")
    shape = float(shape)
    with np.errstate(all="ignore"):
        log_end, log_entry = np.log(data.lower[watched]), np.log(data.entry[watched])
        exposures = shape * log_end + log1mexp(shape * (log_end - log_entry))
        log_exposure = logsumexp(exposures, b=data.count[watched])

    def expecting(failures: float) -> Distribution:
        log_scale = (log_exposure - np.log(failures)) / shape
        return Distribution(model, np.array([log_scale, log_shape]), {"shape": shape})

    most = gammaincinv(data.failures + (not _ended_by_failure(data)), level)
    return Weibayes(expecting(most), expecting(data.failures) if data.failures else None, level)


def _ended_by_failure(data: LifeData) -> bool:
    if isinstance(data.plan, plans.TypeI | plans.Renewal) or not data.failures:
        return False
    return isinstance(data.plan, plans.TypeII | plans.ProgressiveTypeII) or not data.running
