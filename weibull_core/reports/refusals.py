"""A part of a section that cannot be worked out says why, and stops no other."""

from collections.abc import Callable, Iterable

from weibull_core.errors import DataError, FitError
from weibull_core.reports.blocks import Block, Notice
from weibull_core.workspace.workspace import Workspace


def each_or_notice(
    workspace: Workspace, parts: Iterable[Callable[[Workspace], list[Block]]]
) -> tuple[Block, ...]:
    """The blocks of each part, or its reason for having none. No notice is repeated."""
    blocks: list[Block] = []
    for part in parts:
        try:
            found = part(workspace)
        except (DataError, FitError) as error:
            found = [Notice(str(error))]
        blocks += [new for new in found if not (isinstance(new, Notice) and new in blocks)]
    return tuple(blocks)
