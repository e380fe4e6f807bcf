"""Totals among the rows of a warranty table, which would pass for one more shipment."""

import numpy as np

from weibull_core.reading import vocabulary
from weibull_core.reading.findings import rows_named
from weibull_core.reading.job import Job
from weibull_core.reading.pool import Pool
from weibull_core.reading.recognition.shipments import SHIPPED, TOTALS
from weibull_core.reading.warranty.labels import QUANTITIES, period_of

_FEWEST_SUMS = 3


def is_total(label: str) -> bool:
    words = set(vocabulary.words(label))
    return bool(words & TOTALS and not words & (SHIPPED | QUANTITIES) and not period_of(label))


def without_totals(job: Job, pool: Pool) -> Pool:
    """A row is a total if it alone is called so, or if it is outermost and sums the rest."""
    codes, labels = job.table.columns[0].encoded
    found = (np.array([is_total(label) for label in labels]) & (np.bincount(codes) == 1))[codes]
    counts = [each.numbers for each in pool.profiles.values() if each.is_numeric]
    if counts and len(codes) > 2:
        block = np.nan_to_num(np.column_stack(counts))
        block[found] = 0
        for row in (0, -1):
            sums = (2 * block[row] == block.sum(axis=0)) & (block[row] > 0)
            # One column may hold rates.
            is_sum = sums.sum() >= max(block.any(axis=0).sum() - 1, _FEWEST_SUMS)
            is_dated = period_of(labels[codes[row]]) is not None
            found[row] |= is_sum and not is_dated
    if not found.any() or found.all():
        return pool
    job.findings.assume(f"Left out as totals: {rows_named(job.table.rows[found]).lower()}.")
    job.table = job.table.keep(~found)
    return Pool(job)
