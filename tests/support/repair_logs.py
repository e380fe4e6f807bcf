"""Repair logs with a known truth."""

import numpy as np

from weibull_core.data.repair_log import RepairLog


def simulated(rng, systems, each, shape=1.0, unlike=0.0, ends=None, entry=0.0, group=None, rates=1):
    """The average system has had `each` × age^shape repairs. `unlike` is its rate's variance."""
    ends = rng.uniform(0.5, 1.5, systems) if ends is None else np.broadcast_to(ends, systems)
    entry = np.broadcast_to(entry, systems)
    own = rates * (rng.gamma(1 / unlike, unlike, systems) if unlike else np.ones(systems))
    system = np.repeat(np.arange(systems), rng.poisson(own * each * (ends**shape - entry**shape)))
    ages = rng.uniform(entry[system] ** shape, ends[system] ** shape) ** (1 / shape)
    return RepairLog(system, ages, ends, entry=entry, group=group)


def until(log, ends):
    """The log as it stood at earlier ages."""
    seen = log.age <= ends[log.system]
    return RepairLog(log.system[seen], log.age[seen], ends, log.count[seen])


def renewed(rng, systems, each, shape):
    """Each repair renews a Weibull life. About `each` fit into the time watched."""
    ages = (rng.weibull(shape, (systems, 20 + 8 * each)) / each).cumsum(axis=1)
    ends = rng.uniform(0.5, 1.5, systems)
    seen = ages < ends[:, None]
    return RepairLog(np.nonzero(seen)[0], ages[seen], ends)
