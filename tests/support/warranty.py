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


def as_life_data(shipped, by_age, warranty=np.inf):
    """What the table reads as, with numbered months, and without the time that reading takes."""
    rows = []
    for month, size in enumerate(shipped):
        counts = by_age[month][: int(min(len(shipped) - month, warranty))]
        rows += [(age, age + 1, count, month) for age, count in enumerate(counts) if count]
        rows.append((len(counts), np.inf, size - sum(counts), month))
    *columns, months = zip(*rows, strict=True)
    names = [f"period {month + 1}" for month in months]
    return wc.LifeData(*columns, unit="months", in_service=names, batch=names)


def simulated(seed, months=12, size=1000, scale=100, shape=1.5, warranty=np.inf, factors=1.0):
    rng = np.random.default_rng(seed)
    shipped = rng.integers(size * 0.7, size * 1.3, months)
    by_age = returns_by_age(rng, shipped, months, scale, shape, factors)
    return as_life_data(shipped, by_age, warranty)


def dated(seed, units=600, cutoff="2024-12-31", removed=0):
    """An in-service date and a failure date for each unit. Some of the first were removed."""
    rng, end = np.random.default_rng(seed), pd.Timestamp(cutoff)
    start = end - pd.to_timedelta(rng.integers(1, 700, units), "D")
    failed = start + pd.to_timedelta(np.ceil(1200 * rng.weibull(1.5, units)), "D")
    table = pd.DataFrame({"In service": start, "Failed on": failed.where(failed <= end)})
    if removed:
        gone = (failed > end) & (np.arange(units) < removed) & (start < end - pd.Timedelta(days=9))
        table["Last seen"] = (start + (end - start) // 2).floor("D").where(gone, end)
    return table
