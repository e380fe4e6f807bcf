"""Does a user who follows Compare end up right? `python -m tests.benchmarks.advice [SAMPLES]`

Each sample goes through `compare_models` with every model, and then takes the default bounds.
"""

import sys

import numpy as np

import weibull_core as wc
from tests.benchmarks.timing import print_table
from weibull_core.notes import codes


def weibull(shape):
    return wc.distribution("weibull", scale=1000, shape=shape)


LIMITED = wc.distribution("limited_weibull", scale=300, shape=2, fraction=0.05)
MIXTURE = wc.distribution(
    "weibull_mixture", scale1=100, shape1=2, scale2=1500, shape2=4, fraction=0.15
)
COMPETING = wc.distribution("competing_weibull", scale1=20_000, shape1=0.7, scale2=1200, shape2=5)
# The truth, the units, and the age to which they are seen.
WEIBULL_DESIGNS = {
    "12 units, shape 1.5, all fail": (weibull(1.5), 12, np.inf),
    "30 units, shape 2.5, half fail": (weibull(2.5), 30, 864),
    "50 units, shape 3.5, all fail": (weibull(3.5), 50, np.inf),
    "1,000 units, shape 1.3, 5% fail": (weibull(1.3), 1000, 102),
}
OTHER_DESIGNS = {
    "Limited, 2,000 units seen to 600": (LIMITED, 2000, 600),
    "Limited, seen to 400": (LIMITED, 2000, 400),
    "Mixture, 400 units seen to 1,300": (MIXTURE, 400, 1300),
    "Competing, 400 units seen to 1,000": (COMPETING, 400, 1000),
    "Lognormal, 200 units, 90% fail": (wc.distribution("lognormal", mu=6, sigma=0.8), 200, 1125),
}


def comparisons(truth, units, end, samples):
    rng = np.random.default_rng(units)
    for _ in range(samples):
        lives = truth.rvs(units, rng)
        yield wc.compare_models(
            wc.LifeData(np.minimum(lives, end), np.where(lives > end, np.inf, lives))
        )


def is_cautioned(fit):
    return "misfit" in codes(wc.cautions(fit))


def true_weibull(truth, units, end, samples):
    outcomes = []
    for found in comparisons(truth, units, end, samples):
        best = found.recommended
        lower, upper = wc.interval(best, wc.BLife(1), method="auto")
        is_held = lower <= truth.ppf(0.01) <= upper
        outcomes.append(
            [best.model.name == "weibull", is_held, is_cautioned(found.fits["weibull"])]
        )
    return [f"{share:.1%}" for share in np.mean(outcomes, axis=0)]


def other_truth(truth, units, end, samples):
    def chance(life):
        return 1 - life.sf(1.3 * end) / life.sf(end)

    outcomes, ratios = [], []
    for found in comparisons(truth, units, end, samples):
        best, plain = found.recommended, found.fits["weibull"]
        is_picked = best.model.name == truth.model.name
        notes = () if is_picked else wc.forecast(plain, 0.3 * end).notes
        is_warned = best is not plain or bool(codes(notes) & {"misfit", "other_answer"})
        outcomes.append([is_picked, is_warned])
        ratios.append([chance(fit.distribution) / chance(truth) for fit in (best, plain)])
    shares = [f"{share:.1%}" for share in np.mean(outcomes, axis=0)]
    return shares + [f"{ratio:.2f}" for ratio in np.median(ratios, axis=0)]


def main(samples=300):
    rows = [[name, *true_weibull(*design, samples)] for name, design in WEIBULL_DESIGNS.items()]
    print_table(["True Weibull", "Kept", "B1 bounds hold the truth", "False misfit cautions"], rows)
    rows = [[name, *other_truth(*design, samples)] for name, design in OTHER_DESIGNS.items()]
    columns = ["Picked", "Weibull replaced or warned of", "Forecast ÷ truth", "The Weibull's"]
    print_table(["Truth", *columns], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
