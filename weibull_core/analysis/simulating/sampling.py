"""Samples from a known distribution, and test plans by scheme, size and censoring level."""

from __future__ import annotations

import math

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.checks import whole_number
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError
from weibull_core.formatting import percent
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share

SCHEMES = {
    "complete": "Complete",
    "type_i": "Type I without replacement",
    "renewal": "Type I with replacement",
    "type_ii": "Type II",
    "progressive": "Progressive Type II",
    "grouped": "Grouped",
}
STOPPED_BY_TIME = ("type_i", "renewal", "grouped")
MOST_LIFETIMES, MOST_INSPECTIONS = 1_000_000, 1000
# A progressive test passes over every unit at every failure.
_MOST_PROGRESSIVE = 20_000
# Stands for the life of a unit that never fails, since plans keep infinity for their own use.
_ENDLESS = np.finfo(float).max


def check_truth(truth: Distribution) -> None:
    if not isinstance(truth, Distribution) or truth.coordinates.ndim != 1:
        raise DataError(
            f"The truth is {truth!r}. Pass one distribution(...), or a fit's .distribution."
        )
    if truth.start < 0:
        raise DataError("A negative location gives negative lifetimes. Set it to zero or more.")


def lifetimes(truth: Distribution, plan: plans.Plan) -> float:
    """About how many lifetimes one run of the plan uses. Refuses a plan that needs too many."""
    check_truth(truth)
    if not isinstance(plan, plans.Plan):
        raise DataError(f"The plan is {plan!r}. Pass a test plan, such as TypeII(n=50, r=40).")
    needed = float(plan.n)
    if isinstance(plan, plans.Renewal):
        lives = np.minimum(truth.ppf(np.linspace(0.005, 0.995, 100)), plan.end)
        needed *= 1 + plan.end / max(float(lives.mean()), plan.end * 1e-12)
    most = _MOST_PROGRESSIVE if isinstance(plan, plans.ProgressiveTypeII) else MOST_LIFETIMES
    if needed > most:
        raise DataError(
            f"One run of this plan needs about {needed:,.0f} lifetimes, and the limit is "
            f"{most:,}. Choose fewer units"
            + (" or an earlier end." if isinstance(plan, plans.Renewal) else ".")
        )
    return needed


def generator(seed: int, plan: plans.Plan, chunk: int = 0) -> np.random.Generator:
    """Each chunk's own stream. Plans of one size share it, so that they compare closely."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(plan.n, chunk)))


def draw(truth: Distribution, plan: plans.Plan, replicates: int, rng: np.random.Generator) -> Tally:
    all_fail = failing_share(truth) == 1

    def lives(shape: tuple[int, ...]) -> Floats:
        drawn = truth.rvs(shape, rng)
        if not (drawn > 0).all() or (all_fail and np.isinf(drawn).any()):
            raise DataError(
                "These parameters give lifetimes too small or too large for a computer to hold. "
                "Choose less extreme values."
            )
        return np.minimum(drawn, _ENDLESS)

    seen = plan.run(lives, replicates, rng)
    if (seen.exact.time == _ENDLESS).any():
        raise _never_ends(truth, "a run of this test had too few of them, and would never end")
    return seen


def _never_ends(truth: Distribution, outcome: str) -> DataError:
    return DataError(
        f"Only {percent(float(failing_share(truth)), 2)} of these units ever fail, so {outcome}. "
        "Choose a test that stops at a time and give its end time, or wait for fewer failures."
    )


def sample(truth: Distribution, plan: plans.Plan, seed: int = 0, unit: str = "") -> LifeData:
    """What one run of the test would see, in order of time."""
    lifetimes(truth, plan)
    rng = generator(whole_number(seed, "seed", least=0), plan)
    lower, upper, count = draw(truth, plan, 1, rng).to_rows()
    order = np.lexsort((upper, lower))
    return LifeData(lower[order], upper[order], count[order], unit=unit, plan=plan)


def plan_for(
    truth: Distribution,
    scheme: str,
    n: int,
    observed: float = 1.0,
    end: float | None = None,
    inspections: int = 5,
) -> plans.Plan:
    """The test of `n` units that sees a share of them fail, on average, or that stops at `end`.

    Withdrawals are spread evenly over the failures, and inspections evenly over the test.
    """
    check_truth(truth)
    if scheme not in SCHEMES:
        raise DataError(f"There is no scheme {scheme!r}. Choose from: {', '.join(SCHEMES)}.")
    n = whole_number(n, "number of units on test")
    if end is not None and scheme not in STOPPED_BY_TIME:
        raise DataError(
            f"A {SCHEMES[scheme]} test has no set end time. Give the share observed, "
            f"or choose from: {', '.join(STOPPED_BY_TIME)}."
        )
    if not 0 < observed <= 1:
        raise DataError(
            f"The share observed is {100 * observed:g}%. Give one above 0% and up to 100%."
        )
    failures = max(math.floor(n * observed + 0.5), 1)
    if scheme == "complete" and observed < 1:
        raise DataError("A complete test observes every unit. Choose another scheme, or 100%.")
    if end is None and observed >= failing_share(truth) < 1:
        raise _never_ends(truth, f"a test that waits for {percent(observed)} would never end")
    if scheme == "complete" or (scheme == "type_i" and end is None and observed == 1):
        return plans.Complete(n)
    if scheme == "type_ii":
        return plans.TypeII(n, failures)
    if scheme == "progressive":
        lifetimes(truth, plans.Complete(n))
        withdrawn = np.arange(failures + 1) * (n - failures) // failures
        return plans.ProgressiveTypeII(n, np.diff(withdrawn).tolist())
    if end is None and observed == 1:
        raise DataError(
            f"No end time is late enough for 100% to fail in a {SCHEMES[scheme]} test. "
            "Give a smaller share, or an end time."
        )
    end = float(truth.ppf(observed)) if end is None else end
    if not 0 < end < math.inf:
        raise DataError(f"The test would end at {end:g}. Choose a finite end, above zero.")
    if scheme == "grouped":
        looks = whole_number(inspections, "number of inspections")
        if looks > MOST_INSPECTIONS:
            raise DataError(
                f"There are {looks:,} inspections. Choose at most {MOST_INSPECTIONS:,}."
            )
        return plans.Grouped(n, np.linspace(0, end, looks + 1)[1:].tolist())
    return plans.TypeI(n, end) if scheme == "type_i" else plans.Renewal(n, end)
