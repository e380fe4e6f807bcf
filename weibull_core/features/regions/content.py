"""Which parameter values the data allow together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

from weibull_core import formatting
from weibull_core.analysis.characteristic_life import restatable
from weibull_core.analysis.progress import Progress
from weibull_core.errors import DataError, FitError
from weibull_core.features.feature import Row
from weibull_core.features.regions import charts, charts_solid
from weibull_core.features.regions import content_words as words
from weibull_core.features.regions.results import current_region, current_solid, region_fit
from weibull_core.features.regions.settings import RegionSettings, among, estimated
from weibull_core.inference.intervals import interval
from weibull_core.inference.regions import Region
from weibull_core.inference.regions.result import outline, wald_ellipse
from weibull_core.reports.blocks import (
    Block,
    Cell,
    Chart,
    Formula,
    Lead,
    Number,
    Section,
    Table,
    Text,
)
from weibull_core.workspace.current_fit import current_fit
from weibull_core.workspace.workspace import Workspace

Item = TypeVar("Item")
TITLE = "Likelihood-ratio regions"
_IS_LOG = {"log": True, "linear": False}
_MEANINGS = {
    2: "With 2 degrees of freedom, a region covers both true values together at its level.",
    1: "With 1 degree of freedom, a contour's shadow on each axis is that parameter's profile "
    "interval. It covers the two true values together less often than its level.",
}


def section(workspace: Workspace) -> Section:
    return Section(TITLE, tuple(pair_blocks(workspace)))


def all_pairs_section(workspace: Workspace) -> Section:
    if not _has_three(workspace):
        return Section(TITLE, ())
    pairs = all_pairs(workspace)
    return Section(TITLE, (Text(pairs.headline), *pairs.charts, pairs.meaning))


def solid_section(workspace: Workspace) -> Section:
    blocks = solid_blocks(workspace, rotatable=False) if _has_three(workspace) else ()
    return Section(TITLE, tuple(blocks))


def _has_three(workspace: Workspace) -> bool:
    return len(estimated(current_fit(workspace, "mle"))) > 2


def record(workspace: Workspace) -> list[Row]:
    settings = workspace.get(RegionSettings)
    try:
        levels = settings.levels_for(current_fit(workspace))
    except (DataError, FitError):
        return []
    listed = formatting.listed([formatting.percent(level) for level in reversed(levels)])
    return [("Regions", f"{listed}, with {settings.df} df")]


def _nested(workspace: Workspace, progress: Progress | None) -> list[Region]:
    """The chosen pair's regions, highest level first."""
    fitted, settings = region_fit(workspace), workspace.get(RegionSettings)
    pair, levels = among(fitted, settings.pair, 2), settings.levels_for(fitted)
    found: list[Region] = []
    for level in _reporting(levels[::-1], progress):
        found.insert(0, current_region(workspace, pair, level, found[0] if found else None))
    return found


def _reporting(items: Sequence[Item], progress: Progress | None) -> Iterator[Item]:
    for done, item in enumerate(items):
        if progress:
            progress(done / len(items))
        yield item


def pair_blocks(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    fitted, settings = region_fit(workspace), workspace.get(RegionSettings)
    if len(estimated(fitted)) < 2:
        return _no_pair(workspace)
    found = _nested(workspace, progress)
    widest, shape = found[0], outline(found[0])
    figure = charts.contours(
        found,
        workspace.data.unit,
        log_x=_IS_LOG.get(settings.x_axis),
        log_y=_IS_LOG.get(settings.y_axis),
        wald=settings.wald,
    )
    caption = [_MEANINGS[settings.df], words.treatment(fitted, widest.fit, widest.pair)]
    if (coefficient := restatable(fitted)) in widest.pair:
        caption.append(f"The Regions page can also draw {coefficient} as an age: choose life (η).")
    if settings.wald:
        caption.append(
            "There is no Wald ellipse, since the covariance does not cover this pair."
            if wald_ellipse(widest) is None
            else "The Wald ellipse is drawn in the logarithms of positive parameters. Where it "
            "strays from the contour, Wald intervals mislead."
        )
    ranges = tuple(f"{name} {end}" for name in widest.pair for end in ("from", "to"))
    return [
        Lead(words.headline(widest.fit, shape, widest.pair, widest.level)),
        words.beside_bounds(fitted, widest),
        *words.cautions(widest.fit, shape),
        Formula.of(fitted.model),
        Chart("", figure, " ".join(filter(None, caption))),
        Table(
            "Extent of each region",
            ("Level", f"χ² ({settings.df} df)", *ranges, "Region"),
            tuple(_row(region) for region in found),
            "Inside a region, twice the drop in log-likelihood from its maximum is below χ². "
            "Not every combination of these ranges lies inside.",
        ),
    ]


def _row(region: Region) -> tuple[Cell, ...]:
    shape = outline(region)
    return (
        Number(region.level, formatting.percent(region.level)),
        region.threshold,
        *(cell for name in region.pair for cell in words.extent(region.fit, shape, name)),
        words.verdict(shape),
    )


def _no_pair(workspace: Workspace) -> list[Block]:
    fitted = current_fit(workspace, "mle")
    level = workspace.get(RegionSettings).levels_for(fitted)[0]
    advice = Text("A region needs two estimated parameters. Free one, or choose another model.")
    lead = "Every parameter is held fixed, so there is no region."
    for name in estimated(fitted):
        low, high = map(formatting.number, workspace.cached(interval, fitted, name, level))
        lead = (
            f"Only {name} is estimated, so its {formatting.percent(level)} region is its profile "
            f"interval: {low} to {high}."
        )
    return [Lead(lead), Formula.of(fitted.model), advice]


@dataclass(frozen=True)
class AllPairs:
    headline: str
    charts: tuple[Chart, ...]
    meaning: Text


def all_pairs(workspace: Workspace, progress: Progress | None = None) -> AllPairs:
    fitted, settings = region_fit(workspace), workspace.get(RegionSettings)
    level, pairs = settings.levels_for(fitted)[0], combinations(estimated(fitted), 2)
    found = [current_region(workspace, pair, level) for pair in _reporting(list(pairs), progress)]
    closed = sum(region.closed for region in found)
    count = {0: "none of the", len(found): "all"}.get(closed, f"{closed} of the")
    log = _IS_LOG.get(settings.x_axis)
    return AllPairs(
        f"At {formatting.percent(level)}, the region is closed for {count} {len(found)} pairs.",
        tuple(
            Chart(
                f"Region of {formatting.listed(region.pair)}: {words.verdict(outline(region))}",
                charts.contours(
                    [region],
                    workspace.data.unit,
                    log_x=log,
                    log_y=log,
                    wald=settings.wald,
                    height=360,
                ),
                words.treatment(fitted, region.fit, region.pair),
            )
            for region in found
        ),
        Text(_MEANINGS[settings.df], small=True),
    )


def solid_blocks(workspace: Workspace, rotatable: bool = True) -> list[Block]:
    found, unit = current_solid(workspace), workspace.data.unit
    log = _IS_LOG.get(workspace.get(RegionSettings).x_axis)
    headline = words.headline(found.fit, found.outline, found.names, found.level)
    meaning = (
        f"With 3 degrees of freedom (χ² = {formatting.number(found.threshold)}), the region "
        "covers all three true values together. It is left open where it meets a bound or goes on "
        f"without end. {words.treatment(region_fit(workspace, 'triple'), found.fit, found.names)}"
    ).strip()
    title = f"Cross-sections of the joint region at values of {found.sliced}"
    flat = charts_solid.cross_sections(found, unit, log)
    if not rotatable:
        return [Text(headline), Chart(title, flat, meaning)]
    surface = Chart("", charts_solid.surface(found, unit, log), f"Drag to rotate. {meaning}")
    return [Lead(headline), *words.cautions(found.fit, found.outline), surface, Chart(title, flat)]
