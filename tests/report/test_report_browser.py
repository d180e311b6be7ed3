"""The report in a real Chromium. Without one these tests skip, except in CI."""

import os
import shutil
from dataclasses import replace

import pytest
from lxml import etree
from playwright.sync_api import sync_playwright

from bridge.output.report.page import write_report
from tests.campus_by_hand import HONEST, PROBLEM, result_of
from tests.report.solved import hospital, museum

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

pytestmark = pytest.mark.skipif(BROWSER is None and os.environ.get("CI") != "true", reason="needs Chromium")


@pytest.fixture(scope="module")
def browser():
    assert BROWSER is not None, "Chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=QUIET)


@pytest.fixture
def opened(browser, tmp_path):
    """Open a result's report. It must log no error and ask for nothing but itself."""
    complaints, requests, pages = [], [], []

    def open_report(result, **options):
        page = browser.new_page(**options)
        pages.append(page)
        page.on("pageerror", complaints.append)
        page.on("console", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(write_report(result, tmp_path).as_uri())
        return page

    yield open_report
    for page in pages:
        page.close()
    assert complaints == [] and set(requests) == {(tmp_path / "report.html").as_uri()}


def lit(page, kind, figure="plant"):
    return page.locator(f"[data-figure={figure}] .{kind} > title").all_text_contents()


def test_stepping_lights_up_the_plant_the_estimate_and_the_parts(opened):
    page = opened(result_of())
    frames = []
    for _ in range(6):
        frames.append((*lit(page, "here"), lit(page, "believed"), *lit(page, "here", "supervisor")))
        page.click("#next", force=True)
    assert frames == [
        ("0", ["0", "1"], "#0"),
        ("1", ["0", "1"], "#1"),
        ("5", ["2"], "#2"),
        ("6", ["2"], "#2"),
        ("4", ["3"], "#1"),
        ("7", ["7"], "#2"),
    ]
    page.click("tr[data-states]:has-text('secret')")
    assert lit(page, "taken") == ["c"]
    assert page.inner_text("#narration").endswith("secret state 5. The intruder believes that it is in 2.")
    stroke = "state => getComputedStyle(state.querySelector('.outline')).strokeWidth"
    assert page.locator(".believed.state").evaluate(stroke) == "10px"


def test_the_keyboard_is_enough(opened):
    page = opened(result_of())
    for _ in range(4):
        page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "next"
    seen = []
    for key in ("Enter", "ArrowRight", "ArrowLeft", "Tab", "End", "ArrowLeft"):
        page.keyboard.press(key)
        seen += lit(page, "here")
    assert seen == ["1", "5", "1", "1", "7", "4"]


def test_each_failure_has_a_run_to_step_through(opened):
    page = opened(result_of(HONEST))
    page.select_option("#which", "A run that breaks covertness")
    page.press("#position", "End")
    assert page.locator(".run:visible").count() == 1
    assert lit(page, "believed") == [] and "notices the deception" in page.inner_text("#narration")


def test_names_stay_text(opened):
    states = ("<i>0</i>", "</script>", "a'b\"c", "&amp;", *PROBLEM.plant.states[4:])
    problem = replace(PROBLEM, name="</title><i>x", plant=replace(PROBLEM.plant, states=states))
    page = opened(result_of(problem=problem, warnings=["<i>w</i>"], notes=["<i>n</i>"]))
    assert page.locator("i").count() == 0 and page.title().startswith("</title><i>x")
    assert lit(page, "state")[:4] == list(states[:4])
    assert page.inner_text("#narration").endswith("it is in <i>0</i> or </script>.")


def test_a_picture_can_be_saved(opened):
    page = opened(result_of())
    with page.expect_download() as download:
        page.click("[data-figure=edit] .save")
    assert download.value.suggested_filename == "edit.svg"
    saved = etree.parse(download.value.path()).getroot()
    assert saved.tag == "{http://www.w3.org/2000/svg}svg" and "c / b" in "".join(saved.itertext())


def test_it_reads_on_a_phone_and_without_scripts(opened):
    page = opened(result_of(HONEST), viewport={"width": 375, "height": 700}, java_script_enabled=False)
    assert page.locator(".run:visible").count() == 3 and page.locator("button:visible").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 375


@pytest.mark.parametrize("width", [1280, 375])
def test_each_component_shows_where_it_is_and_is_believed_to_be(opened, width):
    page = opened(museum(), viewport={"width": width, "height": 700})
    page.click("tr[data-states]:has-text('secret')")
    shown = [[lit(page, kind, f"component-{at}") for kind in ("here", "believed", "taken")] for at in (1, 2)]
    assert shown == [[["vault"], ["workshop"], ["to_vault"]], [["open"], ["open"], []]]
    assert page.locator("[data-caption] b").all_text_contents() == ["vault", "workshop", "open", "open"]
    robot, shutter = (each.bounding_box() for each in page.locator(".component").all())
    assert (robot["y"] == shutter["y"]) == (width > 1000)
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_a_large_picture_is_zoomed_and_dragged_and_follows_the_plant(opened):
    page = opened(hospital())
    box, svg = page.locator("#plant .picture"), page.locator("#plant svg")

    def is_inside(inner):
        frame, inner = box.bounding_box(), inner.bounding_box()
        return all(
            frame[start] - 1 <= inner[start] <= frame[start] + frame[size] - inner[size] + 1
            for start, size in (("x", "width"), ("y", "height"))
        )

    assert not is_inside(svg)
    page.click("#plant [data-zoom='0']")
    assert is_inside(svg)
    fitted = svg.bounding_box()["width"]
    page.click("#plant [data-zoom='+']")
    box.press("+")
    box.hover()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_function(
        "width => document.querySelector('#plant svg').clientWidth > width", arg=2.4 * fitted
    )

    frame, before = box.bounding_box(), svg.bounding_box()
    page.mouse.move(frame["x"] + 300, frame["y"] + 200)
    page.mouse.down()
    page.mouse.move(frame["x"] + 200, frame["y"] + 200)
    page.mouse.up()
    page.mouse.move(frame["x"] + 100, frame["y"] + 200)
    assert svg.bounding_box()["x"] == pytest.approx(before["x"] - 100, abs=1)

    for row in page.locator("tr[data-states]").all():
        row.click()
        assert is_inside(page.locator("#plant .state.here"))
