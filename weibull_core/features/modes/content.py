"""The mode that limits life, each mode's fit, and the life without some of them."""

from __future__ import annotations

import math

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import cautions
from weibull_core.analysis.modes import GainIn, incidence, leading_modes, observed_incidence
from weibull_core.analysis.predicting.extrapolation import about_target
from weibull_core.data.columns import MASKED
from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation.failure_modes import INDEPENDENT
from weibull_core.estimation.ranks import Positions
from weibull_core.estimation.result import Fit
from weibull_core.features.modes import charts
from weibull_core.features.modes.results import (
    asked_life,
    current_system,
    lives_without_each,
    removed_modes,
    without,
)
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note
from weibull_core.reports.blocks import (
    Block,
    Cell,
    Chart,
    Lead,
    Notice,
    Number,
    Section,
    Table,
    Text,
)
from weibull_core.reports.cells import bound_cells, bounds_name, is_never, target_cell
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.current_fit import BoundSettings, current_bounds
from weibull_core.workspace.observed import observed_points
from weibull_core.workspace.workspace import Workspace

TITLE = "Failure modes"
# Without a mode, a life that grows by less than this is as good as unchanged.
_NOTICEABLE_GAIN = 1.05


def section(workspace: Workspace) -> Section:
    return Section(TITLE, each_or_notice(workspace, (conclusion, figures, gains, fits, shares)))


def headline(workspace: Workspace) -> str:
    life, unit = asked_life(workspace), workspace.data.unit
    now = float(life.value(current_system(workspace).distribution))
    mode, then = next(iter(lives_without_each(workspace).items()))
    said = f"The {life.label()} is {formatting.life(now, unit)}"
    if not then > _NOTICEABLE_GAIN * now:
        return f"{said}, and no single mode limits it."
    return f"{said}. Without {mode}, it would be {formatting.life(then, unit)}."


def conclusion(workspace: Workspace) -> list[Block]:
    system, unit = current_system(workspace), workspace.data.unit
    first, *later = leading_modes(system)
    turns = [f"{each.mode} from {formatting.with_unit(each.since, unit)}" for each in later]
    order = f"at first, then {', then '.join(turns)}" if turns else "at every age seen"
    return [
        Lead(headline(workspace)),
        Text(f"{first.mode} is the likeliest cause of failure {order}."),
        # This page is where an offer to fit by mode leads.
        *(
            Notice(Note(note.code, note) if note.offer == "modes" else note)
            for note in workspace.cached(cautions, system)
        ),
    ]


def figures(workspace: Workspace) -> list[Block]:
    system, removed = current_system(workspace), removed_modes(workspace)
    reduced = without(workspace, *removed) if len(removed) < len(system.acting) else None

    def points(data: LifeData, fitted: Distribution) -> Positions:
        return observed_points(Workspace(data, workspace.origin, workspace.settings), fitted)

    caption = (
        "A mode's line and points are for that mode alone, with the others' failures as running."
    )
    if system.separate_fits is None:
        caption += " Its points are rough, since some failures are masked or lie in intervals."
    return [
        Chart("Weibull probability plot", charts.on_paper(system, points, reduced), caption),
        Chart("Hazard by mode", charts.hazards(system, reduced), "The system's is their sum."),
    ]


class _Bounded:
    """Cells of estimates with their bounds, and the caption that explains them all."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._chosen = workspace, workspace.get(BoundSettings)
        self._said: dict[str, None] = {}

    def cells(self, fit: Fit, target: str | Target) -> tuple[Cell, ...]:
        estimate = target_cell(fit.distribution, target)
        if isinstance(target, str) and target not in fit.varied:
            return estimate, None, None
        try:
            found = current_bounds(self._workspace, fit, target)
        except FitError as error:
            self._said[str(error)] = None
            return estimate, None, None
        self._said[f"{bounds_name(found, self._chosen)}."] = None
        return estimate, *bound_cells(found, self._chosen, never=is_never(fit.distribution, target))

    @property
    def caption(self) -> str:
        return " ".join(self._said)


def gains(workspace: Workspace) -> list[Block]:
    system, removed, life = (
        current_system(workspace),
        removed_modes(workspace),
        asked_life(workspace),
    )
    bounded, name = _Bounded(workspace), formatting.titled(life.label(), workspace.data.unit)
    rows = [(f"{name}, as it is", *bounded.cells(system, life))]
    said: list[Block] = []
    if removed:
        reduced, modes = without(workspace, *removed), formatting.listed(removed)
        rows.append((f"{name}, without {modes}", *bounded.cells(reduced, life)))
        if math.isfinite(life.value(reduced.distribution)):
            rows.append(("Times as long", *bounded.cells(system, GainIn(life, reduced.model))))
        if beyond := about_target(reduced, life):
            text = (
                f"The life without {modes} is an extrapolation: {formatting.uncapitalised(beyond)}."
            )
            said.append(Notice(Note(beyond.code, text)))
    columns = ("Quantity", "Estimate", "Lower", "Upper")
    return [
        Table("Life gained", columns, tuple(rows), bounded.caption),
        *said,
        Notice(INDEPENDENT, "info"),
    ]


def fits(workspace: Workspace) -> list[Block]:
    system, bounded, unit = current_system(workspace), _Bounded(workspace), workspace.data.unit
    rows = tuple(
        (
            mode.label,
            mode.model.title,
            parameter.titled(unit),
            *bounded.cells(system.modes[mode.label], parameter.name),
        )
        for mode in system.family.components
        for parameter in mode.model.parameters
    )
    columns = ("Mode", "Model", "Parameter", "Estimate", "Lower", "Upper")
    return [Table("Each mode's fit", columns, rows, bounded.caption)]


def shares(workspace: Workspace) -> list[Block]:
    data, life = workspace.data, asked_life(workspace)
    fitted = incidence(current_system(workspace), data.last_time)
    observed, lives = observed_incidence(data) or {}, lives_without_each(workspace)

    def share(shares: dict[str, float], mode: str) -> Cell:
        return Number(shares[mode], formatting.percent(shares[mode], 3)) if mode in shares else None

    def life_without(mode: str) -> Cell:
        return target_cell(without(workspace, mode).distribution, life) if mode in lives else None

    failures = {mode: int(data.count @ (data.mode == mode)) for mode in (*lives, MASKED)}
    rows = tuple(
        (mode, count, share(observed, mode), share(fitted, mode), life_without(mode))
        for mode, count in failures.items()
        if count
    )
    columns = ("Mode", "Failures", "Observed", "Fitted", f"{life.label()} without it")
    caption = (
        "Observed and fitted: the share of units that the mode has ended by "
        f"{formatting.with_unit(data.last_time, data.unit)} (its cumulative incidence)."
    )
    return [Table("What each mode costs", columns, rows, caption)]


def headlines(workspace: Workspace) -> list[Block]:
    return list(each_or_notice(workspace, [_first_page]))


def _first_page(workspace: Workspace) -> list[Block]:
    said = formatting.uncapitalised(headline(workspace))
    return [Text(f"By failure mode, taking the modes as independent, {said}")]
