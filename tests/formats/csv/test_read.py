import codecs
from pathlib import Path

import pytest

from netrel.formats.files import read
from tests.network.small_grid import TABLES, first_cable, folder, places, problems_of

CASES = Path(__file__).parents[3].parent / "shared" / "cases"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("bom", [b"", codecs.BOM_UTF8])
def test_text_is_read_as_written(tmp_path, bom, line_end):
    nodes = '"id",name,\nbus,"Één, ""twee""",\nnorth,3" pipe,\nsouth,,\n007,NA,\nNA,null,\n,,\n\n'
    made = read(folder(tmp_path, nodes=bom + nodes.replace("\n", line_end).encode()))
    assert made.nodes["id"].tolist() == ["bus", "north", "south", "007", "NA"]
    assert made.nodes["name"].tolist() == ['Één, "twee"', '3" pipe', "", "NA", "null"]
    assert made.notices == ()


@pytest.mark.parametrize(("above", "row"), [("", 5), ("\n,,,\n", 7)])
def test_rows_are_numbered_as_excel_shows_them(tmp_path, above, row):
    loads = above + 'id,node,p_kw,sector\nL1,north,10,"two\nlines"\n\n,,,\nL2,south,{},\n'
    assert places(problems_of(read, folder(tmp_path, loads=loads.format("x")))) == [("loads.csv", row, "p_kw")]
    assert read(folder(tmp_path, loads=loads.format(5))).place("loads", 1) == ("loads.csv", row)


@pytest.mark.parametrize(
    ("table", "content", "row", "words"),
    [
        ("nodes", b"PK\x03\x04\0", None, "workbook"),
        ("nodes", "", None, "empty"),
        ("nodes", None, None, "missing"),
        ("infeed", None, None, "no infeed"),
        ("nodes", "id,kv,KV\nbus,1,1\nnorth,1,1\nsouth,1,1\n", 1, "more than one column"),
        ("branches", TABLES["branches"].replace("0.2", "0,2"), 3, "6 cells, and the header has 5"),
        ("branches", TABLES["branches"].replace(",0.2,600\n", ""), 3, "stops halfway"),
        ("loads", 'id,node,p_kw,sector\nL1,north,10,"shop\nL2,south,5,\n', 2, "not closed"),
        ("loads", 'id,node,p_kw\nL1,north,"1"0\n', 2, "not closed"),
    ],
)
def test_a_file_that_cannot_be_read_is_one_problem(tmp_path, table, content, row, words):
    (problem,) = problems_of(read, folder(tmp_path, **{table: content}))
    assert (problem.file, problem.row) == (f"{table}.csv", row)
    assert words in problem.message


def test_problems_of_all_files_come_together(tmp_path):
    path = folder(tmp_path, "[restoration]\ncrew_min = 1,5\n", nodes=None, loads="id,node,p_kw\nL,north,x\n")
    assert places(problems_of(read, path, overrides={"restoration.crew_min": "soon"})) == [
        ("nodes.csv", None, None),
        ("settings.toml", 2, None),
        ("--set", None, None),
        ("loads.csv", 2, "p_kw"),
    ]


@pytest.mark.parametrize(
    "name",
    ["swiches.csv", "switch.csv", "switches.csv.txt", "switches.xlsx", "switches (1).csv", "grid - switches.csv"],
)
def test_a_misnamed_file_is_pointed_out(tmp_path, name):
    (folder(tmp_path) / "switches.csv").rename(tmp_path / name)
    assert list(map(str, read(tmp_path).notices)) == [f"warning: {name} is not read. Did you mean 'switches.csv'?"]


def test_file_names_in_any_case(tmp_path):
    (folder(tmp_path) / "switches.csv").rename(tmp_path / "Switches.CSV")
    assert len(read(tmp_path).switches) == 2


@pytest.mark.parametrize(
    ("path", "words"), [("gird", "grid'?"), ("grid/nodes.csv", "Give the folder"), (".", "'grid' inside this one")]
)
def test_a_path_that_is_no_network(tmp_path, path, words):
    folder(tmp_path / "grid")
    (problem,) = problems_of(read, tmp_path / path)
    assert words in problem.remedy


def test_settings_are_laid_over_each_other(tmp_path):
    own = "[restoration]\nsignal_min = 2\ncrew_min = 2\nisolate_min = 2\n[capacity]\nmax_loading_percent = 130\n"
    (tmp_path / "other.toml").write_text("[restoration]\ncrew_min = 3\nisolate_min = 3\n", "utf-8-sig")
    overrides = {
        "restoration.isolate_min": "4.5",
        "restoration.staged": "True",
        "restoration.locate": "binary",
        "restoration.areas.St. Jan.crew_min": 9,
        "capacity.max_loading_percent": "none",
    }
    settings = read(folder(tmp_path / "grid", own), settings=tmp_path / "other.toml", overrides=overrides).settings
    times = settings.restoration
    assert (times.signal_min, times.crew_min, times.isolate_min) == (2, 3, 4.5)
    assert (times.staged, times.locate, times.in_area("St. Jan").crew_min) == (True, "binary", 9)
    assert settings.capacity.max_loading_percent is None


def test_a_wrong_setting_names_its_file_and_line(tmp_path):
    path = folder(tmp_path, "format = 1\n\n[restoration]\ncrew_mn = 3\n")
    problems = problems_of(read, path, settings={"data": {"environment": "city"}})
    assert places(problems) == [("settings.toml", 4, None), ("settings", None, None)]


def test_own_catalogue_is_found_beside_the_settings_and_inlined(tmp_path):
    settings = '[data]\ncatalogue = "ours.csv"\n[data.types.old]\nrepair_min = 90\n'
    ours, branches = "type,failure_rate_km,repair_min\nold,{},600\n", first_cable(type="old", length_km=2)
    made = read(folder(tmp_path, settings, ours=ours.format(0.05), branches=branches))
    assert made.settings.as_dict()["data"]["types"] == {"old": {"failure_rate_km": 0.05, "repair_min": 90}}
    assert (made.grid.element_rate[3], made.notices) == (0.1, ())
    folder(tmp_path, settings, ours=ours.format(-1), branches=branches)
    assert places(problems_of(read, tmp_path)) == [("ours.csv", 2, "failure_rate_km")]
    (tmp_path / "ours.csv").unlink()
    assert places(problems_of(read, tmp_path)) == [("ours.csv", None, None)]


@pytest.mark.skipif(not CASES.is_dir(), reason="the reference cases are not beside the checkout")
def test_the_reference_cases_get_no_notices():
    notices = {case.name: read(case).notices for case in CASES.iterdir() if case.is_dir()}
    assert notices
    assert not any(notices.values())
