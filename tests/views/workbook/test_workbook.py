"""Workbooks of results, read back with openpyxl."""

import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import netrel
from netrel.cli import main
from netrel.views.workbook.columns import SHEETS, meaning_of
from netrel.views.workbook.numbers import number_formats

NETWORKS = Path(__file__).parents[3] / "networks"
NAME = '=HYPERLINK("x") mill'
EVERYTHING = {
    "costs": {"per_kwh": 10, "payments": [{"after_min": 240, "per_customer": 35}]},
    "worst_served": {"f_per_year": 0.1, "p_min_per_year": 10, "interruptions": 1},
}
SOUND_CABLE = netrel.Scenario("Sound", change={"branches": [{"id": "AB", "failure_rate": 0.05}]}, investment=1000)
POOR_CABLE = netrel.Scenario("Poor", change={"branches": [{"id": "AB", "failure_rate": 0.5}]}, investment=10)


def line(settings=None, **load):
    """A fault in AB, 0.25 a year, leaves only B waiting for the repair. C is on a feeder that all but never fails."""
    branches = {"id": ["AB", "AC"], "from": "A", "to": ["B", "C"], "failure_rate": [0.25, 1e-9], "repair_min": 200}
    tables = {
        "nodes": {"id": ["A", "B", "C"], "name": ["", NAME, ""]},
        "branches": branches,
        "switches": {"id": ["1", "2"], "branch": ["AB", "AC"], "node": "A", "kind": "breaker"},
        "loads": {"id": ["b", "c"], "node": ["B", "C"], "p_kw": 600, "customers": [10, 30]} | load,
        "infeed": {"id": ["grid"], "node": "A"},
    }
    return netrel.Network(**{name: pd.DataFrame(table) for name, table in tables.items()}, settings=settings)


STUDIES = {
    "run": netrel.analyse,
    "compare": lambda network: netrel.compare(network, [POOR_CABLE, SOUND_CABLE]),
    "simulate": lambda network: netrel.simulate(network, 20),
    "sensitivity": netrel.sensitivity,
    "forecast": lambda network: netrel.forecast(network, [2030, 2031], [SOUND_CABLE]),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.xlsx"


@pytest.fixture
def written(path):
    def written(results):
        netrel.write(results, path)
        return openpyxl.load_workbook(path)

    return written


def rows_of(sheet):
    return [cells for row in sheet.values if (cells := [cell for cell in row if cell is not None])]


def below(sheet, heading):
    rows = rows_of(sheet)
    return rows[next(at for at, row in enumerate(rows) if str(row[0]).startswith(heading)) + 1 :]


def fill(cell):
    return cell.fill.fgColor.rgb[2:].lower() if cell.fill.fill_type else None


@pytest.mark.parametrize("study", STUDIES)
def test_programs_find_every_table_as_it_was_and_people_find_it_explained(study, written, path):
    results = STUDIES[study](line(EVERYTHING))
    book = written(results)
    assert book.sheetnames == ["overview", *results.tables(), "summary"]
    explained = " ".join(str(cell) for row in rows_of(book["overview"]) for cell in row)
    for name, frame in results.tables().items():
        header, *rows = book[name].values
        assert header in (tuple(frame.columns), (*frame.columns, "name"))
        cells = frame.astype(object).where(frame.notna() & frame.astype(str).ne(""), None)
        assert [list(row[: frame.shape[1]]) for row in rows] == cells.to_numpy().tolist()
        assert (book[name].freeze_panes, bool(book[name].auto_filter.ref)) == ("B2", True)
        assert SHEETS[name] in explained
        assert all(meaning_of(column, name).text and meaning_of(column, name).text in explained for column in header)
    assert (book["overview"].page_setup.paperSize, book["overview"].page_setup.fitToHeight) == (9, 0)
    with zipfile.ZipFile(path) as archive:
        assert not any(re.search(b"<f[ >]", archive.read(part)) for part in archive.namelist())


@pytest.mark.parametrize("study", STUDIES)
def test_a_grid_without_load_or_failures_gets_a_first_sheet_too(study, written):
    network = line(p_kw=0, customers=0)
    network = network.replace(branches=network.branches.assign(failure_rate=0.0))
    assert f"netrel {netrel.__version__}" in written(STUDIES[study](network))["overview"]["A2"].value


def test_the_first_sheet_tells_a_rate_from_a_contribution_and_names_the_station(written):
    overview = written(netrel.analyse(line()))["overview"]
    assert below(overview, "Load")[0][:2] == ["F (SAIFI)", pytest.approx(0.25 * 10 / 40)]
    assert below(overview, "Worst stations")[1][:4] == [NAME, "AB", 10, 0.25]
    header, cause = below(overview, "Largest causes")[:2]
    assert header[2:4] == ["Failures\nper year", "Contribution to SAIFI\nper year"]
    assert cause[:4] == ["AB", "cable", 0.25, pytest.approx(0.25 * 10 / 40)]


def test_options_are_in_the_order_of_their_rank(written):
    book = written(STUDIES["compare"](line(EVERYTHING)))
    rows = below(book["overview"], "Options, ranked by net present value")
    assert [row[:2] for row in rows[1:4]] == [["Sound", 1], ["base", 2], ["Poor", 3]]
    # What does not fit goes on below. B has 10 customers, at an F of 0.05, 0.25 and 0.5.
    assert rows[4][:3] == ["Option", "High F", "High P"]
    assert [row[:2] for row in rows[5:8]] == [["Sound", 0], ["base", 10], ["Poor", 10]]
    objection = below(book["overview"], "The base is doing nothing")[0][0]
    assert objection.startswith("Worse than doing nothing: 'Poor' has a net present value below")
    assert [(row[1], row[-1]) for row in book["node_changes"].values][:3] == [
        ("node", "name"),
        ("A", None),
        ("B", NAME),
    ]


def test_a_forecast_lists_a_feeder_without_back_feed_and_the_cost_of_an_option(written):
    """600 kW at 10% a year is 799 in 2033 and 878 in 2034, and AB carries 850."""
    network = line(peak_kw=600, q_kvar=0)
    network = network.replace(
        nodes=network.nodes.assign(kv=10),
        branches=network.branches.assign(r_ohm=0.01, x_ohm=0.01, rating_kva=[850, 5000]),
        settings={
            "costs": {"per_kwh": 10},
            "capacity": {"max_loading_percent": 100},
            "growth": {"base_year": 2030, "percent_per_year": 10},
        },
    )
    overview = written(netrel.forecast(network, [2030, 2035], [SOUND_CABLE]))["overview"]
    header, *feeders = below(overview, "Back-feed by feeder: base")[:3]
    assert header[-1] == "Without fault"
    assert feeders == [["AB", "nothing to switch over", 2034], ["AC", "nothing to switch over"]]
    header, first = below(overview, "Sound")[:2]
    assert header[-2:] == ["Outage cost\na year", "Change in NGE\nkWh a year"]
    assert first[-2] == pytest.approx(10 * first[-3])


def test_a_comparison_says_who_is_cut_off(written):
    cut = netrel.Scenario("Cut", change={"switches": [{"id": "1", "open": True}]})
    rows = rows_of(written(netrel.compare(line(), [cut]))["overview"])
    assert any(row[0].endswith("0 nodes better off, 0 worse, 1 cut off.") for row in rows)


def test_the_benchmark_stands_beside_the_indices(written):
    overview = written(netrel.analyse(line({"benchmark": {"name": "Goal", "saifi": 0.4}})))["overview"]
    units = [row[2].strip() for row in below(overview, "Load")[:2]]
    assert units == ["interruptions a year (Goal: 0.4)", "minutes an interruption"]


def test_a_comparison_of_nothing_has_the_base(written):
    assert below(written(netrel.compare(line(), []))["overview"], "Options, ranked")[1][:2] == ["base", 1]


def test_the_command_names_its_input_and_repeats_its_warnings(path, capsys):
    prices = ["--settings", str(NETWORKS / "example_prices.toml"), "--set", "restoration.crew_min=45"]
    assert main(["simulate", str(NETWORKS / "two_feeders"), *prices, "--years", "10", "--out", str(path)]) == 0
    texts = [row[0] for row in rows_of(openpyxl.load_workbook(path)["overview"])]
    assert texts[1].endswith("from two_feeders, --settings example_prices.toml, --set restoration.crew_min=45.")
    warnings = re.findall("^warning: (.*)", capsys.readouterr().err, re.MULTILINE)
    assert warnings
    assert all(f"Warning: {text}" in texts for text in warnings)


def test_cells_have_the_colour_of_their_band_in_the_key(written):
    book = written(netrel.analyse(line({"map": {"f_bands": [0.01, 0.25]}})))
    key = next(row for row in book["overview"].iter_rows() if row[0].value == "F, interruptions a year")
    assert [cell.value for cell in key[1:4]] == ["below 0.01", "0.01 to below 0.25", "0.25 or more"]
    lightest, _, darkest = map(fill, key[1:4])
    nodes = book["node_results"]
    assert (fill(nodes["B3"]), nodes["B3"].font.color.rgb) == (darkest, "FFFFFFFF")  # exactly on the edge
    assert (fill(nodes["B4"]), nodes["B4"].font.color.rgb) == (lightest, "FF000000")
    assert (fill(nodes["C2"]), fill(nodes["E2"])) == (None, None)  # A has no D, and no load
    assert {fill(cell) for row in book["causes"].iter_rows(min_row=2) for cell in row} == {None}
    assert (nodes["B3"].number_format, nodes["B4"].number_format) == ("0.0000", "0.0E+00")


@pytest.mark.parametrize(
    ("usual", "value", "expected"),
    [
        ("#,##0.0", 0, "#,##0.0"),
        ("#,##0.0", np.nan, "#,##0.0"),
        ("#,##0.0", 0.1, "#,##0.0"),
        ("#,##0.0", -0.04, "0.000"),
        ("#,##0", 0.4, "0.00"),
        ("0.0000", 0.00004, "0.000000"),
        ("0.0000", 0.000004, "0.0E+00"),
        ("0.0%", 0.002, "0.0%"),
        ("0.0%", 0.0002, "0.000%"),
    ],
)
def test_a_small_number_gets_two_digits(usual, value, expected):
    formats, (choice,) = number_formats(usual, np.array([value], dtype=float))
    assert formats[choice] == expected


def test_a_large_number_has_room(written):
    sheet = written(netrel.analyse(line(p_kw=1_234_567_890_123)))["node_results"]
    assert sheet.column_dimensions["H"].width > len("1,234,567,890,123")


def test_a_workbook_of_bare_tables_is_replaced_but_not_by_another_study(written, path):
    """As the first release wrote it."""
    result = netrel.analyse(line())
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"subject": "netrel results"})
        for name in (*result.tables(), "summary"):
            book.add_worksheet(name).autofilter(0, 0, 1, 1)
    assert written(result).sheetnames[0] == "overview"
    with pytest.raises(netrel.InputError, match="not an earlier result"):
        netrel.write(netrel.sensitivity(line()), path)
