"""The observed information at a summit, and whether it shows a proper peak."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation import newton
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.space import Space

# A standard error of 300 on a logarithm is a flat ridge by any standard.
_FLATTEST_PEAK = 1e-5


class Curvature(NamedTuple):
    covariance: Floats
    """The inverse information for the free parameters' coordinates. NaN where `peaked` is not."""
    peaked: Mask


@np.errstate(all="ignore")
def curvature(
    likelihood: Likelihood,
    coordinates: Floats,
    free: Sequence[str],
    *,
    datasets: Indices | None = None,
    negative_location: bool = False,
) -> Curvature:
    """Measure each row of `coordinates`, with the parameters that are not `free` held.

    A peak has no slope, and a negative definite Hessian that two sizes of difference step agree
    on. Nothing is patched to make one.
    """
    rows = np.arange(len(coordinates))
    if not free:
        return Curvature(np.empty((len(rows), 0, 0)), np.ones(len(rows), bool))
    numbers = rows if datasets is None else datasets
    space = Space(likelihood, free, coordinates, negative_location)

    def objective(x: Floats, which: Indices) -> Floats:
        return likelihood.rescaled(space.decode(x, which), numbers[which])

    x = space.encode()
    value = objective(x[:, None], rows)[:, 0]
    steps = np.full(x.shape, newton.FIRST_STEP)
    for _ in range(4):
        slope, fine = newton.derivatives(objective, x, value, steps, rows)
        used, steps = steps, 2 * np.nan_to_num(newton.suitable_steps(value, fine), nan=1e-7)
        if (np.abs(np.log(steps / used)) < 0.7).all():
            break
    _, coarse = newton.derivatives(objective, x, value, 2 * used, rows)

    finite = np.asarray(np.isfinite(fine + coarse).all(axis=(1, 2)))
    unit = np.eye(len(free))
    fine, coarse = (np.where(finite[:, None, None], matrix, unit) for matrix in (fine, coarse))
    softest, softest_coarse = np.linalg.eigvalsh(np.stack([fine, coarse]))[:, :, 0]
    peaked = finite & (softest > _FLATTEST_PEAK) & (np.abs(softest_coarse / softest - 1) < 0.3)
    peaked &= ((x > space.limits[0] + 1e-9) & (x < space.limits[1] - 1e-9)).all(axis=1)
    # Richardson's extrapolation removes the leading truncation error.
    inverse = np.linalg.pinv(np.where(peaked[:, None, None], (4 * fine - coarse) / 3, unit), 1e-18)
    remaining = (inverse @ slope[..., None])[..., 0]
    peaked &= (np.abs(remaining).max(axis=1) < 0.05) & ((remaining * slope).sum(axis=1) < 1e-3)
    peaked &= (np.einsum("bii->bi", inverse) > 0).all(axis=1)

    jacobian = _jacobian(space, x, [likelihood.model.index(name) for name in free])
    covariance = jacobian.transpose(0, 2, 1) @ inverse @ jacobian
    covariance = (covariance + covariance.transpose(0, 2, 1)) / 2
    return Curvature(np.where(peaked[:, None, None], covariance, np.nan), peaked)


def _jacobian(space: Space, x: Floats, columns: list[int]) -> Floats:
    """How the coordinates (last axis) change with each search axis."""
    rows, nudges = np.arange(len(x)), 1e-5 * np.eye(x.shape[1])
    ahead, behind = (
        space.coordinates(space.decode(x[:, None] + sign * nudges, rows), rows)[..., columns]
        for sign in (1, -1)
    )
    return (ahead - behind) / 2e-5
