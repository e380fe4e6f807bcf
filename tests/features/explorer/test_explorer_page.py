import json

import pytest
from streamlit.testing.v1 import AppTest

from tests.support import browser, explorer
from tests.support.app import open_page, page_text, ran
from tests.support.browser import settle


def scene(app):
    return json.loads(app.get("bidi_component")[0].proto.json)


def open_link(**fields):
    app = AppTest.from_file(str(browser.ROOT / "app.py"), default_timeout=180)
    app.switch_page("pages/explorer.py")
    app.query_params.update(fields)
    return ran(app)


def test_it_opens_on_the_fit_and_follows_the_choice_of_model():
    app = open_page("explorer")
    assert scene(app)["query"] == "model=weibull&scale=26297&shape=1.0584"
    assert scene(app)["panels"][2]["data"]["name"] == "Kaplan-Meier"
    app = ran(app.selectbox(key="model").select("lognormal"))
    assert [slider["name"] for slider in scene(app)["sliders"]] == ["mu", "sigma"]


def test_a_link_sets_the_model_and_its_values():
    app = open_link(model="loglogistic", scale="100", shape="2")
    assert app.selectbox(key="model").value == "loglogistic"
    assert "rises until age 100, then falls" in scene(app)["now"]["frames"][0]["lead"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"model": "![x](y)"}, "There is no model named '![x](y)'"),
        ({"model": "weibull", "scale": "1"}, "needs a value for: shape"),
        ({"model": "weibull", "scale": "1", "shape": "-2"}, "Give a number above zero"),
        ({"shape": "2"}, "names no model"),
    ],
)
def test_a_bad_link_gives_a_message_and_the_usual_view(fields, message):
    app = open_link(**fields)
    assert message in page_text(app)
    assert scene(app)["query"] == "model=weibull&scale=26297&shape=1.0584"


def test_curves_follow_the_pointer_the_keyboard_and_the_boxes(server, page):
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(f"{server}/explorer?model=weibull&scale=1&shape=2")
    explorer.at_rest(page)
    settle(page)
    page.evaluate("document.fonts.ready.then(() => null)")
    thumb, box = page.get_by_role("slider", name="shape"), page.get_by_label("Value of shape")

    explorer.watch(page)
    explorer.drag(page, thumb, [0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0])
    assert page.locator(".lead").inner_text().startswith("Early failures")
    assert page.url.endswith("shape=2")
    page.mouse.up()
    page.wait_for_url("**&shape=0.2")
    seen = explorer.watched(page)
    assert len(seen["times"]) > 3
    assert (seen["axes"], seen["faint"]) == (1, 0)

    thumb.press("End")
    page.wait_for_url("**&shape=10")
    box.fill("-1")
    box.press("Enter")
    page.get_by_role("alert").filter(has_text="above zero").wait_for()
    assert box.input_value() == "-1"
    box.fill("1")
    page.get_by_role("button", name="Pin curve").click()
    page.get_by_role("button", name="Unpin Weibull: η = 1, β = 1").wait_for()
    assert page.locator("[data-fact=amounts]").inner_text() == "Exponential"
    assert not errors
    assert all(url.removeprefix("blob:").startswith((server, "data:")) for url in requests)
