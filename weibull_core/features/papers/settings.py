"""The five papers, and which of them the analysis began as."""

from dataclasses import dataclass
from typing import Annotated

from weibull_core.features.papers import gasmi, mahmoud, ramakrishnan, shaban, zaindin
from weibull_core.features.papers.paper import Paper
from weibull_core.workspace.allowed import one_of
from weibull_core.workspace.workspace import Settings, Workspace

PAPERS = {each.PAPER.name: each.PAPER for each in (gasmi, shaban, ramakrishnan, mahmoud, zaindin)}


@dataclass(frozen=True)
class PaperSettings(Settings):
    key = "paper"
    name: Annotated[str, one_of(["", *PAPERS])] = ""


def current_paper(workspace: Workspace) -> Paper | None:
    return PAPERS.get(workspace.get(PaperSettings).name)
