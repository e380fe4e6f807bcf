"""A small stand-in for a large data set, with nearly the same likelihood."""

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.data.tally import Rows, Tally

_MOST_DESIGNS, _SAMPLED = 64, 1000


def compress(tally: Tally, bins: int) -> Tally:
    """Merge neighbouring rows into about `bins` failures, and fewer rows of the other kinds.

    The first and last rows stay as they are, since spikes, limits and the location hang on them.
    Gives the same object if there is little to gain.
    """
    # Survival is a far smoother function of age than the density.
    sizes = bins, bins // 4, bins // 2, bins // 4
    pooled = [pool(kind, size) for kind, size in zip(tally.kinds, sizes, strict=True)]
    is_same = all(new is old for new, old in zip(pooled, tally.kinds, strict=True))
    return tally if is_same else Tally(*pooled)


def pool(block: Rows, bins: int) -> Rows:
    """One data set's sorted rows, merged into about `bins`."""
    if block.rows <= 1.5 * bins:
        return block
    if block.design is not None:
        return _pool_by_design(block, bins)
    time, count = block.time[0], block.count[0]
    if block.upper is None:
        return Rows.merged(*_paired(_bin_of(time, count, max(bins // 2, 3)), count, time))
    upper = block.upper[0]
    from_zero = time == 0
    # Intervals are pooled by where they end, and by the order of magnitude of their width.
    width = np.round(np.log(np.log(upper / np.where(from_zero, upper * 1e-300, time))))
    cell = _bin_of(upper, count, bins) * 200 + (width.astype(np.intp) + 100)
    _, cell = np.unique(cell, return_inverse=True)
    high, total = _pooled(cell, count, upper)
    with np.errstate(divide="ignore"):
        low, _ = _pooled(cell, count, time)
    return Rows.merged(low, total, high)


def _pool_by_design(block: Rows, bins: int) -> Rows:
    """Only rows of the same mode or stress may merge, so many different ones stay as they are."""
    assert block.design is not None
    if any(len(np.unique(column[:_SAMPLED])) > _MOST_DESIGNS for column in block.design[0].T):
        return block
    designs, which = np.unique(block.design[0], axis=0, return_inverse=True)
    if len(designs) > _MOST_DESIGNS:
        return block
    plain = Rows(block.time, block.count, block.upper)
    parts = [pool(plain.take(np.s_[:, which == each]), bins) for each in range(len(designs))]
    if sum(part.rows for part in parts) == block.rows:
        return block
    uppers = [part.upper[0] for part in parts if part.upper is not None]
    return Rows.merged(
        np.concatenate([part.time[0] for part in parts]),
        np.concatenate([part.count[0] for part in parts]),
        np.concatenate(uppers) if uppers else None,
        np.repeat(designs, [part.rows for part in parts], axis=0),
    )


def _bin_of(time: Floats, count: Floats, bins: int) -> Indices:
    """Bins for sorted times, which narrow toward both ends and never span a wide gap."""
    rank = np.arange(len(time)) + 0.5
    by_log_odds = np.log(rank / (len(time) - rank))
    log_time = np.log(time)
    position = np.zeros(len(time))
    for measure, share in ((by_log_odds, 0.4), (count.cumsum(), 0.4), (log_time, 0.2)):
        position += share * (measure - measure[0]) / max(measure[-1] - measure[0], 1e-300)
    starts_bin = np.diff(np.floor(position * bins), prepend=-1) > 0
    ends = min(max(bins // 6, 1), 4)
    starts_bin[: ends + 1] = starts_bin[-ends:] = True
    return starts_bin.cumsum() - 1


def _pooled(cell: Indices, count: Floats, time: Floats) -> tuple[Floats, Floats]:
    """Each cell's geometric mean time, exact for a cell of one time, and its count."""
    total = np.bincount(cell, count).astype(float)
    largest = np.zeros(len(total))
    np.maximum.at(largest, cell, time)
    ratio = np.divide(time, largest[cell], out=np.ones(len(time)), where=time > 0)
    return largest * np.exp(np.bincount(cell, count * np.log(ratio)) / total), total


def _paired(cell: Indices, count: Floats, time: Floats) -> tuple[Floats, Floats]:
    """Two rows for each cell, with its count and its mean, variance and skewness of ln t.

    This is Gaussian quadrature: the error falls as the fourth power of a cell's width.
    """
    centre, total = _pooled(cell, count, time)
    offset = np.log(time / centre[cell])
    variance = np.bincount(cell, count * offset**2) / total
    wide = variance > 1e-24
    third = np.bincount(cell, count * offset**2 * offset)[wide] / total[wide]
    lean = third / variance[wide] / 2
    reach = np.sqrt(variance[wide] + lean**2)
    above = (1 - lean / reach) / 2
    times = [centre[~wide], *(centre[wide] * np.exp(lean + sign * reach) for sign in (1, -1))]
    counts = [total[~wide], total[wide] * above, total[wide] * (1 - above)]
    return np.concatenate(times).clip(time[0], time[-1]), np.concatenate(counts)
