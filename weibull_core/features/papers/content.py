"""The open paper's figures beside ours, or why they are not compared."""

from __future__ import annotations

from weibull_core import formatting
from weibull_core.features.feature import Part
from weibull_core.features.papers.paper import Choice, Paper
from weibull_core.features.papers.results import changed
from weibull_core.features.papers.settings import current_paper
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Notice, Section, Text
from weibull_core.workspace.workspace import Workspace

_TITLE = "The paper's figures beside ours"
_CHANGES: dict[Choice, str] = {
    "data": "data",
    "model": "model settings",
    "priors": "priors",
    "study": "study settings",
}


def introduction(paper: Paper) -> Text:
    return Text(f"{paper.authors}, “{paper.title}”. {paper.about}", small=True)


def departure(workspace: Workspace, paper: Paper) -> Notice | None:
    if not (choices := changed(workspace, paper)):
        return None
    text = (
        f"This analysis began as that of {paper.authors}, but its "
        f"{formatting.listed([_CHANGES[each] for each in choices])} have changed. The printed "
        "figures no longer apply, so they are not shown."
    )
    return Notice(Note("not_the_papers", text), "info")


def section(workspace: Workspace) -> Section:
    if (paper := current_paper(workspace)) is None:
        return Section(_TITLE, ())
    if notice := departure(workspace, paper):
        return Section(_TITLE, (notice,))
    blocks: list[Block] = [introduction(paper)]
    for table, remarks in paper.compare(workspace):
        blocks += [table, Text(" ".join(remarks), small=True)]
    return Section(_TITLE, tuple(blocks))


PART = Part("paper", _TITLE, section, applies=lambda workspace: bool(current_paper(workspace)))
