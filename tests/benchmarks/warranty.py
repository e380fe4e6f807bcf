"""How often forecasts of returns miss and batches are flagged, and what a long table costs.

Run `python -m tests.benchmarks.warranty [TABLES]`.
"""

import sys
import time
import tracemalloc

import numpy as np

import weibull_core as wc
from tests.benchmarks.timing import print_table
from tests.support.warranty import as_life_data, frame, returns_by_age
from weibull_core.analysis.warranty import claims
from weibull_core.analysis.warranty.history import History

AHEAD = 3
# Months, units a month, scale, shape and warranty.
TABLES = [
    (6, 1000, 100, 1.5, 36),
    (12, 1000, 100, 1.5, 36),
    (24, 2000, 3000, 0.7, 12),
    (36, 5000, 90, 2.5, 24),
]
FACTORS = 1, 1.5, 2, 3


def drawn(rng, months, size, scale, shape, factors=1.0):
    shipped = rng.integers(0.7 * size, 1.3 * size, months)
    return shipped, returns_by_age(rng, shipped, months, scale, shape, factors)


def next_quarter(rng, months, size, scale, shape, warranty):
    """The interval is that of `forecast_returns`, without the slower search for its cautions."""
    shipped, by_age = drawn(rng, months + AHEAD, size, scale, shape)
    data = as_life_data(shipped[:months], by_age, warranty)
    came = as_life_data(shipped, by_age, warranty).failures - data.failures
    cohorts = History.of(data).in_service(warranty)
    cohorts = cohorts.with_new(shipped[months:], np.arange(AHEAD, dtype=float), warranty)
    found = claims.in_spans(wc.fit(data), cohorts, np.zeros(1), np.full(1, AHEAD), 0.9, 0)
    _, lower, upper = claims.total(found)
    return data.failures, came, came < lower, came > upper


def misses(tables):
    rows = []
    for table in TABLES:
        rng = np.random.default_rng(0)
        seen, came, below, above = np.mean([next_quarter(rng, *table) for _ in range(tables)], 0)
        shares = (f"{share:.1%}" for share in (below, above, below + above))
        rows.append([table[0], table[3], table[4], f"{seen:,.0f}", f"{came:,.0f}", *shares])
    heads = ["Months", "Shape", "Warranty", "Returns so far", "Next quarter"]
    print_table([*heads, "Below", "Above", "Missed"], rows)


def flags(rng, months, size, scale, shape, warranty, factor):
    """Whether any good shipment is flagged, whether the middle one is, and its returns."""
    is_middle = np.arange(months) == months // 2
    shipped, by_age = drawn(rng, months, size, scale, shape, np.where(is_middle, factor, 1))
    found = wc.check_batches(as_life_data(shipped, by_age, warranty)).summary
    flagged = found["flagged"].to_numpy()
    return flagged.any(), flagged[months // 2], found["returned"].iloc[months // 2]


def alarms(tables):
    rows = []
    for table in TABLES:
        rng = np.random.default_rng(1)
        clean, *bad = (
            np.mean([flags(rng, *table, factor) for _ in range(tables)], 0) for factor in FACTORS
        )
        shares = clean[0], *(each[1] for each in bad)
        rows.append([table[0], f"{clean[2]:.0f}", *(f"{share:.1%}" for share in shares)])
    found = (f"Found at {factor} times" for factor in FACTORS[1:])
    print_table(["Months", "Its usual returns", "Clean tables flagged", *found], rows)


def analyse(data):
    fit = wc.fit(data)
    wc.forecast_returns(fit, 12, warranty=60, shipments=1000)
    wc.check_batches(data), wc.back_test(fit)


def cpu_seconds(work, argument):
    start = time.process_time()
    work(argument)
    return time.process_time() - start


def costs():
    rows = []
    for months, size in ((60, 1000), (120, 1000), (120, 10**6), (240, 10**6)):
        table = frame(*drawn(np.random.default_rng(0), months, size, 400, 1.3))
        content = table.to_csv(index=False, float_format="%.0f").encode()

        def read(content):
            return wc.read(content, returns_are="separate")

        reading = np.median([cpu_seconds(read, content) for _ in range(3)])
        analysis = np.median([cpu_seconds(analyse, read(content)) for _ in range(3)])
        data = read(content)
        tracemalloc.start()
        analyse(data)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        times = f"{reading:.2f} s", f"{analysis:.2f} s", f"{analysis / reading:.1f}"
        rows.append([months, f"{size:,}", f"{len(data):,}", *times, f"{peak / 1e6:.0f} MB"])
    print_table(["Months", "Units a month", "Rows", "Reading", "Analysis", "Ratio", "Peak"], rows)


def main(tables="1000"):
    misses(int(tables))
    alarms(int(tables) // 2)
    costs()


if __name__ == "__main__":
    main(*sys.argv[1:])
