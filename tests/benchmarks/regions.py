"""The cost of regions against SurPyval: python -m tests.benchmarks.regions"""

import time
from functools import partial
from itertools import combinations
from unittest.mock import patch

import numpy as np
import surpyval

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table, race


def peer_input(data):
    return data.lower, np.where(data.is_exact, 0, 1), data.count


def two_parameters(name):
    data = wc.example(name)
    peer_fit = partial(surpyval.Weibull.fit, *peer_input(data))
    rivals = {
        "ours": partial(wc.region, wc.fit(data, "weibull"), ("scale", "shape")),
        "fit": peer_fit,
        # A fresh model each round, so that nothing it may remember is reused.
        "both": lambda: peer_fit().likelihood_contour(),
    }
    times = race(rivals, least_rounds=2)
    peer = times["both"] - times["fit"]
    return name, milliseconds(times["ours"]), milliseconds(peer), f"{times['ours'] / peer:.2f}"


def four_parameters(model):
    data = wc.example("aarset_devices")
    fitted = wc.fit(data, model)
    pairs = list(combinations(fitted.free, 2))
    rivals = {pair: partial(wc.region, fitted, pair) for pair in pairs}
    times = race(rivals | {"fit": lambda: surpyval.Weibull.fit(*peer_input(data))}, least_rounds=2)
    for pair in pairs:
        ratio = f"{times[pair] / times['fit']:.0f}"
        yield model, fitted.status, ", ".join(pair), milliseconds(times[pair]), ratio


# Processor time, since a busy machine interrupts a long region more surely than a short fit.
@patch("time.perf_counter", time.process_time)
def main():
    print_table(
        ("Weibull region", "Ours", "SurPyval's contour", "Ratio"),
        [two_parameters("ball_bearings")],
    )
    print_table(
        ("Model on 50 rows", "Status", "Pair", "Ours", "In SurPyval Weibull fits"),
        [row for m in ("new_generalized_weibull", "beta_weibull") for row in four_parameters(m)],
    )


if __name__ == "__main__":
    main()
