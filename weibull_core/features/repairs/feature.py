"""The Repairs feature, as the registry lists it."""

from weibull_core.analysis.repairs.forecast import RepairForecast
from weibull_core.analysis.repairs.groups import RepairComparison
from weibull_core.analysis.repairs.mean_cumulative import MeanCumulative, mean_cumulative
from weibull_core.analysis.repairs.power_law import RepairFit, RepairRegion
from weibull_core.data.repair_log import RepairLog
from weibull_core.features.feature import Feature, Kinds, Part
from weibull_core.features.repairs import charts, content_report, results
from weibull_core.features.repairs.settings import RepairSettings
from weibull_core.workspace.workspace import Workspace

_LEVEL = 0.95


def _has_log(workspace: Workspace) -> bool:
    return workspace.log is not None


def _has_fit(workspace: Workspace) -> bool:
    return _has_log(workspace) and results.fit_or_none(workspace) is not None


def _fit_figures(fit: RepairFit) -> Kinds:
    return {
        "mean": lambda: charts.mean_chart(mean_cumulative(fit.log), _LEVEL, fit),
        "region": lambda: charts.region_chart(fit.region(_LEVEL)),
    }


def _forecast_figures(found: RepairForecast) -> Kinds:
    return {
        "cumulative": lambda: charts.repairs_so_far(found),
        "periods": lambda: charts.repairs_by_period(found),
    }


FEATURE = Feature(
    "repairs",
    "Repairs",
    settings=(RepairSettings,),
    parts=(
        Part(
            "log",
            "The log",
            content_report.log_section,
            applies=_has_log,
            is_optional=False,
            record=content_report.record,
        ),
        Part("repairs", "Repairs", content_report.power_law_section, applies=_has_log),
        Part("repairs_ahead", "Repairs ahead", content_report.forecast_section, applies=_has_fit),
        Part(
            "repair_groups",
            "Groups of systems",
            content_report.groups_section,
            applies=results.has_groups,
        ),
    ),
    figures={
        RepairLog: lambda log: {"events": lambda: charts.event_plot(log)},
        MeanCumulative: lambda curve: {"mean": lambda: charts.mean_chart(curve, _LEVEL)},
        RepairFit: _fit_figures,
        RepairRegion: lambda region: {"region": lambda: charts.region_chart(region)},
        RepairForecast: _forecast_figures,
        RepairComparison: lambda found: {"mean": lambda: charts.group_chart(found)},
    },
    is_listed=_has_log,
    needs_lifetimes=False,
)
