"""The Regions feature, as the registry lists it."""

from weibull_core.features.feature import Feature, Kinds, Part, has_failures, on_request
from weibull_core.features.regions import charts, content
from weibull_core.features.regions.settings import RegionSettings
from weibull_core.inference.regions import Region


def _figures(region: Region) -> Kinds:
    unit = region.fit.data.unit
    return {
        "region": lambda: charts.contours([region], unit),
        "wald": lambda: charts.contours([region], unit, wald=True),
    }


FEATURE = Feature(
    "regions",
    "Regions",
    settings=(RegionSettings,),
    parts=(
        Part(
            "regions", content.TITLE, content.section, applies=has_failures, record=content.record
        ),
        *(
            Part(key, title, build, on_request, has_failures, is_detail=True)
            for key, title, build in (
                ("regions_all", "Regions of all pairs", content.all_pairs_section),
                ("regions_solid", "Region of three parameters", content.solid_section),
            )
        ),
    ),
    figures={Region: _figures},
)
