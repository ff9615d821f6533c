import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.workbench.conftest import Tab
from tests.workbench.server.client import ask

BREAKER = {"switch": "cable A3@A2", "breaker": True}
OPTION = 'name = "Mine"\n[[change.switches]]\nid = "cable A3@A2"\n{} = true\n'


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def rewrite(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


@pytest.fixture
def tab(serve, copied):
    return Tab(serve(copied("two_feeders")))


def test_options_and_their_history_outlive_a_crash(serve, copied):
    folder = copied("two_feeders")
    before = files_in(".")
    command = [sys.executable, "-m", "netrel", "open", folder, "--no-browser", "--out", "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            tab = Tab(server.stdout.readline().strip())
            tab.edit("settings", for_all=True, values={"restoration.crew_min": 77})
            tab.edit("switch", **BREAKER)
            with_breaker = tab.figures
            tab.edit("tie", open_node="A6", closed_node="B6")
        finally:
            server.kill()
    again = Tab(serve(folder), tab.view["option"])
    assert (again.names, again.figures) == (["Option 1"], tab.figures)
    again.change("undo")
    assert again.figures == with_breaker
    assert {path: data for path, data in files_in(".").items() if path.parts[0] != "out"} == before


def test_looking_writes_nothing(tab):
    assert tab.question("station", row=3)[0] == 200
    assert not Path("out").exists()


def test_a_tab_cannot_change_what_it_has_not_seen(tab):
    tab.edit("switch", **BREAKER)
    other = Tab(tab.address, tab.view["option"])
    tab.edit("tie", open_node="A6", closed_node="B6")
    for what in ("undo", "delete", "save_scenario"):
        assert other.attempt(what)[0] == 409
    assert other.show(tab.view["option"])["figures"] == tab.view["figures"]


def test_tabs_on_other_options_do_not_get_in_each_others_way(tab):
    other = Tab(tab.address)
    tab.edit("switch", **BREAKER)
    other.edit("switch", switch="cable B3@B2", breaker=True)
    tab.change("undo")
    assert (tab.names, tab.view["changes"]) == (["Option 1", "Option 2"], [])
    assert [row["takeBack"]["id"] for row in other.show(other.view["option"])["changes"]] == ["cable B3@B2"]


@pytest.mark.parametrize(
    ("what", "body", "said"),
    [
        ("edit", {"edit": {"kind": "switch", "switch": "nowhere", "open": True}}, "nowhere"),
        ("edit", {"edit": {"kind": "tie", "open_node": "A1", "closed_node": "A1"}}, "two stations"),
        ("edit", {"edit": {"kind": "load", "node": "A1", "p_kw": -5}}, "p_kw"),
        ("edit", {"edit": {"kind": "settings", "values": {"capacity.max_loading_percent": 100}}}, "r_ohm"),
        ("edit", {"edit": {"kind": "settings", "values": {"data.year": 20}}, "for_all": True}, "data.year"),
        ("edit", {"edit": {"kind": "switch", **BREAKER}, "for_all": True}, "Only settings"),
        ("rename", {"name": " Base "}, "already"),
        ("set_price", {"investment": -1}, "0 or more"),
        ("redo", {}, "nothing to redo"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(tab, what, body, said):
    tab.edit("switch", **BREAKER)
    view, kept = tab.show(tab.view["option"]), files_in("out")
    status, answer = tab.attempt(what, **body)
    assert (status, said in answer["problems"][0]["text"]) == (422, True), answer
    assert (tab.show(view["option"]), files_in("out")) == (view, kept)


def test_undo_takes_the_settings_for_all_in_their_turn(tab):
    states = []
    for edit in (
        {"kind": "switch", **BREAKER},
        {"kind": "settings", "for_all": True, "values": {"restoration.crew_min": 77}},
        {"kind": "tie", "open_node": "A6", "closed_node": "B6"},
    ):
        tab.edit(**edit)
        states.append(tab.figures)
    seen = [tab.change(what) and tab.figures for what in ("undo", "undo", "redo", "redo")]
    assert seen == [states[1], states[0], states[1], states[2]]
    assert len({one["saidi_min"] for one in states}) == 3


def test_a_deleted_option_can_be_brought_back_beside_its_successor(tab):
    first = tab.edit("switch", **BREAKER)
    tab.change("delete")
    tab.change("add_option")
    assert tab.show("base")["undo"] == "Delete 'Option 1'"
    assert tab.change("undo")["figures"] == first["figures"]
    assert tab.names == ["Option 1 (2)", "Option 1"]


def test_changed_files_are_offered_and_the_options_stay(tab):
    tab.edit("switch", **BREAKER)
    before = tab.figures["nge_kwh_per_year"]
    rewrite("two_feeders/loads.csv", ",150,", ",nonsense,")
    assert tab.post("status")[1]["changedFiles"] == ["loads.csv"]
    status, answer = tab.attempt("reload")
    assert (status, answer["problems"][0]["text"].startswith("loads.csv, row 2, column p_kw")) == (422, True)
    assert tab.show(tab.view["option"]) and tab.figures["nge_kwh_per_year"] == before
    rewrite("two_feeders/loads.csv", ",nonsense,", ",160,")  # a generator still carries one station, and not two
    tab.change("reload")
    assert (tab.figures["nge_kwh_per_year"], tab.post("status")[1]["changedFiles"]) == (
        pytest.approx(before * 160 / 150),
        [],
    )


def test_an_option_that_no_longer_fits_is_kept_without_figures_until_it_is_mended(tab):
    tab.edit("switch", **BREAKER)
    tab.edit("switch", switch="cable B3@B2", breaker=True)
    rewrite("two_feeders/switches.csv", "cable A3@A2,", "renamed,")
    view = tab.change("reload")
    assert ("figures" in view, "cable A3@A2" in view["misfits"][0]["text"]) == (False, True)
    assert "left out" in tab.post("comparison")[1]["notices"][0]["text"]
    assert [row["takeBack"]["id"] for row in tab.change("leave_out_misfits")["changes"]] == ["cable B3@B2"]


def test_an_options_file_replaces_it_only_if_nothing_was_edited_here(serve, copied):
    folder, file = copied("two_feeders"), Path("mine.toml")
    file.write_text(OPTION.format("remote_control"))
    tab = Tab(serve(folder, file), "1")
    file.write_text(OPTION.format("open"))
    assert (tab.change("reload") and tab.names, "CUTS OFF" in tab.warnings) == (["Mine"], True)
    tab.edit("tie", open_node="A6", closed_node="B6")
    assert Tab(serve(folder, file)).names == ["Mine"]
    file.write_text(OPTION.format("remote_signal"))
    tab = Tab(serve(folder, file), "1")
    assert (tab.names, len(tab.view["changes"])) == (["Mine", "Mine (2)"], 2)


def test_it_says_so_if_options_cannot_be_kept(tab):
    Path("out").write_text("a file in the way")
    assert "out" in tab.edit("switch", **BREAKER)["notKept"]
    Path("out").unlink()
    assert tab.change("undo")["notKept"] == ""


def test_what_is_kept_but_makes_no_sense_is_left_alone(serve, tab):
    tab.edit("switch", **BREAKER)
    (file,) = Path("out/unsaved").glob("*.json")
    rewrite(file, '"done"', '"dune"')
    damaged = file.read_bytes()
    again = Tab(serve("two_feeders"))
    again.edit("switch", **BREAKER)
    assert (file.read_bytes(), file.name in json.dumps(again.post("opening")[1])) == (damaged, True)


def test_options_kept_in_format_1_come_back(serve, copied):
    folder = copied("two_feeders")
    shutil.copytree(Path(__file__).parents[1] / "compatibility/workbench", "out")
    tab = Tab(serve(folder), "1")
    assert (tab.names, tab.view["amounts"]["investment"], tab.view["redo"]) == (["Breaker"], 9000, "Set the price")


def test_every_route_asks_for_the_secret_and_our_own_host_and_origin(serve, tab):
    paths = [route.path.replace("{number:int}", "0") for route in serve.app.routes]
    assert {"/", "/api/edit", "/saved/0", "/views/report/scripts/map.js"} <= set(paths)
    for path in paths:
        request = {"method": "POST", "body": "{}", "Content_Type": "application/json"} if "/api/" in path else {}
        assert ask(tab.address, path=path, **request).status == 403
        for header in ({"Host": "example.invalid"}, {"Origin": "http://example.invalid"}):
            assert ask(tab.address, path[1:], **request, **header).status == 403
        assert ask(tab.address, path[1:], **request).status in (200, 404, 422)


def test_settings_that_no_longer_fit_are_dropped_and_do_not_block_undo(serve, copied):
    tab = Tab(serve(copied("town")))
    tab.edit("switch", **BREAKER)
    tab.edit("settings", for_all=True, values={"capacity.max_loading_percent": 100})
    rewrite("town/branches.csv", ",0.006,0.22,", ",,,")
    assert "capacity.max_loading_percent=100" in tab.change("reload")["done"]["notices"][0]["text"]
    assert (tab.view["settingsForAll"], tab.change("undo")["changes"]) == ([], [])


def test_an_option_that_was_changed_and_saved_or_has_left_its_file_stays(serve, copied):
    folder, file = copied("two_feeders"), Path("mine.toml")
    file.write_text(OPTION.format("remote_control"))
    tab = Tab(serve(folder, file), "1")
    tab.edit("tie", open_node="A6", closed_node="B6")
    tab.change("save_scenario")
    for investment in (5, 6):
        file.write_text(f"investment = {investment}\n" + OPTION.format("remote_control"))
        assert (len(tab.change("reload")["changes"]), tab.names) == (2, ["Mine", "Mine (2)"])
        assert "'Mine (2)'" in tab.view["done"]["notices"][0]["text"]
    file.write_text(OPTION.format("open").replace("Mine", "Other"))
    saved = {option["name"]: option["isSaved"] for option in tab.change("reload")["options"][1:]}
    assert saved == {"Mine": True, "Mine (2)": False, "Other": True}


def test_of_two_workbenches_all_options_come_back_and_dropped_settings_are_named(serve, tab):
    tab.edit("settings", for_all=True, values={"restoration.crew_min": 50})
    tab.edit("switch", **BREAKER)
    shutil.move("out", "first")
    other = Tab(serve("two_feeders"))
    other.edit("settings", for_all=True, values={"data.year": 2030})
    other.edit("tie", open_node="A6", closed_node="B6")
    shutil.copytree("first", "out", dirs_exist_ok=True)
    again = Tab(serve("two_feeders"))
    assert (again.names, again.view["settingsForAll"]) == (["Option 1", "Option 1 (2)"], ["data.year=2030"])
    assert "no longer hold: restoration.crew_min=50" in json.dumps(again.post("opening")[1])


def test_a_moved_open_point_is_one_change_and_is_taken_back_whole(tab):
    tab.edit("move_open_point", close="tie@A4", open="cable A3@A2")
    (move,) = tab.edit("move_open_point", close="cable A3@A2", open="cable B2@B1")["changes"]
    assert move["words"] == "Open point moved from A4 to B1"
    assert tab.change("edit", edit=move["takeBack"])["changes"] == []


def test_a_second_file_with_the_same_name_does_not_replace_the_first(serve, copied):
    folder, files = copied("two_feeders"), [Path("one.toml"), Path("other.toml")]
    for file, column in zip(files, ("remote_control", "open"), strict=True):
        file.write_text(OPTION.format(column))
    Tab(serve(folder, files[0])).change("add_option")
    assert Tab(serve(folder, *files)).names == ["Mine", "Option 1", "Mine (2)"]
