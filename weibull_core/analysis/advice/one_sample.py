"""The public forms of analyses that take the rows as one sample, which say what they pool."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from weibull_core.analysis.advice.pooling import about_pooling
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.weibayes import Weibayes
from weibull_core.estimation.weibayes import weibayes as plain_weibayes
from weibull_core.inference.bayes.posterior import Posterior
from weibull_core.inference.bayes.posterior import posterior as plain_posterior

Options = ParamSpec("Options")
Result = TypeVar("Result", bound=Posterior | Weibayes)


def _noting_pooling(
    analyse: Callable[Concatenate[LifeData, Options], Result],
) -> Callable[Concatenate[LifeData, Options], Result]:
    @wraps(analyse)
    def noted(data: LifeData, *args: Options.args, **kwargs: Options.kwargs) -> Result:
        found = analyse(data, *args, **kwargs)
        pooled = about_pooling(data)
        return replace(found, notes=(*pooled, *found.notes)) if pooled else found

    noted.__module__ = __name__  # Where pickle will look for it.
    return noted


posterior = _noting_pooling(plain_posterior)
weibayes = _noting_pooling(plain_weibayes)
