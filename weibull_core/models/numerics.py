"""The hazard, quantiles and mean of any family, from its log density and log survival."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from weibull_core.arrays import Floats, Indices, chunks
from weibull_core.models.family import Family
from weibull_core.models.special import NEGLIGIBLE

# Lobatto's nodes include both ends of a panel, so that no knee can hide beside one.
_NODES = np.concatenate([[-1], legendre.Legendre.basis(19).deriv().roots(), [1]])
_TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(_NODES, 19))
# A panel is cut up while its last two coefficients are this much of the whole integral. A smooth
# panel's error is then far smaller still.
_ROUGH, _PIECES, _MOST_CUTS = 1e-8, 4, 16
# Panels end where the cumulative hazard has grown by these amounts, so they follow the mass.
_PANEL_ENDS = np.array(
    [1e-13, 1e-8, 1e-5, 1e-3, 0.01, 0.05, 0.15, 0.4, 0.8, 1.4, 2.4, 4, 7, 12, 22, 45, 100, 250, 590]
)
_HEAVY_TAIL_ENDS = np.concatenate([_PANEL_ENDS, np.geomspace(1500, 1e8, 13)])


def log_hazard(family: Family, log_t: Floats, columns: Sequence[Floats]) -> Floats:
    log_sf = family.log_sf(log_t, *columns)
    direct = family.log_pdf(log_t, *columns) - log_sf
    far = log_sf < -1e5
    if not far.any():
        return direct
    # There ln f and ln S share most of their digits, but ln H is nearly straight in ln t.
    step = 1e-4
    for _ in range(2):
        after, before = (family.log_sf(log_t + shift, *columns) for shift in (step, -step))
        slope = np.log(after / before) / (2 * step)
        step = 1e-4 / np.nan_to_num(slope, nan=1e6, posinf=1e6).clip(1)
    by_slope = np.where(log_sf == -np.inf, np.inf, np.log(-log_sf) + np.log(slope) - log_t)
    return np.where(far, by_slope, direct)


def log_quantile(family: Family, log_h: Floats, columns: Sequence[Floats]) -> Floats:
    """ln of the age at which ln H reaches `log_h`."""
    shape = np.broadcast_shapes(np.shape(log_h), *(np.shape(column) for column in columns))
    closed_form = np.nan if family.log_quantile is None else family.log_quantile(log_h, *columns)
    log_t = np.where(np.isfinite(log_h), closed_form, log_h) + np.zeros(shape)
    unknown = np.isnan(log_t) & ~np.isnan(log_h)
    if not unknown.any():
        return log_t
    log_t = np.array(log_t)
    wanted, *picked = (np.broadcast_to(array, shape)[unknown] for array in (log_h, *columns))
    # Bisection on asinh(ln t) reaches ages of any size with the same relative accuracy.
    middle = np.zeros(wanted.shape)
    for half_width in 16 * 0.5 ** np.arange(57):
        short = family.log_sf(np.sinh(middle), *picked) > -np.exp(wanted)
        middle += np.where(short, half_width, -half_width)
    is_reached = -np.exp(wanted) > family.log_never(*picked)
    log_t[unknown] = np.where(is_reached, np.sinh(middle), np.inf)
    return log_t


def log_quantile_between(
    curves: Any, log_h: Floats, columns: Sequence[Floats], low: Floats, high: Floats
) -> Floats:
    """As `log_quantile`, by Newton's method inside a bracket. NaN where that is not finite.

    `curves` has `log_pdf` and `log_sf`, as a family does.
    """
    low, high = (np.where(np.isfinite(high - low), end, np.nan) for end in (low, high))
    log_t = (low + high) / 2
    for round_ in range(90):
        log_sf = curves.log_sf(log_t, *columns)
        excess = np.log(-log_sf) - log_h
        low, high = np.where(excess < 0, log_t, low), np.where(excess < 0, high, log_t)
        slope = np.exp(log_t + curves.log_pdf(log_t, *columns) - log_sf) / -log_sf
        newton = log_t - excess / slope
        # A mixture's curve bends both ways, and Newton's steps can circle on it.
        is_safe = (newton >= low) & (newton <= high) & (round_ < 12 or round_ % 2 == 1)
        before, log_t = log_t, np.where(is_safe, newton, (low + high) / 2)
        if not (np.abs(log_t - before) > 1e-13 * (1 + np.abs(log_t))).any():
            break
    return log_t


def mean_residual_life(family: Family, log_age: Floats, columns: Sequence[Floats]) -> Floats:
    """The integral of S from an age onward, over S at that age."""
    arrays = np.broadcast_arrays(log_age, *columns)
    flat = np.stack([array.ravel() for array in arrays])[:, :, None]
    result = np.empty(flat.shape[1])
    for part in chunks(len(result), 64):
        total = _integrate_survival(family, flat[:, part], _PANEL_ENDS)
        heavy = np.isinf(total)
        if heavy.any():
            total[heavy] = _integrate_survival(family, flat[:, part][:, heavy], _HEAVY_TAIL_ENDS)
        result[part] = total
    return result.reshape(arrays[0].shape)


def _integrate_survival(family: Family, rows: Floats, panel_ends: Floats) -> Floats:
    """Infinite where the last panel still matters."""
    log_age, *columns = rows
    spent = np.where(log_age == -np.inf, 0.0, -family.log_sf(log_age, *columns))
    edges = np.maximum(log_quantile(family, np.log(spent + panel_ends), columns), log_age)
    # Work in units of the largest age times its chance, beside which far smaller ages add nothing.
    log_unit = np.max(edges - panel_ends, axis=1, keepdims=True)
    edges = np.maximum(edges, log_unit - 2 * NEGLIGIBLE)

    def integrand(log_t: Floats, owners: Indices) -> Floats:
        log_sf = family.log_sf(log_t, *(column[owners] for column in columns))
        return np.exp(log_t + log_sf + (spent - log_unit)[owners])

    panels = _adaptive_panels(integrand, edges)
    first = np.exp(edges[:, :1] - log_unit) * -np.expm1(log_age - edges[:, :1])
    total = first[:, 0] + panels.sum(axis=1)
    total = np.where(panels[:, -1] > 1e-9 * total, np.inf, np.exp(np.log(total) + log_unit[:, 0]))
    # So far out that H hides the panels' widths in its rounding, the life left is 1/hazard.
    far = spent[:, 0] > 1e7
    return np.where(far, np.exp(-log_hazard(family, log_age, columns))[:, 0], total)


def _adaptive_panels(integrand: Callable[[Floats, Indices], Floats], edges: Floats) -> Floats:
    """The integral between each pair of a row's edges. The integrand is told each panel's row."""
    totals = np.zeros((len(edges), edges.shape[1] - 1))
    owners, panels = np.indices(totals.shape).reshape(2, -1)
    low, width = edges[:, :-1].ravel(), np.diff(edges).ravel()
    for cuts in range(_MOST_CUTS + 1):
        values = integrand(low[:, None] + width[:, None] * (_NODES + 1) / 2, owners)
        area, *roughness = _TO_COEFFICIENTS[[0, -2, -1]] @ values.T * width
        whole = totals.sum(axis=1) + np.bincount(owners, area, len(edges))
        rough = np.abs(roughness).sum(axis=0) > _ROUGH * whole[owners]
        # Where the curve's own rounding is what is rough, no cutting would end.
        rough &= (np.bincount(owners, rough)[owners] < 24) & (cuts < _MOST_CUTS)
        np.add.at(totals, (owners[~rough], panels[~rough]), area[~rough])
        if not rough.any():
            break
        low = (low[rough, None] + width[rough, None] * np.arange(_PIECES) / _PIECES).ravel()
        owners, panels, width = (
            a[rough].repeat(_PIECES) for a in (owners, panels, width / _PIECES)
        )
    return totals
