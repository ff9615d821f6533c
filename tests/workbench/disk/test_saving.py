import errno
import pickle
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import netrel
from netrel import InputError, Scenario
from netrel.workbench.disk.saving import Destination, save_picture, save_report, save_scenario, save_workbook
from netrel.workbench.jobs import Jobs

BREAKER = Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]}, investment=9000)


@pytest.fixture
def base(source):
    return source.read()[0]


def names(source):
    return sorted(path.name for path in source.folder.glob("*"))


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("Tie 1.5 km (Łódź)", "Tie 1.5 km (Łódź)"),
        ("../../net/settings", "net settings"),
        ("C:\\x\\y", "C x y"),
        ("..", "option"),
        ("CON", "_CON"),
        ("nul .txt", "_nul .txt"),
        ("Console. ", "Console"),
        ("-a\n\0\u202e$b?", "a b"),
        ("é" * 300, "é" * 50),
    ],
)
def test_any_name_gives_a_file_in_the_folder_that_keeps_the_name(source, name, stem):
    saved = save_scenario(source, scenario := replace(BREAKER, name=name))
    assert (saved.path, names(source)) == (source.folder / f"{stem}.toml", [f"{stem}.toml"])
    assert netrel.read_scenario(saved.path) == scenario


@pytest.mark.parametrize("has_links", [True, False])
def test_nothing_is_replaced_and_nothing_is_saved_twice(source, monkeypatch, has_links):
    def unsupported(*_):
        raise OSError(errno.EPERM, "Not supported")

    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", unsupported)
    dearer = replace(BREAKER, investment=9001)
    saved = [save_scenario(source, one) for one in (BREAKER, dearer, BREAKER, dearer)]
    assert [one.path.stem for one in saved] == ["Breaker", "Breaker (2)"] * 2
    assert [len(one.notices) for one in saved] == [0, 0, 1, 1]
    assert [netrel.read_scenario(one.path) for one in saved[:2]] == [BREAKER, dearer]
    assert len(names(source)) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="links take rights")
def test_a_link_a_folder_and_an_absent_input_keep_their_names(source, tmp_path):
    (source.folder / "Breaker (2).toml").mkdir(parents=True)
    (source.folder / "Breaker.toml").symlink_to(tmp_path / "outside.toml")
    source = replace(source, inputs=[Path("out", "Breaker (3).toml")])
    assert save_scenario(source, BREAKER).path.name == "Breaker (4).toml"
    assert not (tmp_path / "outside.toml").exists()


def test_a_full_disk_leaves_no_half_file(source, monkeypatch):
    def full(_file):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="disk space"):
        save_scenario(source, BREAKER)
    assert names(source) == []


def test_an_option_from_a_dutch_sheet_gives_the_same_network_once_saved(source, base):
    Path("options.csv").write_text("option;action;what;id;p_kw;investment\nMore;change;load;load A1;1.234,5;12,5\n")
    (option,) = netrel.read_scenarios("options.csv")
    saved = netrel.read_scenario(save_scenario(source, option).path)
    assert netrel.apply_scenario(base, saved).loads.set_index("id").loc["load A1", "p_kw"] == 1234.5
    assert saved.investment == 12.5


def test_a_cleared_cell_is_saved_and_a_cleared_setting_is_refused(source, base):
    cleared = Scenario("Cleared", change={"loads": [{"id": "load A1", "customers": None}]})
    saved = netrel.read_scenario(save_scenario(source, cleared).path)
    assert pd.isna(netrel.apply_scenario(base, saved).loads.set_index("id").loc["load A1", "customers"])
    with pytest.raises(InputError, match=r"cannot turn capacity\.max_loading_percent off"):
        save_scenario(source, Scenario("Off", settings={"capacity": {"max_loading_percent": None}}))


def test_all_that_is_half_written_is_in_the_folder_that_a_cancelled_job_removes(source, base, monkeypatch):
    told, there = [], []
    monkeypatch.setattr("netrel.workbench.disk.saving.remove_if_stopped", told.append)
    monkeypatch.setattr("netrel.formats.safe_write._reject_clashes", lambda *_: there.extend(source.folder.iterdir()))
    save_workbook(source, base, [])
    assert there == told != []


def test_a_workbook_has_the_nodes_of_the_base_or_of_the_option(source, base):
    with Jobs() as jobs:
        job = jobs.start(save_workbook, source, base, [BREAKER])
        alone = save_workbook(source, base, [])
        job.wait(60)
    assert names(source) == ["net comparison.xlsx", "net results.xlsx"]
    for saved, sheet, network in (
        (alone, "node_results", base),
        (job.outcome, "node_changes", netrel.apply_scenario(base, BREAKER)),
    ):
        written = pd.read_excel(saved.path, sheet, engine="calamine").set_index("node")
        expected = netrel.analyse(network).nodes.set_index("node")
        for column in ("f_per_year", "p_min_per_year", "nge_kwh_per_year"):
            assert written[column].to_dict() == pytest.approx(expected[column].to_dict())


def test_a_report_owns_up_to_the_settings_of_the_page(source, base):
    source = replace(source, read=lambda: None, made_from=["net", "--year 2030", "--set restoration.crew_min=45"])
    destination = pickle.loads(pickle.dumps(Destination.of(source, {"data.year": 2040})))
    text = save_report(destination, base, [BREAKER], "nl").path.read_text("utf-8")
    assert all(part in text for part in ('lang="nl"', "Breaker", "crew_min=45", "--set data.year=2040"))
    assert "--year 2030" not in text


@pytest.mark.parametrize("layout", ["map", "diagram"])
def test_a_picture_is_that_of_netrel_map(source, base, layout):
    from netrel.cli import main

    option = save_scenario(source, BREAKER).path
    flags = ["--difference", "--index", "F", "--layout", layout, "--out", "expected.svg"]
    assert main(["map", "net", "--scenario", str(option), *flags]) == 0
    saved = save_picture(source, base, BREAKER, "F", True, layout, None, "svg", "en")
    assert saved.path.name == "Breaker change in F.svg"
    assert saved.path.read_bytes() == Path("expected.svg").read_bytes()


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"suffix": "png/../../x"}, "cannot be saved as"),
        ({"is_difference": True}, "does not differ"),
        ({"index": "Q"}, "'Q'"),
        ({"substation": "nowhere"}, "nowhere"),
        ({"language": "xx"}, "xx"),
    ],
)
def test_a_picture_that_cannot_be_made_leaves_nothing(source, base, wrong, said):
    usual = {"index": "P", "is_difference": False, "layout": "auto", "substation": None, "suffix": ".png"}
    with pytest.raises(InputError, match=said):
        save_picture(source, base, None, **usual | {"language": "en"} | wrong)
    assert names(source) == []
