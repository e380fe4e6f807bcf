"""What several sections share: refusals, the note on pooling, and the cells of a test."""

from collections.abc import Callable, Iterable

from weibull_core import formatting
from weibull_core.analysis.chosen.comparison import quick_group_test
from weibull_core.analysis.comparing.nested_tests import LikelihoodRatioTest
from weibull_core.analysis.workspace import Workspace
from weibull_core.errors import DataError, FitError
from weibull_core.reports.blocks import Block, Cell, Notice, Number
from weibull_core.reports.sections.cells import decimals

_POOLED = Notice(
    "The groups are pooled. If they differ, this describes only their mixture.", "info"
)
SIGNIFICANT = 0.05
TEST_COLUMNS = ("Statistic", "df", "P-value", "From")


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


def p_cell(p_value: float | None) -> Number:
    if p_value is None:
        return Number(None, formatting.MISSING)
    digits = 3 if 0.045 < p_value < 0.055 else 2
    return Number(p_value, "< 0.001" if p_value < 0.001 else formatting.number(p_value, digits))


def ratio_test_cells(test: LikelihoodRatioTest) -> tuple[Cell, ...]:
    return decimals(test.statistic), test.df, p_cell(test.p_value), test.method


def p_text(p_value: float) -> str:
    text = p_cell(p_value).text
    return f"p {text}" if text.startswith("<") else f"p = {text}"
