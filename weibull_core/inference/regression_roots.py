"""Signed likelihood-ratio roots for a batch of regression samples, on the fast path.

Holding a B-life, a reliability, a coefficient or the shape is a linear constraint on the solver's
θ. The truth meets it, so each climb starts there and moves only in the directions that keep it.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from weibull_core.arrays import Floats, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.regression import parts_of
from weibull_core.estimation.regression_rows import LAWS, coordinates_of, steepness_of
from weibull_core.estimation.regression_solver import FLAT, Solver
from weibull_core.estimation.result import Fit
from weibull_core.inference.stress_targets import AccelerationFactor, LifeAlongStress
from weibull_core.inference.targets import (
    BLife,
    CumulativeHazard,
    ParameterValue,
    Reliability,
    Target,
)
from weibull_core.models.distribution import Distribution
from weibull_core.models.regression import scaling_of


def has_fast_path(fit: Fit) -> bool:
    return (scaling := scaling_of(fit.model)) is not None and scaling.base.name in LAWS


class RegressionSamples:
    """Ages are measured from the truth, which therefore has θ = (a, 0, ..., 0).

    `has_estimate` marks the samples whose likelihood has a peak.
    """

    @np.errstate(all="ignore")
    def __init__(self, fit: Fit, samples: Tally) -> None:
        self._fit, self._scaling = fit, parts_of(fit)
        base = self._scaling.base
        self._own = fit.coordinates[: len(base.names)]
        self._whitener = np.linalg.inv(self._scaling.anchor.spread)
        a = steepness_of(base, self._own)
        level, power = next(
            (self._own[k], int(p.time_power)) for k, p in enumerate(base.parameters) if p.time_power
        )
        self._location = level / power
        kinds = (replace(rows, design=self._from_truth(rows.design)) for rows in samples.kinds)
        self._solver = Solver(base, Tally(*kinds))
        self._truth = np.zeros((samples.size, len(self._whitener) + 2))
        self._truth[:, 0] = a
        self._held = [self._parameter(name) for name in fit.fixed]
        if self._solver.shape:
            self._held.append(self._row(a=1))
        moves = self._moves(self._held)
        self._theta, self._loglik, finished = self._solver.climb(self._truth, moves, 1e-8)
        information = moves.T @ self._solver.information(self._theta) @ moves
        softest = np.linalg.eigvalsh(np.nan_to_num(information, posinf=0, neginf=0))[:, 0]
        self.has_estimate: Mask = finished & (softest * np.maximum(self._theta[:, 0] / a, 1) > FLAT)

    def _from_truth(self, design: Floats | None) -> Floats | None:
        if design is None:
            return None
        offset = self._location + self._scaling.log_factor(design, self._fit.coordinates)
        return np.concatenate([design[..., :-1] @ self._whitener.T, offset[..., None]], axis=-1)

    def _row(self, a: float = 0, x: Floats | None = None, intercept: float = 0) -> Floats:
        across = np.zeros(len(self._whitener)) if x is None else self._whitener @ x
        return np.concatenate([[a], across, [intercept]])

    def _moves(self, held: list[Floats]) -> Floats:
        if not held:
            return np.eye(self._truth.shape[1])
        return null_space([row / np.linalg.norm(row) for row in held])

    def _parameter(self, name: str) -> Floats:
        names = self._scaling.names
        if name in names:
            return self._row(x=np.eye(len(names))[names.index(name)])
        is_time = self._fit.model.parameter(name).time_power
        return self._row(intercept=1) if is_time else self._row(a=1)

    def _through(self, age: Floats | float, design: Floats | None = None) -> Floats:
        """Holds z where the truth has it at this age in use, carried to some design."""
        x = None if design is None else design[:-1]
        return self._row(float(self._location - np.log(age)), x, 1)

    def _constraint(self, target: Target, node: float) -> Floats | None:
        fit, fitted = self._fit, self._fit.distribution
        if isinstance(target, ParameterValue):
            return self._parameter(target.name)
        if isinstance(target, AccelerationFactor):
            return self._row(x=target.design(fit.model)[:-1])
        if isinstance(target, BLife):
            return self._through(fitted.ppf(node / 100))
        if isinstance(target, Reliability | CumulativeHazard):
            return self._through(node)
        if isinstance(target, LifeAlongStress):
            return self._through(target.target.value(fitted), target.design(fit.model, node))
        return None

    @np.errstate(all="ignore")
    def signed_roots(self, target: Target, nodes: Floats) -> Floats | None:
        """By node and sample, or None for a target that is no linear constraint."""
        fit, a = self._fit, self._theta[:, :1]
        own = coordinates_of(
            self._scaling.base, self._location + self._theta[:, -1] / a[:, 0], a[:, 0]
        )
        coefficients = fit.coordinates[own.shape[1] :] + self._theta[:, 1:-1] @ self._whitener / a
        estimates = Distribution(fit.model, np.hstack([own, coefficients]))
        roots = np.full((len(nodes), len(a)), np.nan)
        for row, node in enumerate(nodes):
            if (constraint := self._constraint(target, node)) is None:
                return None
            if constraint.any() and np.isfinite(constraint).all():
                tied = self._solver.climb(self._truth, self._moves([*self._held, constraint]), 1e-4)
                side = target.linked(fit.distribution, node) - target.linked(estimates, node)
                roots[row] = np.sign(side) * np.sqrt(
                    np.maximum(2 * (self._loglik - tied.loglik), 0)
                )
        return roots
