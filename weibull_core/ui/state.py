"""The visitor's workspace, and widgets that are views of it.

Streamlit forgets a widget when its page is left. So the workspace holds every choice, and each
widget is set from it on every run.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.ui import reloads
from weibull_core.workspace.workspace import Kind, Origin, Settings, Workspace

_KEY = "workspace"
_FIRST_EXAMPLE = "generator_fans"
_STORED = object()


def workspace() -> Workspace:
    if _KEY not in st.session_state:
        st.session_state[_KEY] = Workspace.of_example(_FIRST_EXAMPLE)
    current: Workspace = st.session_state[_KEY]
    return current


def store(changed: Workspace) -> None:
    st.session_state[_KEY] = changed
    reloads.keep(changed)


def resume() -> None:
    """Begin a run: take up the tab's work after a reload, and mark it as in use."""
    reloads.recover(store)
    store(workspace())


def set_data(data: LifeData | RepairLog, origin: Origin, *, is_correction: bool = False) -> None:
    """Make these the data of every page. Passing the same ones again changes nothing."""
    current = workspace()
    if data is not current.loaded:
        store((current.corrected if is_correction else current.with_data)(data, origin))
    elif origin != current.origin:
        store(replace(current, origin=origin))


def update(kind: type[Kind], **changes: Any) -> Kind:
    """Change some settings."""
    settings = replace(workspace().get(kind), **changes)
    store(workspace().put(settings))
    return settings


def view(key: str, shown: Any, save: Callable[[Any], object]) -> dict[str, Any]:
    """Keywords that make a widget show a value, and pass what the user enters to `save`."""
    st.session_state[key] = shown
    return {"key": key, "on_change": lambda: save(st.session_state[key])}


def bind(kind: type[Settings], name: str, shown: Any = _STORED) -> dict[str, Any]:
    """Keywords that tie a widget to one field: `st.toggle("Log axes", **bind(Kind, "log"))`.

    Pass `shown` where the stored value may be a blank default, or not among the options.
    """

    def save(value: Any) -> None:
        update(kind, **{name: tuple(value) if isinstance(value, list) else value})

    value = getattr(workspace().get(kind), name) if shown is _STORED else shown
    return view(f"{kind.key}.{name}", list(value) if isinstance(value, tuple) else value, save)
