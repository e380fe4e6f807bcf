"""A paper's saved analysis, and how the user's work has come to differ from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib.resources import files

from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.papers.paper import Choice, Paper
from weibull_core.features.papers.settings import current_paper
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import OwnStudy, Studies, with_study
from weibull_core.reading.examples import EXAMPLES_AND_LOG
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import FitSettings, with_model
from weibull_core.workspace.workspace import Workspace


def analysis(paper: Paper) -> Workspace:
    """Opened as any saved analysis is, and so with no results."""
    # Here, because the registry that opening needs lists this folder's settings.
    from weibull_core.features import saving

    return saving.load((files(__package__) / "analyses" / f"{paper.name}.json").read_bytes())


_as_shipped = cache(analysis)


def _study(workspace: Workspace) -> object:
    """Another seed, or more replicates, is still the paper's study."""
    recipe = workspace.get(Studies).recipe(OwnStudy.name)
    if not isinstance(recipe, OwnStudy):
        return None
    return recipe.model, dict(recipe.truth), recipe.scheme, set(recipe.known), _grid(recipe)


def _grid(recipe: OwnStudy) -> tuple[set[float], set[float]]:
    return set(recipe.sizes), set(recipe.observed or ())


_CHOSEN: dict[Choice, Callable[[Workspace], object]] = {
    "data": lambda workspace: workspace.data.digest,
    "model": lambda workspace: replace(workspace.get(FitSettings), positions="median"),
    "priors": lambda workspace: sorted(workspace.get(BayesSettings).priors),
    "study": _study,
}


def changed(workspace: Workspace, paper: Paper) -> list[Choice]:
    """Of the choices that the paper's figures rest on, those that are no longer its own."""
    shipped = _as_shipped(paper)
    return [each for each in paper.rests_on if _CHOSEN[each](workspace) != _CHOSEN[each](shipped)]


def restored(workspace: Workspace, paper: Paper) -> Workspace:
    """With the paper's choices again, and every other as it is."""
    shipped, wanted = analysis(paper), changed(workspace, paper)
    if "data" in wanted:
        workspace = workspace.corrected(shipped.data, shipped.origin)
    model = shipped.get(FitSettings)
    if workspace.get(FitSettings).model != model.model:
        workspace = with_model(workspace, model.model)
    workspace = workspace.put(model)
    if "priors" in paper.rests_on:
        now, theirs = workspace.get(BayesSettings), shipped.get(BayesSettings)
        workspace = workspace.put(replace(now, priors=theirs.priors, proposed=theirs.proposed))
    if "study" in wanted:
        ((recipe, _),) = shipped.get(Studies).begun
        workspace = with_study(workspace.put(shipped.get(SimulationSettings)), recipe)
    return workspace


def without_papers_model(workspace: Workspace) -> Workspace:
    """For other data. A model that came with a paper was not the user's choice."""
    paper, model = current_paper(workspace), workspace.get(FitSettings).model
    if paper is None or model != _as_shipped(paper).get(FitSettings).model:
        return workspace
    return with_model(workspace, FitSettings().model)


def has_own_work(workspace: Workspace) -> bool:
    """Whether it is anything but an example or a paper as it was opened."""
    if not workspace.origin.is_example:
        return True
    examples = (n for n, each in EXAMPLES_AND_LOG.items() if each.title == workspace.origin.name)
    if paper := current_paper(workspace):
        start = _as_shipped(paper)
    elif name := next(examples, None):
        start = Workspace.of_example(name)
    else:
        return True
    is_chosen = any(chosen != start.get(type(chosen)) for chosen in workspace.settings.values())
    return is_chosen or saved.encode_rows(workspace) != saved.encode_rows(start)
