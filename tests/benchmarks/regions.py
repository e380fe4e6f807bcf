"""The cost of regions against SurPyval: python -m tests.benchmarks.regions"""

from functools import partial
from itertools import combinations

import numpy as np
import surpyval

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table, race


def peer_input(data):
    return data.lower, np.where(data.is_exact, 0, 1), data.count


def two_parameters(name):
    data = wc.example(name)
    ours, theirs = wc.fit(data, "weibull"), surpyval.Weibull.fit(*peer_input(data))
    # SurPyval keeps profile bounds on its model, so each round takes a fresh one.
    times = race(
        {
            "ours": partial(wc.region, ours, ("scale", "shape")),
            "fit": lambda: surpyval.Weibull.fit(*peer_input(data)),
            "both": lambda: surpyval.Weibull.fit(*peer_input(data)).likelihood_contour(),
        }
    )
    extent = np.ptp(wc.region(ours, ("scale", "shape")).curves[0], axis=0)
    assert np.allclose(extent, np.ptp(theirs.likelihood_contour().points, axis=0), rtol=0.01)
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


if __name__ == "__main__":
    print_table(
        ("Weibull region", "Ours", "SurPyval's contour", "Ratio"),
        [two_parameters(name) for name in ("ball_bearings", "generator_fans")],
    )
    print_table(
        ("Model on 50 rows", "Status", "Pair", "Ours", "In SurPyval Weibull fits"),
        [row for m in ("new_generalized_weibull", "beta_weibull") for row in four_parameters(m)],
    )
