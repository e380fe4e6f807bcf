"""Statistics of replicates, each with its simulation error. Callers silence NumPy's warnings."""

import math

import numpy as np

from weibull_core.arrays import Floats, Mask


def mean(values: Floats) -> tuple[float, float]:
    count = len(values)
    error = float(values.std(ddof=1)) / math.sqrt(count) if count > 1 else math.nan
    return float(values.mean()) if count else math.nan, error


def share(hits: Mask) -> tuple[float, float]:
    return mean(hits.astype(float))


def accuracy(values: Floats, truth: float) -> dict[str, float]:
    """How near some estimates come. Nothing is relative to a truth of zero."""
    size = abs(truth) or math.nan
    # In units of the truth, the squares of a tiny or huge parameter stay within range.
    unit = np.float64(abs(truth) or 1.0)
    errors = (values - truth) / unit
    (bias, bias_se), (mse, mse_se) = mean(errors), mean(errors**2)
    variance, variance_se = (matrix[0, 0] for matrix in covariance(errors[:, None]))
    ratio, root = unit / size, np.sqrt(np.float64(mse))
    return {
        "truth": truth,
        "used": len(values),
        "mean": truth + bias * unit,
        "median": float(np.median(values)) if len(values) else math.nan,
        "bias": bias * unit,
        "bias_se": bias_se * unit,
        "relative_bias": bias * ratio,
        "relative_bias_se": bias_se * ratio,
        "variance": variance * unit**2,
        "variance_se": variance_se * unit**2,
        "mse": mse * unit**2,
        "mse_se": mse_se * unit**2,
        "relative_mse": mse * ratio,
        "relative_mse_se": mse_se * ratio,
        "relative_rmse": root * ratio,
        "relative_rmse_se": mse_se / (2 * root) * ratio if mse else 0.0,
    }


def covariance(values: Floats) -> tuple[Floats, Floats]:
    """The covariance matrix of the columns, and its error."""
    count, width = values.shape
    if count < 2:
        return np.full((width, width), np.nan), np.full((width, width), np.nan)
    centred = values - values.mean(axis=0)
    products = centred[:, :, None] * centred[:, None, :] * count / (count - 1)
    return products.mean(axis=0), products.std(axis=0, ddof=1) / math.sqrt(count)


def inverse_of_mean(matrices: Floats) -> tuple[Floats, Floats]:
    """The inverse of the mean of some matrices, and its error; NaN unless positive definite."""
    missing = np.full(matrices.shape[1:], np.nan)
    if len(matrices) < 2:
        return missing, missing
    average = matrices.mean(axis=0)
    scale = np.outer(*[np.sqrt(np.diag(average))] * 2)
    if not np.isfinite(average / scale).all() or np.linalg.eigvalsh(average / scale)[0] < 1e-10:
        return missing, missing
    inverse = np.linalg.inv(average / scale) / scale
    return inverse, (inverse @ matrices @ inverse).std(axis=0, ddof=1) / math.sqrt(len(matrices))


def is_ruled_by_outliers(errors: Floats) -> bool:
    """Whether one replicate in a hundred makes up over a third of the squared error."""
    if len(errors) < 100:
        return False
    squares = np.sort((errors / np.abs(errors).max()) ** 2)
    return bool(
        np.isinf(errors).any() or squares[-(len(errors) // 100) :].sum() > squares.sum() / 3
    )
