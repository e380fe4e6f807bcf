"""Turnbull's estimate: the step curve of greatest likelihood, for any mix of rows.

In the rises of the cumulative hazard the log-likelihood is concave, even with late entries. EM
steps, which suit exact rows, alternate with isotonic Newton steps, which suit wide intervals.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from weibull_core.arrays import Floats, Indices
from weibull_core.data.tally import Tally

_MOST_ROUNDS = 2000
# Large data get fewer rounds: this many rows times rounds.
_MOST_WORK = 10_000_000
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class _Problem:
    """Row i failed in one of the steps `first[i]:past[i]`. `survived` units got through each."""

    first: Indices
    past: Indices
    count: Floats
    survived: Floats

    def covering(self, weights: Floats) -> Floats:
        return _covering(self.first, self.past, weights, len(self.survived))

    def gaps(self, rises: Floats) -> Floats:
        total = np.append(0, rises.cumsum())
        return total[self.past] - total[self.first]

    def loglik(self, rises: Floats) -> float:
        return float(self.count @ np.log(-np.expm1(-self.gaps(rises))) - self.survived @ rises)

    def slopes(self, rises: Floats) -> Floats:
        return self.covering(self.count / np.expm1(self.gaps(rises))) - self.survived


@np.errstate(all="ignore")
def turnbull(tally: Tally) -> tuple[Floats, Floats, Floats, bool]:
    """Each step's two ends and its rise in cumulative hazard, and whether the climb converged."""
    exact, running, interval, entered = tally.kinds
    assert interval.upper is not None
    # An exact failure is an interval that opens just before its time.
    opens = np.append(np.nextafter(exact.time[0], 0), interval.time[0])
    closes = np.append(exact.time[0], interval.upper[0])
    count = np.append(exact.count[0], interval.count[0])
    alive = np.append(opens, running.time[0])
    lower, upper = _innermost(alive, np.append(closes, entered.time[0]))

    def steps_by(times: Floats) -> Indices:
        return np.searchsorted(upper, times, side="right")

    def passing(times: Floats, counts: Floats) -> Floats:
        return _covering(np.zeros(len(times), np.intp), steps_by(times), counts, len(upper))

    first, past = steps_by(opens), steps_by(closes)
    survived = passing(alive, np.append(count, running.count[0]))
    survived -= passing(entered.time[0], entered.count[0])
    # Where some failed and none is known to have got through, the best curve falls to zero.
    is_final = (survived == 0) & (_covering(first, past, count, len(upper)) > 0)
    finals = np.append(0, is_final.cumsum())
    open_rows = finals[past] == finals[first]
    used = _covering(first[open_rows], past[open_rows], count[open_rows], len(upper)) > 0
    index = np.append(0, used.cumsum())
    rises, converged = np.where(is_final, np.inf, 0.0), True
    if used.any():
        rows = index[first[open_rows]], index[past[open_rows]], count[open_rows]
        rises[used], converged = _climb(_Problem(*rows, survived[used]))
    kept = rises > 0
    lower = np.where(lower == np.nextafter(upper, 0), upper, lower)
    return lower[kept], upper[kept], rises[kept], converged


def _innermost(opens: Floats, closes: Floats) -> tuple[Floats, Floats]:
    """The gaps from an opening to the very next closing. Only these can hold probability."""
    opens, closes = np.unique(opens), np.unique(closes)
    latest = np.searchsorted(opens, closes) - 1
    is_next = np.diff(latest, prepend=-1) > 0
    return opens[latest[is_next]], closes[is_next]


def _covering(first: Indices, past: Indices, weights: Floats, steps: int) -> Floats:
    """For each step, the total weight of the rows that span it."""
    change = np.bincount(first, weights, steps + 1) - np.bincount(past, weights, steps + 1)
    return change.cumsum()[:-1].astype(float)


def _climb(problem: _Problem) -> tuple[Floats, bool]:
    spread = problem.covering(problem.count / (problem.past - problem.first))
    rises = np.log1p(spread / problem.survived)
    exposed = problem.survived + problem.covering(problem.count)
    for _ in range(int(np.clip(_MOST_WORK // len(problem.count), 30, _MOST_ROUNDS))):
        slopes = problem.slopes(rises)
        # At the maximum no step gains by rising, and each that has risen is level.
        if (np.where(rises > 0, np.abs(slopes), slopes) < _TOLERANCE * exposed).all():
            return rises, True
        rises = _isotonic_step(problem, rises * (1 + slopes / exposed))
    return rises, bool(np.abs(problem.slopes(rises) * rises / exposed).sum() < 1e-3)


def _isotonic_step(problem: _Problem, rises: Floats) -> Floats:
    """A Newton step in the cumulative hazards, on the Hessian's diagonal, kept in order."""
    steps = len(rises)
    bend = problem.count / (2 * np.sinh(problem.gaps(rises) / 2)) ** 2
    weights = sum(np.bincount(end, bend, steps + 1) for end in (problem.first, problem.past))
    weights = np.maximum(np.asarray(weights)[1:], 1e-12)
    slopes = problem.slopes(rises)
    aim = rises.cumsum() + (slopes - np.append(slopes[1:], 0)) / weights
    proposal = np.diff(np.maximum(isotonic_regression(aim, weights=weights).x, 0), prepend=0)
    height = problem.loglik(rises)
    for share in (1, 0.5, 0.2, 0.05, 0.01, 0.001):
        trial = (1 - share) * rises + share * proposal
        if problem.loglik(trial) >= height:
            return trial
    return rises
