"""What `plot` draws of a posterior."""

from __future__ import annotations

from functools import partial
from itertools import combinations

import plotly.graph_objects as go

from weibull_core.estimation.nonparametric import nonparametric
from weibull_core.features.bayes import charts
from weibull_core.features.bayes.content_reliability import credible_band
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.feature import Kinds
from weibull_core.inference.bayes.posterior import Posterior


def of_posterior(post: Posterior) -> Kinds:
    """Reliability, each parameter by its name, and each pair, as in "scale_and_shape"."""
    kinds = {"survival": partial(_survival, post)}
    for name in post.free:
        kinds[name] = partial(charts.marginal_chart, post, post._priors[name], None)
    for pair in combinations(post.free, 2):
        kinds["_and_".join(pair)] = partial(charts.pair_chart, post, pair, None)
    return kinds


def _survival(post: Posterior) -> go.Figure:
    steps = nonparametric(post.data) if post.data.failures else None
    # Steps that begin after age 0 would need a fit, for the share that failed before.
    if steps is not None and steps.start:
        steps = None
    bands = {"Posterior mean": credible_band(post, BayesSettings.level)}
    return charts.reliability_chart(bands, steps, post.data.unit)
