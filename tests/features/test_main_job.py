"""From an uploaded file to a downloaded report, in a real browser."""

from tests.support import browser
from weibull_core.reading.examples import EXAMPLES


def test_upload_fit_slide_and_download(server, page, tmp_path):
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    upload = tmp_path / "my fans.csv"
    upload.write_bytes(EXAMPLES["generator_fans"].content)

    page.goto(server)
    browser.settle(page)
    browser.choose(page, "Or choose an example", "Ball bearings")
    page.get_by_text("23 units: 23 failed").first.wait_for()
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(upload)
    page.get_by_text("my fans.csv · 70 units: 12 failed, 58 still running").wait_for()

    browser.go_to(page, "Fit")
    estimates = page.locator(".wb-table").first.inner_text()
    assert "26,300" in estimates
    assert "1.058" in estimates

    browser.go_to(page, "Regions")
    assert page.locator(".js-plotly-plot .scatterlayer path").count()

    browser.go_to(page, "Explorer")
    page.get_by_role("slider", name="shape").press("Home")
    page.locator(".lead").filter(has_text="Early failures").wait_for()

    browser.go_to(page, "Report")
    with page.expect_download() as download:
        page.get_by_role("button", name="HTML").click()
    download.value.save_as(tmp_path / "report.html")
    assert all(url.removeprefix("blob:").startswith((server, "data:")) for url in requests)

    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    page.locator(".js-plotly-plot .scatterlayer path").first.wait_for(state="attached")
    text = page.inner_text("body")
    assert all(
        words in text for words in ("my fans.csv", "12 failed", "26,300", "1.058", "Covariance")
    )
    assert not errors
