"""Streamlit stops a run at any use of the session when a click comes. No such stop loses work."""

from contextlib import suppress
from itertools import count
from unittest import mock

from weibull_core.ui import reloads, state
from weibull_core.workspace.workspace import Workspace


class Stopped(BaseException):
    pass


class Session(dict):
    """Stops the run once, after so many steps."""

    steps = -1

    def step(self, *_, **__):
        self.steps -= 1
        if self.steps == -1:
            raise Stopped

    def __setitem__(self, key, value):
        self.step()
        super().__setitem__(key, value)

    def __contains__(self, key):
        self.step()
        return super().__contains__(key)


def test_the_work_comes_back_wherever_the_first_run_is_stopped(monkeypatch):
    earlier = Workspace.of_example("ball_bearings")
    reloads._STORE.put("before", earlier)
    tab = {"answer": {"question": "asked", "token": "before"}}
    for steps in count():
        session = Session({reloads._QUESTION: "asked", reloads._TAB: tab})
        streamlit = mock.Mock(session_state=session)
        streamlit.components.v2.component.return_value = session.step
        for module in (reloads, state):
            monkeypatch.setattr(module, "st", streamlit)
        session.steps = steps
        with suppress(Stopped):
            state.resume()
        if session.steps >= 0:
            break
        state.resume()
        assert state.workspace().data is earlier.data, steps
        assert reloads._STORE.get(session[reloads._TOKEN]).data is earlier.data, steps
    assert steps > 3
