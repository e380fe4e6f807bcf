"""The sections that a report can hold, in order, and which of them this one does."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from weibull_core.features.bayes import content as bayes
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.compare import content_groups, content_models
from weibull_core.features.compare.settings import CompareSettings, GroupSettings
from weibull_core.features.data import content as data
from weibull_core.features.fit import content as fit
from weibull_core.features.predict import content as predict
from weibull_core.features.predict.settings import ForecastSettings, LifeSettings, SparesSettings
from weibull_core.features.regions import content as regions
from weibull_core.features.report.settings import ReportSettings
from weibull_core.features.simulate import content as simulate
from weibull_core.features.simulate.studies import Studies
from weibull_core.reports.blocks import Section
from weibull_core.workspace.workspace import Settings, Workspace

Test = Callable[[Workspace], bool]


def _always(_: Workspace) -> bool:
    return True


def _used(*kinds: type[Settings]) -> Test:
    return lambda workspace: any(map(workspace.has, kinds))


def _has_failures(workspace: Workspace) -> bool:
    return workspace.data.failures > 0


def _has_groups(workspace: Workspace) -> bool:
    return workspace.data.group is not None


def _has_study(workspace: Workspace) -> bool:
    return any(goal for _, goal in workspace.get(Studies).begun)


@dataclass(frozen=True)
class Part:
    """Where it `applies`, the user may add it or leave it out. Saved files hold its `key`."""

    key: str
    title: str
    build: Callable[[Workspace], Section]
    by_default: Test = _always
    applies: Test = _always


def _summary(workspace: Workspace) -> Section:
    found = fit.summary(workspace)
    if all(part.key != "predict" for part in included_parts(workspace)):
        return found
    return replace(found, blocks=(*found.blocks, *predict.headlines(workspace)))


SUMMARY = Part("summary", "Summary", _summary)
DATA = Part("data", data.TITLE, data.section)
PARTS = (
    Part("fit", "Covariance and curves", fit.section, applies=_has_failures),
    Part("regions", "Likelihood-ratio regions", regions.section, applies=_has_failures),
    Part("compare", "Comparison of models", content_models.section, _used(CompareSettings)),
    Part(
        "groups", "Comparison of groups", content_groups.section, _used(GroupSettings), _has_groups
    ),
    Part(
        "predict",
        "Predictions",
        predict.section,
        _used(LifeSettings, ForecastSettings, SparesSettings),
    ),
    Part("bayes", bayes.TITLE, bayes.section, _used(BayesSettings)),
    Part("simulate", "Simulation study", simulate.section, applies=_has_study),
)


def optional_parts(workspace: Workspace) -> list[Part]:
    return [part for part in PARTS if part.applies(workspace)]


def included_parts(workspace: Workspace) -> list[Part]:
    chosen = workspace.get(ReportSettings)
    return [
        part
        for part in optional_parts(workspace)
        if part.key in chosen.added
        or (part.by_default(workspace) and part.key not in chosen.left_out)
    ]


def with_part(workspace: Workspace, key: str, wanted: bool) -> Workspace:
    chosen = workspace.get(ReportSettings)
    added, left_out = set(chosen.added) - {key}, set(chosen.left_out) - {key}
    (added if wanted else left_out).add(key)
    return workspace.put(
        replace(chosen, added=tuple(sorted(added)), left_out=tuple(sorted(left_out)))
    )
