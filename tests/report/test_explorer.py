"""The page in a real browser, and the data behind its explorer."""

import json
import shutil

import pytest
from playwright.sync_api import sync_playwright
from report.studies import run_study
from support import write_case

from interlink.report import explorer
from interlink.report.page import write_page

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
WHERE = """([map, name, index]) => {
    const plot = document.querySelectorAll(".plot")[map], trace = plot.data.find(t => t.name === name);
    plot.scrollIntoView({block: "center"});
    const {xaxis, yaxis} = plot._fullLayout, {left, top} = plot.getBoundingClientRect();
    const along = (axis, values) => axis._offset + axis.l2p(values[index]);
    return [left + along(xaxis, trace.x), top + along(yaxis, trace.y)];
}"""


@pytest.fixture(scope="module")
def opened(odd_study, odd_figures, tmp_path_factory):
    """The page, and a list of all that it fetches or complains of."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium")
    path = tmp_path_factory.mktemp("browser") / "report.html"
    write_page(odd_study, path, figures=odd_figures)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page, events = browser.new_page(viewport={"width": 1280, "height": 720}, offline=True), []
        page.set_default_timeout(120_000)
        page.on("request", lambda request: request.url == path.as_uri() or events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        for event in ("pageerror", "dialog"):
            page.on(event, lambda cause: events.append(cause.message))
        page.goto(path.as_uri())
        yield page, events
        browser.close()


def hover(page, network, name, index):
    page.mouse.move(0, 0)
    page.locator(".hovertext").wait_for(state="detached")
    page.mouse.move(*page.evaluate(WHERE, [network, name, index]))
    page.locator(".hovertext").wait_for()
    return page.locator(".hovertext tspan.line").all_text_contents()


def colours(page, network, name):
    script = "([map, name]) => document.querySelectorAll('.plot')[map].data.find(t => t.name === name).marker"
    marker = page.evaluate(script, [network, name])
    return marker["colorbar"]["title"]["text"], marker["color"]


@pytest.mark.parametrize(("width", "height"), [(390, 844), (1280, 720)])
def test_the_first_screen_has_the_answers_and_a_figure(opened, width, height):
    page, _ = opened
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate("scrollTo(0, 0)")
    for part in ("#warnings", ".key-figures", "#summary img"):
        box = page.locator(part).bounding_box()
        assert box["height"] > 20 and box["y"] + box["height"] <= height
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


def test_the_explorer_follows_its_controls_and_shows_names_as_text(opened):
    """The wind is spare in period 1. In period 3 the short line is full, so the dear unit sets the price."""
    page, events = opened
    page.set_viewport_size({"width": 1280, "height": 720})
    variants = page.locator("#explorer-variant option").all_text_contents()
    assert variants == ["Full system", "No hydrogen", "No hydrogen or CHP"]
    page.select_option("#explorer-variant", "No hydrogen")
    assert colours(page, 0, "places")[1][1] == pytest.approx(0, abs=1e-3)

    page.fill("#explorer-period", "3")
    assert page.text_content("#explorer-time") == "2–3 h"
    assert colours(page, 0, "places")[1][1] == 50
    place = hover(page, 0, "places", 1)
    assert place[:3] == ["Bus 北京", "Price: 50 =$<i>/MWh", "Demand: 150 MW"]
    assert "Wind: 20 MW" in place and not any("Hydrogen" in line for line in place)
    assert hover(page, 0, "branches", 0) == ["Line <b>L</b>", "$a$ → 北京", "Flow: 30 MW", "Loading: 100 %"]
    page.select_option("#explorer-wind", "Lower wind bound")
    assert "Wind: 16 MW" in hover(page, 0, "places", 1)

    title, pressures = colours(page, 1, "places")
    assert title.startswith("Pressure") and 20 <= min(pressures) < max(pressures) <= 60
    page.select_option("#explorer-colour", "Price")
    assert colours(page, 1, "places")[1] == pytest.approx([2, 2], abs=1e-3)  # the well's cost
    assert [event for event in events if not event.startswith("data:")] == []


def test_a_pipe_s_loading_is_its_share_of_what_the_pressure_limits_can_drive(tmp_path):
    write_case(
        tmp_path / "case",
        gas_nodes="node,pressure_min,pressure_max | A,30,45 | B,35,50",
        pipes="pipe,from_node,to_node,weymouth | P,A,B,2",
        wells="well,node,supply_max,cost | W,B,100,1",
        gas_demand="period,A | 1,20 | 2,60",
    )
    (schedule,) = json.loads(explorer.explorer_data(run_study(tmp_path / "case", tmp_path, [{}]))[0])
    values = schedule["networks"][0]["branches"][0]["values"]
    assert (values["Flow"], values["Loading"]) == ([-20, -60], [25, 75])  # of 2 × √(50² − 30²)


def test_every_variant_comes_before_a_second_wind_level_when_room_is_short(odd_study, monkeypatch):
    monkeypatch.setattr(explorer, "MOST_BYTES", len(explorer.explorer_data(odd_study)[0]) // 2)
    data, left_out = explorer.explorer_data(odd_study)
    assert [(schedule["variant"], schedule["wind"]) for schedule in json.loads(data)] == [
        ("Full system", "Forecast wind"),
        ("No hydrogen", "Forecast wind"),
        ("No hydrogen or CHP", "Forecast wind"),
        ("Full system", "Lower wind bound"),
    ]
    assert left_out == 5
