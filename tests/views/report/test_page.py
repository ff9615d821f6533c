"""Difference maps, sorting, searching, and the page on a phone."""

import math
from itertools import combinations

import pytest
from playwright.sync_api import expect

import netrel
from tests.planning.test_scenarios import PRICES, breaker, spur
from tests.views.maps.test_maps import NETWORKS, chain
from tests.views.report.test_report import VIEW, rows_of


def test_each_option_has_its_own_difference_map(opened):
    slower = netrel.Scenario("slower", change={"branches": [{"id": "b", "repair_min": 500}]})
    page = opened(spur(), slower, breaker())
    looks = page.evaluate(
        "report.differences.map(({look}) => [look.nodeGlyphs, look.changedNodes, look.changedBranches])"
    )
    assert looks == [[[None, "▼", None], [1], []], [[None, None, "▲"], [], [1]]]
    expect(page.locator(".option .legend").first).to_contain_text("lower by 6 or more (1)")  # 11 minutes
    first, second = (canvas.screenshot() for canvas in page.locator(".option .view canvas").all())
    assert first != second


@pytest.mark.parametrize("language", ["en", "nl"])
def test_sorting_goes_by_the_figures_and_not_by_their_text(opened, language):
    options = [breaker(investment=amount) for amount in (900, 1_200_000, 11_000)]
    page = opened(spur(costs=PRICES), *options, language=language)
    page.click("#money th:nth-child(3)")
    assert [row[1] for row in rows_of(page, "#money")][:3] == ["breaker (2)", "breaker (3)", "breaker"]


def test_names_come_before_ids_and_search_ignores_accents(opened):
    network = chain(("bus", "N1", "Öl"))
    page = opened(network.replace(nodes=network.nodes.assign(name=["", "Café Zuid", "Straße"])))
    assert [row[:2] for row in rows_of(page, "#nodes")] == [["Café Zuid", "N1"], ["Straße", "Öl"], ["bus", "bus"]]
    for typed, name in (("CAFE", "Café Zuid"), ("strasse", "Straße"), ("n1", "Café Zuid"), ("ol", "Straße")):
        page.fill("#search", typed)
        page.press("#search", "Enter")
        expect(page.locator("#details h3")).to_contain_text(name)
    headings = page.locator("#causes th").all_inner_texts()
    assert "Adds to SAIFI, a year" in headings
    assert not any("customers" in heading for heading in page.locator("th").all_inner_texts())


def test_it_says_when_the_fixed_bands_give_one_colour(opened):
    page = opened(netrel.read(NETWORKS / "oberrhein"))
    expect(page.locator("#one-colour")).to_be_visible()
    page.check("#from-data")
    expect(page.locator("#one-colour")).to_be_hidden()
    expect(opened(spur()).locator("#one-colour")).to_be_hidden()


def test_on_a_phone(opened):
    long = "Transformatorstation_Noordoostpolder_" * 2
    page = opened(chain(("bus", "Westerstraat", long)), netrel.Scenario(long, investment=1_000_000))
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(f"() => {VIEW}.width < 390")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    lines = "cell => { const all = new Range(); all.selectNodeContents(cell); return all.getClientRects().length; }"
    assert page.locator("#nodes td", has_text="Westerstraat").evaluate(lines) == 1

    page.locator("#map").scroll_into_view_if_needed()
    box, screen = page.locator("#map").bounding_box(), page.context.new_cdp_session(page)

    def swipe(before, after):
        for kind, xs in (("touchStart", before), ("touchMove", after), ("touchEnd", [])):
            points = [{"x": box["x"] + x, "y": box["y"] + 100, "id": at} for at, x in enumerate(xs)]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    scale, x = page.evaluate(f"[{VIEW}.scale[0], {VIEW}.pixelOf(0)[0]]")
    swipe([100], [160])
    assert page.evaluate(f"{VIEW}.pixelOf(0)[0]") == pytest.approx(x + 60, abs=1)
    swipe([150, 200], [100, 250])
    assert page.evaluate(f"{VIEW}.scale[0]") == pytest.approx(3 * scale, rel=0.02)


def test_on_a_phone_every_figure_of_an_option_and_every_marker_is_in_sight(opened):
    options = [breaker(investment=amount, yearly_cost=1) for amount in (0, 0, 10, 20, 30, 1_000_000)]
    page = opened(spur(costs=PRICES), *options, language="nl")
    page.set_viewport_size({"width": 390, "height": 800})
    boxes = "all => all.map((one) => one.getBoundingClientRect().toJSON())"
    assert max(box["right"] for box in page.locator("#options td, #money td").evaluate_all(boxes)) <= 390
    markers = page.locator(".plot .rank").evaluate_all(boxes)
    assert len(markers) == 6
    for one, other in combinations(markers, 2):
        assert math.dist((one["x"], one["y"]), (other["x"], other["y"])) >= one["width"]


def test_a_branch_goes_by_its_own_kind(opened):
    network = spur()
    page = opened(network.replace(branches=network.branches.assign(kind=["line", ""])), language="nl")
    assert [row[:2] for row in rows_of(page, "#causes")] == [["a", "lijn"], ["b", "kabel"]]
    page.fill("#search", "B")
    page.press("#search", "Enter")
    expect(page.locator("#details")).to_contain_text("lijn; ")
