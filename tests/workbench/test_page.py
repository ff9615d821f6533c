"""The page in Chromium, by mouse and keyboard."""

import io
import json
import re
import shlex
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

import netrel
from netrel.cli import main
from tests.bench.make_grid import write_grid
from tests.browser import browser as browser
from tests.workbench.conftest import PRICES

ODD_NAME = '<img src=x onerror="document.title=1">&amp;'
PATIENCE_MS = 120_000  # a job may have to compile


class Planner:
    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.evaluate("async () => { await workbench.queue; await new Promise(requestAnimationFrame); }")

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()
        self.settle()

    def item(self, station=None, cable=None):
        """With both, the switch in the cable at the station."""
        study = self.page.evaluate(
            "(keys) => keys.map((key) => workbench.study[key])", ["node.node", "branch.id", "branch.to"]
        )
        if cable is None:
            return {"node": study[0].index(station)}
        branch = study[1].index(cable)
        return {"branch": branch} if station is None else {"end": 2 * branch + (study[0][study[2][branch]] == station)}

    def click(self, station=None, cable=None):
        self.settle()
        x, y = self.page.evaluate("(item) => workbench.stage.view.pixelOfItem(item)", self.item(station, cable))
        self.page.locator("#views .view:not([hidden]) canvas").click(position={"x": x, "y": y})
        self.settle()

    def colour_of(self, station):
        self.settle()
        script = """(item) => { const { view } = workbench.stage;
          return [...view.context.getImageData(...view.pixelOfItem(item).map(Math.floor), 1, 1).data].slice(0, 3); }"""
        return "#" + bytes(self.page.evaluate(script, self.item(station))).hex()

    def sees(self, text, where="#panel"):
        expect(self.page.locator(where)).to_contain_text(text, timeout=PATIENCE_MS)

    @property
    def figures(self):
        self.settle()
        cards = self.page.evaluate(
            "[...document.querySelectorAll('[data-figure]')].map(({ dataset }) => ({ ...dataset }))"
        )
        return {card["figure"]: json.loads(card["value"]) for card in cards}


@pytest.fixture
def at_work(browser):
    context, complaints = browser.new_context(viewport={"width": 1440, "height": 860}), []

    def open_page(address, may_ask=()):
        page = context.new_page()
        page.on("pageerror", complaints.append)
        page.on(
            "console",
            lambda message: (
                re.search("status of (409|422)|willReadFrequently", message.text) or complaints.append(message.text)
            ),
        )
        page.on(
            "request", lambda request: request.url.startswith((address, *may_ask)) or complaints.append(request.url)
        )
        page.goto(address)
        page.wait_for_function("() => window.workbench")
        return Planner(page)

    yield open_page
    found = list(complaints)
    context.close()
    assert found == []


@pytest.fixture
def planner(serve, copied, at_work):
    return at_work(serve(copied("two_feeders"), settings=PRICES))


@pytest.mark.parametrize("layout", ["Map", "Diagram"])
def test_move_an_open_point_draw_a_tie_undo_and_save(planner, capsys, layout):
    planner.press(layout)
    planner.click("A4", "tie")
    planner.sees("Along its ring")
    planner.click("A2", "cable A3")
    planner.sees("Open point at A2 towards A3")
    moved = planner.figures
    assert planner.colour_of("A1") == "#0b4a8f"  # the deepest blue, as its feeder is four cables shorter

    for other in ("B5", "B6"):
        planner.page.keyboard.press("Escape")
        planner.press("Draw a tie")
        planner.sees("Click the first station")
        planner.click("A6")
        planner.click(other)
        planner.sees(f"from A6 to {other}")
        if other == "B5":
            assert planner.figures != moved
            planner.page.keyboard.press("Control+z")
            assert planner.figures == moved

    planner.press("Save…")
    planner.press("Scenario file")
    assert main([*shlex.split(planner.page.inner_text("#panel code"))[1:], "--json"]) == 0
    (option,) = json.loads(capsys.readouterr().out)["options"]
    assert planner.figures == pytest.approx({key: option[key] for key in planner.figures})
    assert option["investment"] == 500 + 20_000 + 2.5 * 130_000
    planner.sees(f"{option['nge_kwh_per_year']:,.1f}", "#figures")
    saved = netrel.apply_scenario(netrel.read("two_feeders"), netrel.read_scenario("out/Option 1.toml"))
    assert saved.switches.query("open")[["branch", "node"]].to_numpy().tolist() == [
        ["cable A3", "A2"],
        ["tie A6 - B6", "A6"],
    ]


def test_an_open_point_is_moved_by_keyboard_alone(planner):
    def tab_to(text):
        for _ in range(40):
            planner.page.keyboard.press("Tab")
            if planner.page.evaluate("document.activeElement.textContent") == text:
                return planner.page.keyboard.press("Enter")
        pytest.fail(f"Tab does not reach {text}")

    tab_to("◇ A4 towards B4")
    planner.sees("Changes a year")
    foreseen = planner.page.locator("#panel tr", has_text="A4 towards A3").locator("td").nth(1).inner_text()
    before = planner.figures["nge_kwh_per_year"]
    tab_to("A4 towards A3")
    planner.sees("Open point at A4 towards A3")
    decimals = len(foreseen.partition(".")[2])
    assert f"{planner.figures['nge_kwh_per_year'] - before:+.{decimals}f}" == foreseen.replace("\N{MINUS SIGN}", "-")
    planner.sees("Lose:", "#figures")


def test_step_through_a_fault(planner):
    out, back_now, back = "#1c2430", "#12a150", "#a9dcbb"
    planner.click(cable="cable A2")
    planner.press("Step through its fault")
    planner.sees("Trips: A bay towards A1.Out: 6 stations (600 customers)")
    colours = [[planner.colour_of(one) for one in ("A1", "A5", "B1")]]
    for title in ("isolate", "Switch in", "Switch over"):
        planner.press("Next")
        planner.sees(title, "#panel li[aria-current=true]")
        colours.append([planner.colour_of(one) for one in ("A1", "A5", "B1")])
    assert colours == [
        [one, other, "#ffffff"] for one, other in ((out, out), (out, out), (back_now, out), (back, back_now))
    ]
    planner.sees("Back: 5 stations (500 customers) over A4 towards B4", "#panel li[aria-current=true]")


def test_switch_load_cable_and_settings(planner):
    page = planner.page
    planner.click("A5", "cable A6")
    planner.press("Open it")
    planner.sees("CUTS OFF 1 node ('A6')", "#warnings")
    for label in ("Close it", "Make it a breaker", "Give it remote control"):
        planner.press(label)
    planner.press("Set that for the base")
    expect(page.locator("#warnings")).not_to_contain_text("staged is off")
    page.keyboard.press("/")
    page.keyboard.type("b3\n")
    planner.press("Change its load")
    page.fill("[name=p_kw]", "1,500")
    planner.press("Change it")
    planner.sees("Write 1500 or 1.5.", "#message")
    page.fill("[name=p_kw]", "212,5")
    planner.press("Change it")
    planner.press("cable B4")
    page.select_option("[name=type]", "mv_cable_paper")
    planner.press("Lay this type")
    planner.press("Settings")
    page.fill("[name='restoration.crew_min']", "41")
    planner.press("Apply")
    planner.press("Save…")
    planner.press("Scenario file")
    saved = netrel.apply_scenario(netrel.read("two_feeders"), netrel.read_scenario("out/Option 1.toml"))
    switch = saved.switches.set_index("id").loc["cable A6@A5"]
    assert [switch[name] for name in ("kind", "open", "remote_control")] == ["breaker", False, True]
    assert saved.loads.set_index("id")["p_kw"]["load B3"] == 212.5
    assert saved.branches.set_index("id")["type"]["cable B4"] == "mv_cable_paper"
    assert saved.settings.restoration.crew_min == 41


def test_suggestions_can_be_cancelled_and_taken(serve, copied, at_work):
    planner = at_work(serve(copied("two_feeders")))
    planner.press("Suggest")
    planner.page.fill("[name=count]", "2")
    planner.press("Find the best plan")
    planner.press("Cancel")
    planner.sees("cancelled", "#message")
    planner.press("Find the best plan")
    planner.sees("Take the whole plan")
    assert planner.page.evaluate("workbench.stage.view.look.marks.length") > 0
    plan = netrel.suggest(netrel.read("two_feeders"), count=2)
    for label, step in (("Take step 1", 0), ("Take the whole plan", -1)):
        planner.press(label)
        assert planner.figures["nge_kwh_per_year"] == pytest.approx(plan.steps["nge_kwh_per_year"].iloc[step])
    assert planner.page.locator("#options button").all_inner_texts() == ["Base", "• Suggested plan", "+ New"]
    planner.sees("Settings (1)", "header")  # staged restoration, which goes with the first step
    for _ in range(2):
        planner.press("Undo")
    assert planner.page.evaluate("[workbench.view.changes, workbench.view.settingsForAll]") == [[], []]


def test_the_report_a_picture_and_the_workbook(planner):
    planner.click("A2", "cable A3")
    planner.press("Make it a breaker")
    planner.press("Save…")
    names = {
        "Picture": "Option 1 change in P.png",
        "Workbook": "two_feeders comparison.xlsx",
        "Report": "two_feeders report.html",
    }
    for label, name in names.items():
        planner.press(label)
        planner.sees(f"Saved {name}")
    assert {path.name for path in Path("out").iterdir()} == {*names.values(), "unsaved"}
    with planner.page.context.expect_page() as report:
        planner.page.click("#panel a")
    expect(report.value.locator("#legend")).to_contain_text("below")
    expect(report.value.locator("#options")).to_contain_text("Option 1")


def test_a_reload_two_tabs_and_a_changed_file(planner, at_work):
    planner.click("A2", "cable A3")
    planner.press("Make it a breaker")
    figures = planner.figures
    planner.page.reload()
    planner.page.wait_for_function("() => window.workbench")
    assert planner.figures == figures
    other = at_work(planner.page.url)
    other.press("Option 1")
    other.press("Undo")
    planner.sees("no changes yet")
    loads = Path("two_feeders/loads.csv")
    loads.write_text(loads.read_text().replace(",150,", ",abc,"))
    planner.press("Read them again")
    planner.sees("loads.csv, row 2, column p_kw", "#message")
    loads.write_text(loads.read_text().replace(",abc,", ",160,"))
    planner.sees("Changed on disk: loads.csv", "#banners")
    planner.press("Read them again")
    planner.press("Redo")
    assert planner.figures["nge_kwh_per_year"] == pytest.approx(figures["nge_kwh_per_year"] * 160 / 150)


def test_names_stay_text(serve, copied, at_work):
    network = netrel.read(copied("two_feeders"))
    netrel.write(network.replace(nodes=network.nodes.assign(name=ODD_NAME)), "odd")
    planner = at_work(serve("odd"))
    planner.click("A2", "cable A3")
    planner.press("Open it")
    planner.sees(ODD_NAME, "#message")
    planner.page.keyboard.press("Escape")
    planner.page.fill("[name=name]", ODD_NAME)
    planner.press("Rename")
    planner.sees(ODD_NAME, "#options")
    planner.press("Compare")
    planner.sees(ODD_NAME, "#comparison")
    assert (planner.page.locator("img").count(), planner.page.title()) == (0, "odd \N{EN DASH} netrel")


def test_a_station_on_another_sheet_is_found(serve, at_work):
    write_grid(1500, Path("large"))
    planner = at_work(serve("large"))
    planner.press("Diagram")
    for station, sheet in (("S0F1N3", "S0"), ("S2F1N3", "S2")):
        planner.page.fill("#search", station)
        planner.page.press("#search", "Enter")
        planner.sees(station)
        expect(planner.page.locator(".sheets")).to_have_value(sheet)
        planner.page.keyboard.press("Escape")
        planner.click(station)
        planner.sees(station)


def test_tiles_are_fetched_only_once_they_are_turned_on_and_never_get_the_secret(serve, copied, at_work):
    asked, picture = [], io.BytesIO()
    Image.new("RGB", (256, 256), "black").save(picture, "png")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(f"{self.path} {self.headers}")
            self.send_response(200)
            self.end_headers()
            self.wfile.write(picture.getvalue())

    with HTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        tiles, address = f"http://127.0.0.1:{server.server_port}/", serve(copied("town"))
        planner = at_work(address, may_ask=[tiles])

        def corner():
            shot = planner.page.locator("[data-shows=map]").screenshot()
            return Image.open(io.BytesIO(shot)).convert("L").getpixel((20, 20))

        planner.press("Background")
        planner.page.fill("[name=address]", tiles + "{z}/{x}/{y}.png")
        assert (asked, corner()) == ([], 255)
        with planner.page.expect_response(lambda response: response.url.startswith(tiles)):
            planner.page.press("[name=address]", "Enter")
        planner.page.wait_for_function(
            "() => [...workbench.stage.background.images.values()].every((image) => image.complete)"
        )
        planner.settle()
        assert corner() < 160
        server.shutdown()
    assert asked and not any(address.split("/")[3] in request for request in asked)


def test_a_double_click_does_it_once(planner):
    planner.click("A3")
    planner.press("Add a load")
    planner.page.fill("[name=p_kw]", "10")
    planner.page.get_by_role("button", name="Add it").dblclick(delay=60)
    planner.click("A5", "cable A6")
    planner.page.get_by_role("button", name="Open it").dblclick(delay=60)
    planner.settle()
    assert planner.page.evaluate("workbench.view.changes.map(({ takeBack }) => takeBack.table).sort()") == [
        "loads",
        "switches",
    ]


def test_a_panel_never_changes_another_option_and_keeps_what_is_typed(planner):
    for _ in range(2):
        planner.press("+ New")
    planner.page.fill("[name=investment]", "777")
    planner.page.fill("[name=name]", "Second")
    planner.press("Rename")
    expect(planner.page.locator("[name=investment]")).to_have_value("777")
    planner.page.evaluate("""() => {
      for (const key of ["option 1", "Set the price"]) document.querySelector(`[data-key="${key}"]`).click(); }""")
    planner.sees("nothing was done", "#message")
    assert planner.figures["investment"] is None


def picture_of_the_grid(planner):
    planner.page.wait_for_function("() => !workbench.waiting && !workbench.stage.view.still")
    planner.settle()
    return planner.page.evaluate("workbench.stage.view.canvas.toDataURL()")


def test_a_diagram_that_got_its_colours_first_ends_as_one_drawn_at_once(planner):
    planner.press("Diagram")
    planner.click("A2", "cable A3")
    planner.press("Make it a breaker")
    planner.page.keyboard.press("Escape")
    in_two_goes = picture_of_the_grid(planner)
    planner.page.reload()
    planner.page.wait_for_function("() => window.workbench")
    assert picture_of_the_grid(planner) == in_two_goes


def test_a_large_map_is_moved_as_a_picture_and_drawn_anew_at_rest(serve, at_work):
    write_grid(2000, Path("large"))
    planner = at_work(serve("large"))
    before = picture_of_the_grid(planner)
    assert planner.page.evaluate("() => { const { view } = workbench.stage; view.zoom(3); return !!view.still; }")
    at_rest = picture_of_the_grid(planner)
    planner.page.evaluate("workbench.stage.view.draw()")
    assert before != at_rest == picture_of_the_grid(planner)
