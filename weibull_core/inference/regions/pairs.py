"""The region of a pair of parameters, and the checks on what is asked for."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import chdtri

from weibull_core import formatting
from weibull_core.data.checks import check_level
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import fit as fit_model
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.regions.axis import Axis, slicing_order
from weibull_core.inference.regions.deviance import DevianceSurface
from weibull_core.inference.regions.result import Region, outline
from weibull_core.inference.regions.sweep import Sweep
from weibull_core.inference.regions.tracing import trace


def region(
    fit: Fit,
    pair: Sequence[str],
    level: float = 0.95,
    *,
    df: int = 2,
    held: Mapping[str, float] | None = None,
) -> Region:
    """The values of two parameters that a likelihood-ratio test does not reject together.

    Parameters
    ----------
    fit
        A maximum likelihood fit.
    pair
        The names of two free parameters.
    level
        The confidence level.
    df
        With 2, the region covers the true pair at `level`. With 1, its shadow on each axis is that
        parameter's profile interval.
    held
        Values of other parameters to take as known. The rest are profiled out.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> wc.region(fit, ("scale", "shape")).closed
    True
    """
    return region_around(None, fit, pair, level, df, held)


@np.errstate(all="ignore")
def region_around(
    inner: Region | None,
    fit: Fit,
    pair: Sequence[str],
    level: float,
    df: int,
    held: Mapping[str, float] | None = None,
) -> Region:
    """As `region`, but an open side is not cut before it has passed a region of a lower level."""
    if df not in (1, 2):
        raise DataError(f"df is {df!r}. Give 2 for a joint region, or 1 to match the intervals.")
    surface = surface_for(fit, pair, 2, level, df, held)
    across, along = (
        Axis(surface.profiler, n) for n in slicing_order(surface.profiler, tuple(pair))
    )
    arcs = [arc.points for loop in outline(inner).loops for arc in loop] if inner else []
    covering = np.vstack(arcs) if arcs else None
    return Region(
        surface.profiler.fit,
        (pair[0], pair[1]),
        level,
        df,
        surface.threshold,
        _outline=trace(Sweep(surface, across, along, covering)),
    )


def surface_for(
    fit: Fit,
    names: Sequence[str],
    count: int,
    level: float,
    df: int,
    held: Mapping[str, float] | None,
) -> DevianceSurface:
    check_fit(fit)
    check_level(level)
    if isinstance(names, str) or len(names) != count or len(set(names)) != count:
        raise DataError(
            f"This region needs {count} different parameters, not {names!r}. "
            f"Choose from: {', '.join(fit.model.names)}."
        )
    for name in names:
        fit.model.index(name)
        if name not in fit.free or name in (held or {}):
            raise FitError(
                f"{name} is held fixed, so it has no region. Free it, or choose another."
            )
    profiler = Profiler(fit)
    if held:
        profiler = Profiler(holding(fit, held))
    if pinned := [name for name in names if name not in profiler.free]:
        raise FitError(
            f"The likelihood has no proper maximum in {formatting.listed(pinned)}, only a spike, "
            "so there is no region around one. Choose other parameters, or a simpler model."
        )
    return DevianceSurface(profiler, float(chdtri(df, 1 - level)))


def holding(fit: Fit, held: Mapping[str, float]) -> Fit:
    """The same fit with more parameters taken as known."""
    fixed = {**fit.fixed, **held}
    return fit_model(fit.data, fit.model, fixed, negative_location=fit.negative_location)
