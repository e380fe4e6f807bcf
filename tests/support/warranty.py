"""Warranty tables from a known truth."""

import numpy as np
import pandas as pd

import weibull_core as wc


def returns_by_age(rng, shipped, months, scale, shape, factors=1.0):
    """Each shipment's failures in each of its first months, with hazards times `factors`."""
    hazard = np.multiply.outer(
        factors * np.ones(len(shipped)), (np.arange(months + 1) / scale) ** shape
    )
    chances = -np.diff(np.exp(-hazard), append=0)
    return rng.multinomial(shipped, chances)[:, :-1]


def frame(shipped, by_age, months=None, warranty=None, first="2020-01"):
    """A row for each month's shipments, and a column for each calendar month after the first."""
    months = months or len(shipped)
    names = pd.period_range(first, periods=months + 1, freq="M").astype(str)
    cells = np.full((len(shipped), months), np.nan)
    for row, counts in enumerate(by_age):
        seen = min(months - row, warranty or months)
        cells[row, row : row + seen] = counts[:seen]
    table = pd.DataFrame(cells, columns=names[1:])
    return pd.concat(
        [pd.DataFrame({"Month": names[: len(shipped)], "Shipped": shipped}), table], axis=1
    )


def simulated(seed, months=12, size=1000, scale=100, shape=1.5, warranty=None, factors=1.0):
    rng = np.random.default_rng(seed)
    shipped = rng.integers(size * 0.7, size * 1.3, months)
    by_age = returns_by_age(rng, shipped, months, scale, shape, factors)
    return wc.read(frame(shipped, by_age, warranty=warranty), returns_are="separate")
