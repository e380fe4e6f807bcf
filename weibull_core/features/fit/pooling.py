"""The caution that a fit pools several groups."""

from weibull_core.features.compare.results import quick_group_test
from weibull_core.reports.blocks import Block, Notice
from weibull_core.reports.cells import SIGNIFICANT, p_text
from weibull_core.workspace.workspace import Workspace

_POOLED = Notice(
    "The groups are pooled. If they differ, this describes only their mixture.", "info"
)


def pooling_note(workspace: Workspace, with_test: bool = True) -> list[Block]:
    groups = workspace.data.group
    if groups is None or (groups == groups[0]).all():
        return []
    p_value = quick_group_test(workspace) if with_test else None
    if p_value is None or p_value >= SIGNIFICANT:
        return [_POOLED]
    return [
        Notice(
            f"The groups are pooled, but they differ ({p_text(p_value)}). This describes their "
            "mixture, and may be wrong for each. Choose one group, or compare them."
        )
    ]
