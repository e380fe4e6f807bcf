"""The studies that the user ran. A saved file holds how to run each again, and not its results."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Annotated, ClassVar

from weibull_core.analysis.batch.fitting import Route
from weibull_core.analysis.simulating.presets import PRESETS, Preset
from weibull_core.analysis.simulating.study_grid import GridDesign
from weibull_core.errors import DataError
from weibull_core.features.simulate.run import Run
from weibull_core.models.distribution import distribution
from weibull_core.workspace.allowed import Level, ModelName, Seed, one_of, within
from weibull_core.workspace.typed_json import ONLY_IF_SET
from weibull_core.workspace.workspace import Settings, Workspace

MOST_CELLS, MOST_LIFETIMES = 60, 100_000_000
MOST_FITS = {Route.CLIMB: 1_000_000, Route.SEARCH: 30_000, Route.ONE_BY_ONE: 2000}
_NO_LIMIT = "or run it with the `weibull-workbench study` command, which has no such limit."


@dataclass(frozen=True)
class OwnStudy:
    name: ClassVar[str] = "study"
    model: ModelName
    truth: tuple[tuple[str, float], ...]
    scheme: str
    sizes: tuple[float, ...]
    observed: tuple[float, ...] | None = None
    ends: tuple[float, ...] | None = None
    inspections: int = 5
    known: tuple[str, ...] = ()
    replicates: int = 1000
    seed: Seed = 0
    level: Level = 0.95
    unit: str = ""
    targets: str = field(default="", metadata=ONLY_IF_SET)

    def design(self) -> GridDesign:
        """Raises `DataError` past the page's limits."""
        cells = len(set(self.sizes)) * len(set(self.ends or self.observed or [1]))
        if cells > MOST_CELLS:
            raise DataError(
                f"The grid has {cells:,} cells, and the page allows {MOST_CELLS}. "
                f"List fewer sizes or levels, {_NO_LIMIT}"
            )
        grid = GridDesign.checked(
            distribution(self.model, **dict(self.truth)),
            self.scheme,
            self.sizes,
            self.observed,
            self.ends,
            self.inspections,
            self.known,
            self.replicates,
            self.seed,
            self.level,
            self.targets,
        )
        if (load := share_of_limit(grid)) > 1:
            raise DataError(
                f"This study is too large for the page. {stated_limit(grid)} "
                f"Choose at most {int(self.replicates / load):,} replicates, {_NO_LIMIT}"
            )
        return grid


@dataclass(frozen=True)
class PaperStudy:
    unit: ClassVar[str] = ""
    name: Annotated[str, one_of(PRESETS)]
    seed: Seed = 0

    def design(self) -> Preset:
        return PRESETS[self.name](self.seed)


Recipe = OwnStudy | PaperStudy


@dataclass(frozen=True)
class Studies(Settings):
    """At most one study of each name, with the number of fits at which it ends or was stopped."""

    key = "studies"
    begun: tuple[tuple[Recipe, Annotated[int, within(0, 10**9)]], ...] = ()

    def check(self) -> None:
        for recipe, _ in self.begun:
            recipe.design()

    def recipe(self, name: str) -> Recipe | None:
        return next((recipe for recipe, _ in self.begun if recipe.name == name), None)

    def without(self, name: str) -> Studies:
        return Studies(tuple(entry for entry in self.begun if entry[0].name != name))


def runs(workspace: Workspace) -> dict[str, Run]:
    """Each study by name. One that came through a file or a reload is still due."""
    found = {}
    for recipe, goal in workspace.get(Studies).begun:
        found[recipe.name] = _run_of(workspace, recipe)
        found[recipe.name].goal = goal
    return found


def with_study(workspace: Workspace, recipe: Recipe, stopped: bool = False) -> Workspace:
    """Start a study in place of the last of its name, carry it on, or stop it where it is."""
    run = _run_of(workspace, recipe)
    run.goal = run.done if stopped else run.total
    others = workspace.get(Studies).without(recipe.name).begun
    return workspace.put(Studies((*others, (recipe, run.goal))))


def _run_of(workspace: Workspace, recipe: Recipe) -> Run:
    kept: dict[str, tuple[Recipe, Run]] = workspace.lasting("study runs", {})
    if recipe.name not in kept or kept[recipe.name][0] != recipe:
        kept[recipe.name] = recipe, Run(recipe.design(), recipe.unit)
    return kept[recipe.name][1]


def _most_fits(grid: GridDesign) -> int:
    return min(MOST_FITS[design.route] for design in grid.designs.values())


def share_of_limit(grid: GridDesign) -> float:
    cells = grid.designs.values()
    return max(
        sum(design.replicates for design in cells) / _most_fits(grid),
        sum(design.replicates * design.lifetimes for design in cells) / MOST_LIFETIMES,
    )


def stated_limit(grid: GridDesign) -> str:
    return (
        f"With these unknowns the page runs up to {_most_fits(grid):,} fits, "
        f"on {MOST_LIFETIMES:,} lifetimes in all."
    )
