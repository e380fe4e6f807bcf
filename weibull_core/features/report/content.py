"""A workspace as a report: its first page, and the sections that follow."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from itertools import groupby

from weibull_core import formatting
from weibull_core.analysis.progress import Progress
from weibull_core.errors import DataError, FitError
from weibull_core.features.feature import Part
from weibull_core.features.fit import content as fit_content
from weibull_core.features.repairs import content_report as log_content
from weibull_core.features.report import content_record
from weibull_core.features.report.parts import included_parts
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports.blocks import Block, Chart, Lead, Notice, Section
from weibull_core.reports.report import Report
from weibull_core.workspace.current_fit import current_model
from weibull_core.workspace.workspace import Workspace


def _summary(workspace: Workspace) -> Section:
    """The current fit, with what each included part has for the first page above its plot."""
    found = (fit_content if workspace.has_lifetimes else log_content).summary(workspace)
    lead, *rest = found.blocks
    above: list[Block] = []
    headlines: list[Block] = []
    for part in included_parts(workspace):
        said = part.headlines(workspace)
        (above if said and isinstance(said[0], Lead) else headlines).extend(said)
    plot = next((at for at, block in enumerate(rest) if isinstance(block, Chart)), len(rest))
    renewal = log_content.renewal_notices(workspace)
    blocks = (*above, lead, *renewal, *rest[:plot], *headlines, *rest[plot:])
    return Section(found.title, _once(blocks))


_SUMMARY = Part("summary", "Summary", _summary)


def default_title(workspace: Workspace) -> str:
    kind = "Life-data" if workspace.has_lifetimes else "Repair"
    return f"{kind} analysis: {workspace.origin.name}"


def first_page(workspace: Workspace) -> Report:
    """The report without its later sections."""
    return _report(workspace, ())


def build(workspace: Workspace, progress: Progress | None = None) -> Report:
    parts = included_parts(workspace)
    sections = []
    for done, part in enumerate(parts):
        if progress and not workspace.is_cached(_section, *_key(workspace, part)):
            progress(done / len(parts))
        sections.append(_cached_section(workspace, part))
    sections.append(content_record.section(workspace, parts))
    summary = _cached_section(workspace, _SUMMARY)
    said = [
        block for block in summary.blocks if isinstance(block, Notice) and block.level != "error"
    ]
    joined = (
        Section(title, _once((block for each in run for block in each.blocks), said))
        for title, run in groupby(sections, lambda section: section.title)
    )
    return _report(workspace, tuple(section for section in joined if section.blocks))


def _once(blocks: Iterable[Block], said: Iterable[Notice] = ()) -> tuple[Block, ...]:
    """Without the notices that were `said` already, or that are repeated."""
    seen, kept = set(said), []
    for block in blocks:
        if isinstance(block, Notice):
            if block in seen:
                continue
            seen.add(block)
        kept.append(block)
    return tuple(kept)


def _report(workspace: Workspace, sections: tuple[Section, ...]) -> Report:
    chosen, origin, today = workspace.get(ReportSettings), workspace.origin, date.today()
    source = f"{origin.name} (example data)" if origin.is_example else origin.name
    model = current_model(workspace).full_title
    counts = (
        f"{formatting.counted(workspace.data.units, 'unit')}, {workspace.data.failures:,} failed"
    )
    if not workspace.has_lifetimes:
        counts, model = workspace.loaded.describe(), "Power-law process"
    return Report(
        " ".join(chosen.title.split()) or default_title(workspace),
        f"{source} · {counts} · {model} · {today.day} {today:%B %Y}",
        "\n".join(chosen.notes.strip().splitlines()),
        today,
        _cached_section(workspace, _SUMMARY),
        sections,
        workspace,
    )


def _key(workspace: Workspace, part: Part) -> tuple[Part, tuple[object, ...]]:
    """All that a section depends on, so that typing a title computes nothing again."""
    settings = [s for s in workspace.settings.values() if not isinstance(s, ReportSettings)]
    included = tuple(included_parts(workspace)) if part is _SUMMARY else ()
    return part, (workspace.origin, frozenset(settings), included)


def _cached_section(workspace: Workspace, part: Part) -> Section:
    return workspace.cached(_section, *_key(workspace, part), workspace=workspace)


def _section(part: Part, _choices: object, *, workspace: Workspace) -> Section:
    try:
        return part.build(workspace)
    except (DataError, FitError) as error:
        return Section(part.title, (Notice(str(error), "error"),))
