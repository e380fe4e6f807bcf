"""What a feature tells the rest of the product about itself."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

import plotly.graph_objects as go

from weibull_core.reports.blocks import Block, Section
from weibull_core.workspace.current_fit import Structure, current_structure
from weibull_core.workspace.workspace import Settings, Workspace

Condition = Callable[[Workspace], bool]
Row = tuple[str, str]
Kinds = Mapping[str, Callable[[], go.Figure]]
"""The figures of one result, each drawn when it is called. The first is the usual one."""


def always(_: Workspace) -> bool:
    return True


def on_request(_: Workspace) -> bool:
    """As a part's `by_default`. Its page then calls `report.controls_adding.add_to_report`."""
    return False


def has_failures(workspace: Workspace) -> bool:
    return workspace.data.failures > 0


@dataclass(frozen=True)
class Part:
    """A section of the report. Saved files hold its `key`.

    Where an optional one `applies`, the user may add it or leave it out. Only the main answer for
    a kind of data is there `by_default`: the rest are `on_request`, and no visit adds them. The
    Report page lists one that `is_detail` only after its own page has added it.

    A report that includes it has its `headlines` on the first page and its `record` among the
    methods. Headlines that open with a `Lead` go above the fit's. Neighbours whose sections have
    one title share that heading. The Report page calls `prepare` first, for slow work that shows
    its own widgets.
    """

    key: str
    title: str
    build: Callable[[Workspace], Section]
    by_default: Condition = always
    applies: Condition = always
    is_optional: bool = True
    headlines: Callable[[Workspace], Sequence[Block]] = lambda _: ()
    record: Callable[[Workspace], Sequence[Row]] = lambda _: ()
    prepare: Callable[[], None] = lambda: None
    is_detail: bool = False


@dataclass(frozen=True)
class Feature:
    """Its page is `pages/<route>.py`, which always opens, even where the top bar does not list it.

    `figures` has, for each class of result, the function that gives its kinds to `plot`.
    While only a repair log is loaded, a feature that `needs_lifetimes` has no page and no parts.
    With a current fit outside its `structures`, the page says so and the report leaves it out.
    """

    route: str
    title: str
    settings: tuple[type[Settings], ...] = ()
    parts: tuple[Part, ...] = ()
    figures: Mapping[type, Callable[[Any], Kinds]] = field(default_factory=dict)
    is_listed: Condition = always
    needs_lifetimes: bool = True
    structures: tuple[Structure, ...] = get_args(Structure)

    def can_use_fit(self, workspace: Workspace) -> bool:
        return current_structure(workspace) in self.structures
