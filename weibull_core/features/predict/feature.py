"""The Predict feature, as the registry lists it."""

from weibull_core.analysis.deciding.replacement import Replacement
from weibull_core.analysis.predicting.forecast import Forecast
from weibull_core.analysis.predicting.spares import Spares
from weibull_core.features.feature import Feature, Kinds, Part, on_request
from weibull_core.features.predict import charts, charts_replacement, content, content_replacement
from weibull_core.features.predict.settings import ForecastSettings, LifeSettings, SparesSettings
from weibull_core.features.predict.settings_replacement import ReplacementSettings
from weibull_core.features.warranty import part as warranty
from weibull_core.features.warranty.settings import WarrantySettings

_SETTINGS = WarrantySettings, LifeSettings, ForecastSettings, SparesSettings, ReplacementSettings


def _forecast_figures(found: Forecast) -> Kinds:
    return {
        "cumulative": lambda: charts.cumulative_failures(found, ""),
        "periods": lambda: charts.failures_by_period(found, ""),
    }


FEATURE = Feature(
    "predict",
    "Predict",
    settings=_SETTINGS,
    parts=(
        warranty.PART,
        Part("predict", "Lives and reliability", content.life_section, on_request),
        content.part("forecast", "Failures ahead", content.failures_ahead, content.forecast_record),
        content.part("spares", "Spares", content.spares_blocks, content.spares_record),
        content_replacement.PART,
    ),
    figures={
        **warranty.FIGURES,
        Forecast: _forecast_figures,
        Spares: lambda found: {"stock": lambda: charts.stock_cover(found)},
        Replacement: charts_replacement.kinds,
    },
)
