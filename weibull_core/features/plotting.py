"""Any result as a Plotly figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from weibull_core import formatting
from weibull_core.errors import DataError

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from weibull_core.features.feature import Kinds


def plot(result: object, kind: str | None = None) -> go.Figure:
    """Draw a result as the dashboard does, with its default 95% bands.

    Parameters
    ----------
    result
        A fit, distribution, region, forecast, comparison, posterior, study or other result.
    kind
        Which of its figures, if not the usual one. A fit has "probability", "survival", "hazard",
        "density" and "cumulative_hazard". A wrong kind raises a `DataError` that lists the others.

    Examples
    --------
    >>> import weibull_core as wc
    >>> figure = wc.plot(wc.fit(wc.example("generator_fans")), "hazard")
    >>> figure.layout.xaxis.title.text
    'Time (hours)'
    """
    kinds, name = _kinds_of(result), type(result).__name__
    if not kinds:
        raise DataError(
            f"There is no figure of a {name}. Pass a result such as that of fit(...), "
            "region(...) or forecast(...)."
        )
    if kind is None:
        kind = next(iter(kinds))
    if not isinstance(kind, str) or kind not in kinds:
        offered = formatting.listed([f'"{each}"' for each in kinds])
        raise DataError(f"This {name} has no figure of kind {kind!r}. It has {offered}.")
    # Here, because it needs Plotly.
    from weibull_core.charts.ticks import spell_ticks

    return spell_ticks(kinds[kind]())


def _kinds_of(result: object) -> Kinds:
    """Those of its own class first, and then those that it inherits."""
    # Here, because the features need Plotly, which importing the package must not load.
    from weibull_core.features.registry import FEATURES

    kinds: dict = {}
    for owner in type(result).__mro__:
        for feature in FEATURES:
            if owner in feature.figures:
                for kind, draw in feature.figures[owner](result).items():
                    kinds.setdefault(kind, draw)
    return kinds
