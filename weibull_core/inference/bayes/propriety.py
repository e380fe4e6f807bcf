"""Whether a posterior has a finite total, decided from the ways in which its mass can escape.

No finite sample shows this: an endless plateau can lie far below the peak. So the escape routes
are listed, by the family's `Roles`. Along a route the logarithms of some parameters move by
`speed * s`, and the likelihood times the width of its ridge grows as exp(growth * s). Each prior
takes off its tail index times the speed. The posterior is improper if what is left is not negative.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from typing import NamedTuple

import numpy as np

from weibull_core import formatting
from weibull_core.data.tally import Tally
from weibull_core.errors import FitError
from weibull_core.inference.bayes.priors import Prior
from weibull_core.models.component import Composed
from weibull_core.models.family import Family, Roles
from weibull_core.models.model import Model

# The logarithm itself grows exponentially, which only a vague prior lets pass.
_FAST = math.inf
_NO_FAILURE = "no unit has failed, so the data allow lives of any length"
_NONE_WORKING = "no unit was seen working, so the data allow lives however short"
_ALL_LATE = "no unit was watched from new, so the data allow a limit with endlessly early failures"
_TOO_FEW = "too few failures are timed to rule out an endlessly wide spread of lives"
_ONE_TIME = "the data allow every unit to fail at one and the same age"
_RIDGE = "the likelihood stays level along a ridge that leads to a limit outside the family"


class ImproperPosterior(FitError):
    """The prior times the likelihood has no finite total."""


class _Route(NamedTuple):
    speeds: dict[str, float]
    growth: float
    reason: str


def _is_limited(family: Family) -> bool:
    return isinstance(family, Composed) and bool(family.fraction) and len(family.components) == 1


def _roles(family: Family) -> Roles | None:
    """A limited population has the routes of its one component: the fraction's prior is proper."""
    if isinstance(family, Composed) and _is_limited(family):
        return family.components[0].model.family.roles
    return family.roles


class _DataFacts:
    """The few facts about one data set that decide the matter."""

    def __init__(self, tally: Tally, is_limited: bool) -> None:
        exact, running, interval, entered = tally.kinds
        self.exact, self.failures = exact.count.sum(), tally.failures.sum()
        self.timed = self.exact + interval.count[interval.time > 0].sum()
        self.from_new = self.timed + running.count.sum() - entered.count.sum()
        self.last_alive = tally.last_alive
        if is_limited:
            # A running unit may be one that never fails, so it rules out no life of the others.
            alive = (rows.time[rows.count > 0] for rows in (exact, interval))
            self.last_alive = max(float(times.max(initial=0)) for times in alive)
        self.first_failed = tally.first_failure
        self.tied_first = exact.count[exact.time == self.first_failed].sum()
        self.tied_last = exact.count[exact.time == self.last_alive].sum()
        self.one_time = self.last_alive <= self.first_failed
        # As the curve steepens, each exact failure adds one power. A single age costs one in width.
        self.pile = self.exact - (self.last_alive == self.first_failed)


class _Routes:
    """The escape routes of one family on one data set, in the family's own names."""

    def __init__(
        self, model: Model, held: Mapping[str, float], priors: Mapping[str, Prior], tally: Tally
    ) -> None:
        self.family, self.held, self.priors = model.family, held, priors
        roles = _roles(model.family)
        assert roles is not None
        self.seen, self.roles = _DataFacts(tally, _is_limited(model.family)), roles
        if held.get("beta") == -math.inf:
            self.roles = replace(self.roles, level="alpha", shape="")
        power = self.family.parameters[self.family.names.index(self.roles.level)].time_power
        self.is_coefficient = isinstance(power, str)
        self.longer = 1 if power == 1 else -1
        self.steeper = -1 if self.roles.shape_is_spread else 1

    def __iter__(self) -> Iterator[_Route]:
        has_two_terms = "alpha" in self.family.names and self.held.get("alpha") != -math.inf
        if has_two_terms:
            yield from self._two_terms()
        if self.family.is_shifted:
            yield _Route({"location": -1}, 0, "the data allow a location of 0")
        yield from self._level()
        if self.roles.shape and not has_two_terms:
            yield from self._shape()
        if self.roles.early:
            yield from self._early_weight(has_two_terms)
        if self.roles.late:
            yield from self._late_weight()

    def span(self, name: str) -> tuple[float, float]:
        """The least and greatest coordinate that a parameter may take."""
        if name in self.held:
            return self.held[name], self.held[name]
        low, high = self.priors[name].coordinate(np.array([-np.inf, np.inf]))
        return low, high

    def _turns_between(self, first: float, last: float) -> bool:
        """Whether a very steep curve can have its step between two ages, with no level escaping."""
        if self.is_coefficient:
            return first <= 1 <= last
        low, high = sorted(self.longer * end for end in self.span(self.roles.level))
        earliest, latest = self.span("location") if self.family.is_shifted else (0, 0)
        slack = 1 + 1e-12
        return np.exp(low) + earliest <= last * slack and first <= (np.exp(high) + latest) * slack

    def _two_terms(self) -> Iterator[_Route]:
        if not self.roles.shape:
            yield _Route({"gamma": -1}, 0, "with beta at 0, gamma has no effect")
            return
        for name, other in (("alpha", "βt^γ"), ("beta", "αt")):
            yield _Route({name: -1}, 0, f"the term {other} can explain the data without the other")
        yield _Route({"gamma": -1}, 0, "the term αt can explain the data while βt^γ flattens")
        if not self.seen.last_alive:
            yield _Route({"alpha": 1}, 0, _NONE_WORKING)
        if self.seen.last_alive == 1:
            yield _Route({"gamma": 1}, self.seen.tied_last, "density piles on the last failure")

    def _level(self) -> Iterator[_Route]:
        level, seen = self.roles.level, self.seen
        if not seen.failures:
            yield _Route({level: self.longer}, 0, _NO_FAILURE)
        if not seen.last_alive:
            yield _Route({level: -self.longer}, 0, _NONE_WORKING)
        if not seen.from_new and self.roles.power_tail:
            yield _Route({level: -self.longer}, 0, _ALL_LATE)

    def _shape(self) -> Iterator[_Route]:
        level, shape, seen, steeper = self.roles.level, self.roles.shape, self.seen, self.steeper
        if seen.one_time:
            if self._turns_between(seen.last_alive, seen.first_failed):
                moves = level in self.priors and not self.is_coefficient
                yield _Route({shape: steeper}, seen.pile if moves else seen.exact, _ONE_TIME)
            if self.is_coefficient:
                yield _Route({shape: 1, level: _FAST}, seen.pile + 1, _ONE_TIME)
        # A location next to the first failure takes up what that failure says about the spread.
        timed = seen.timed - (self.approach == seen.tied_first)
        if not self.roles.shape_moves_level or not seen.failures:
            yield _Route({shape: -steeper}, -timed, _TOO_FEW)
        if not self.is_coefficient:
            yield _Route({shape: -steeper, level: _FAST}, 1 - timed, _TOO_FEW)
        if not seen.from_new:
            speed, growth = (1, 0) if self.is_coefficient else (_FAST, 1 if steeper > 0 else 2)
            yield _Route({shape: -steeper, level: -self.longer * speed}, growth, _ALL_LATE)

    @property
    def approach(self) -> float:
        """The power with which the location's prior mass nears an exact first failure."""
        prior, first = self.priors.get("location"), self.seen.first_failed
        if prior is None or prior.is_vague or not self.seen.tied_first or prior.high < first:
            return math.inf
        gap = 1e-7 * min(first, first - prior.low)
        far, near = prior.frozen.logpdf([first - 10 * gap, first - gap])
        return round(1 + (far - near) / math.log(10), 3) if near > -math.inf else math.inf

    def _early_weight(self, has_two_terms: bool) -> Iterator[_Route]:
        weight, seen = self.roles.early, self.seen
        if not seen.failures:
            yield _Route({weight: 1}, 0, _NO_FAILURE)
        if not seen.from_new:
            yield _Route({weight: -1}, 0, _ALL_LATE if seen.last_alive else _NONE_WORKING)
        yield from self._power(has_two_terms)

    @property
    def _weights(self) -> tuple[str, str, int]:
        """The weight that acts as a power, the other, and the way that the level must then move.

        A family with a power tail is a Weibull's kin in 1/t, so its weights trade their parts.
        """
        early, late = self.roles.early, self.roles.late
        return (late, early, self.longer) if self.roles.power_tail else (early, late, -self.longer)

    def _power(self, has_two_terms: bool) -> Iterator[_Route]:
        level, shape, seen = self.roles.level, self.roles.shape, self.seen
        weight, _, way = self._weights
        if seen.one_time and self.roles.early_counts_stages:
            yield _Route({weight: 1, level: way}, seen.pile / 2, _ONE_TIME)
        elif seen.one_time:
            yield _Route({weight: _FAST, level: way}, seen.pile + 1, _ONE_TIME)
        yield _Route({weight: -1, level: -way * _FAST}, 1 - seen.timed, _TOO_FEW)
        if has_two_terms or not shape:
            return
        # The limits are the power function and the Fréchet, or the Pareto and the Weibull.
        step = (0, seen.first_failed) if self.roles.power_tail else (seen.last_alive, math.inf)
        if self._turns_between(*step):
            yield _Route({weight: -1, shape: 1}, 0, _RIDGE)
        if self.is_coefficient:
            yield _Route({weight: -1, shape: 1, level: -_FAST}, 1, _RIDGE)
            yield _Route({weight: _FAST, shape: -1, level: 1}, 0, _RIDGE)
        else:
            yield _Route({weight: _FAST, shape: -1, level: way * _FAST}, 1, _RIDGE)

    def _late_weight(self) -> Iterator[_Route]:
        (level, shape, early, late, *_), seen = astuple(self.roles), self.seen
        _, order, way = self._weights
        # The limit is the generalized gamma.
        yield _Route({order: 1, level: -way}, 0, _RIDGE)
        yield _Route({early: -1, late: -1}, -seen.timed, _TOO_FEW)
        if not seen.failures:
            yield _Route({late: -1}, 0, _NO_FAILURE)
        if not seen.last_alive:
            yield _Route({late: 1}, 0, _NONE_WORKING)
        if not seen.from_new:
            yield _Route({late: 1, shape: -1}, 0, _ALL_LATE)
        if seen.one_time:
            yield _Route({order: _FAST, shape: 1}, seen.pile + 1, _ONE_TIME)
            yield _Route({early: 1, late: 1}, seen.pile / 2, _ONE_TIME)

    def is_open(self, route: _Route) -> bool:
        if not all(name in self.priors for name in route.speeds):
            return False
        indices = (
            (self.priors[n].tail_index(1 if v > 0 else -1), v) for n, v in route.speeds.items()
        )
        return route.growth >= sum(index * abs(speed) for index, speed in indices if index)


@np.errstate(all="ignore")
def check_proper(
    model: Model, held: Mapping[str, float], priors: Mapping[str, Prior], tally: Tally
) -> None:
    """Raise `ImproperPosterior` unless the total is finite. `held` has the fixed coordinates."""
    if _roles(model.family) is None:
        if vague := [name for name, prior in priors.items() if prior.is_vague]:
            raise ImproperPosterior(
                f"Vague priors are not known to give the {model.title} model a proper posterior. "
                f"Give {formatting.listed(vague)} a prior with a finite total."
            )
        return
    in_family = model.family_names
    routes = _Routes(
        model,
        model.pinned | {in_family[name]: value for name, value in held.items()},
        {in_family[name]: prior for name, prior in priors.items()},
        tally,
    )
    if found := [route for route in routes if routes.is_open(route)]:
        moving = [name for name in priors if in_family[name] in found[0].speeds]
        others = [n for n in priors if n not in moving and any(in_family[n] in r[0] for r in found)]
        raise ImproperPosterior(
            f"The posterior is improper (its total is infinite), because {found[0].reason}, and "
            f"the prior of {formatting.listed(moving)} does not hold that back. Give "
            f"{formatting.listed(moving + others)} a prior with a limited range, or a fixed value."
        )
    ties = routes.seen.tied_first
    if routes.approach < ties and np.exp(routes.span("shape")[0]) <= 1 - routes.approach / ties:
        raise ImproperPosterior(
            f"The posterior is improper (its total is infinite), because density piles without "
            f"limit on the {ties:g} failures at {routes.seen.first_failed:g} as the location nears "
            f"them. End the location's prior below that age, or keep the shape above "
            f"{1 - routes.approach / ties:.3g}."
        )
