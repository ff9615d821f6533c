"""What a spreadsheet shows and what it stores can differ. Neither may change a result unnoticed."""

import datetime
import math
import random
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import netrel
from netrel.cli import main
from netrel.formats.tables.loose_table import read_loose_table
from netrel.network.schema import LOADS
from netrel.network.validation.findings import Findings
from tests.formats.saved_grid import CLEAN, assert_same, read_book, workbook, write_csv, write_folder


@pytest.fixture
def clean(tmp_path):
    return netrel.read(write_folder(tmp_path / "clean"))


def notices(network):
    return "\n".join(map(str, netrel.check(network)))


def only_problem(read, *arguments):
    with pytest.raises(netrel.InputError) as error:
        read(*arguments)
    (problem,) = error.value.problems
    return problem


def with_settings(*rows):
    book = workbook()
    sheet = book.create_sheet("settings")
    for row in rows:
        sheet.append(row)
    return book


def test_a_totals_row_is_skipped_in_every_table(clean, tmp_path):
    def with_totals(rows):
        sums = [99 if name in ("kv", "p_kw", "length_km") else "" for name in rows[0][1:]]
        return [*rows, [], ["Totaal:", *sums], [""] * len(rows[0])]

    for network in (
        netrel.read(write_folder(tmp_path, change=with_totals)),
        read_book(workbook(with_totals), tmp_path),
    ):
        assert_same(network, clean)
        assert notices(network).count("taken for totals") == len(CLEAN)
        assert "row 6 ('Totaal:')" in notices(network)


def test_a_station_or_customer_called_total_stays(tmp_path):
    write_csv(write_folder(tmp_path), "nodes", [*CLEAN["nodes"], ["Total", "", 10.5, ""]])
    write_csv(tmp_path, "loads", [["id", "node", "p_kw"], ["Total", "Total", 5]])
    network = netrel.read(tmp_path)
    assert network.nodes["id"].iloc[-1] == network.loads["id"].iloc[-1] == "Total"


@pytest.mark.parametrize("units", [["", "", "-", "-"], ["-", "-", "[1/yr]", "minutes"], ["", "", "per jaar", "(min)"]])
def test_units_as_people_write_them(units, clean, tmp_path):
    write_csv(write_folder(tmp_path), "infeed", [CLEAN["infeed"][0], units, CLEAN["infeed"][1]])
    assert_same(network := netrel.read(tmp_path), clean)
    assert "row 2 holds units" in notices(network)


@pytest.mark.parametrize("units", [["", "", "1/yr", "h"], ["", "", "1/km/yr", "min"]])
def test_other_units_are_rejected(units, tmp_path):
    write_csv(write_folder(tmp_path), "infeed", [CLEAN["infeed"][0], units, CLEAN["infeed"][1]])
    with pytest.raises(netrel.InputError, match=r"infeed\.csv, row 2"):
        netrel.read(tmp_path)


@pytest.mark.parametrize("value", [datetime.date(2024, 2, 1), datetime.time(1, 30), "#N/A", "=B9"])
@pytest.mark.parametrize(("cell", "column"), [("A2", "id"), ("C2", "p_kw")])
def test_dates_and_errors_are_neither_ids_nor_numbers(value, cell, column, tmp_path):
    book = workbook()
    book[" Loads"][cell] = value
    problem = only_problem(read_book, book, tmp_path)
    assert (problem.row, problem.column) == (2, column)
    assert {"#N/A": "error #N/A", "=B9": "never been calculated"}.get(value, "date or time") in problem.message


def test_a_failed_lookup_in_csv_is_not_an_area(tmp_path):
    write_csv(write_folder(tmp_path), "nodes", [["id", "area"], [1, "#1"], [2, "#N/B"], [3, ""]])
    problem = only_problem(netrel.read, tmp_path)
    assert (problem.row, problem.column) == (3, "area")


def test_the_zero_that_a_library_stores_for_a_formula_is_not_its_value(tmp_path):
    def save(**stored):
        with xlsxwriter.Workbook(tmp_path / "grid.xlsx") as book:
            for name, rows in CLEAN.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            book.get_worksheet_by_name("infeed").write_formula("C2", "=1/4", **stored)
        return tmp_path / "grid.xlsx"

    assert "never been calculated" in only_problem(netrel.read, save()).message
    assert netrel.read(save(value=0.25)).infeed["failure_rate"][0] == 0.25


def test_merged_and_hidden_cells_are_read_and_mentioned(tmp_path):
    book = workbook()
    book[" Loads"].merge_cells("C2:C3")
    book[" Switches"].merge_cells("D2:E2")
    book[" Branches"].row_dimensions[3].hidden = True
    book[" Branches"].column_dimensions["F"].hidden = True
    book[" Generators"].sheet_state = "hidden"
    network = read_book(book, tmp_path)
    assert network.loads["p_kw"].tolist() == [1250.5, 1250.5]
    assert network.branches["length_km"].tolist() == [1.234, 0.5]
    for words in (
        "warning: grid.xlsx ( Loads): a merged cell counts in full",
        "first of them only, as in row 2",
        "1 row, from row 3",
        "hidden columns are read too: 'length_km'",
        "hidden sheets are read too: ' Generators'",
    ):
        assert words in notices(network)


def test_a_header_merged_over_the_units_row_is_not_a_node(clean, tmp_path):
    book = workbook()
    book[" Nodes"].insert_rows(2)
    book[" Nodes"]["C2"] = "kV"
    book[" Nodes"].merge_cells("A1:A2")
    assert_same(read_book(book, tmp_path), clean)


@pytest.mark.parametrize(("stored", "shown"), [(1.2, "0%"), (1.2, "0.0%"), (120, '0"%"'), ("120 %", "@")])
def test_a_loading_that_shows_as_120_percent_is_120(stored, shown, tmp_path):
    main(["new", str(tmp_path / "template.xlsx")])
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    cells = {key.value: value for key, value, _ in book["settings"].rows}
    loading, voltage = cells["capacity.max_loading_percent"], cells["capacity.min_voltage_pu"]
    loading.value, loading.number_format, voltage.value, voltage.number_format = stored, shown, 0.93, "0%"
    capacity = read_book(book, tmp_path).settings.capacity
    assert (capacity.max_loading_percent, capacity.min_voltage_pu) == (120, 0.93)


def test_a_probability_formatted_as_a_percentage(clean, tmp_path):
    book = workbook()
    book[" Switches"]["E2"].number_format = "0%"
    assert_same(read_book(book, tmp_path), clean)


def test_the_stated_decimal_mark_leaves_a_file_that_shows_its_own(tmp_path):
    write_csv(write_folder(tmp_path), "loads", [["id", "node", "p_kw"], ["a", 2, "1,234"]], separator=";")
    network = netrel.read(tmp_path, decimal="comma")
    assert network.branches["length_km"].tolist() == [1.234, 0.5]
    assert network.loads["p_kw"][0] == 1.234
    assert "'1,234' as 1.234" in notices(network)


def test_the_stated_decimal_mark_reaches_the_settings_sheet_and_the_catalogue(tmp_path):
    write_csv(tmp_path, "types", [["type", "repair_min"], ["own", "1.440"]], separator=";")
    book = with_settings(["restoration.emergency_max_kva", "1.000"], ["data.catalogue", "types.csv"])
    with pytest.raises(netrel.InputError, match=r"(?s)'1\.000' is ambiguous.*'1\.440' is ambiguous"):
        read_book(book, tmp_path)
    settings = netrel.read(tmp_path / "grid.xlsx", decimal="comma").settings
    assert (settings.restoration.emergency_max_kva, settings.data.types["own"].repair_min) == (1000, 1440)


def test_a_stray_byte_in_utf8_is_located(tmp_path):
    (write_folder(tmp_path) / "nodes.csv").write_bytes("id,name\n1,Één\n2,".encode() + b"\xe9\n3,\n")
    assert only_problem(netrel.read, tmp_path).row == 3


def test_a_no_break_space_in_toml_is_named(tmp_path):
    (write_folder(tmp_path) / "settings.toml").write_text("format =\u00a01\n", encoding="utf-8")
    assert "no-break" in only_problem(netrel.read, tmp_path).remedy


def test_a_workbook_keeps_every_digit_and_every_name(clean, tmp_path):
    rng = random.Random(1)
    values = [0.1 + 0.2, 1e22, 1e-300, math.pi, *(rng.random() * 10 ** rng.randint(-9, 9) for _ in range(300))]
    names = ["North", "north", "'t Zand", "'quoted'", '"a.b"', "a.b", " wide ", "1"]
    network = clean.replace(
        loads=pd.DataFrame({"id": range(len(values)), "node": "2", "p_kw": values}),
        settings={
            "restoration": {"areas": {name: {"crew_min": number + 0.1} for number, name in enumerate(names)}},
            "data": {"types": {name: {"refusal": 1 / 7} for name in ("XLPE 3x1.5", "'own'")}},
        },
    )
    netrel.write(network, tmp_path / "grid.xlsx")
    again = netrel.read(tmp_path / "grid.xlsx")
    assert again.loads["p_kw"].tolist() == values
    assert again.settings == network.settings
    assert [cell.value for cell in openpyxl.load_workbook(tmp_path / "grid.xlsx")["loads"]["C"][1:]] == values


def test_a_loose_table_is_read_as_tolerantly(tmp_path):
    rows = [["Register"], ["ID", "Node", "P kW"], ["12.0", "a", "1.250,5"], ["Total", "", "1.250,5"]]
    write_csv(tmp_path, "loads", rows, separator=";")
    workbook(lambda _: rows).save(tmp_path / "all.xlsx")
    for name in ("loads.csv", "all.xlsx"):
        raw = read_loose_table(tmp_path / name, name, LOADS, Findings())
        assert [cells.to_pylist() for cells in raw.columns] == [["12"], ["a"], ["1250.5"]]


@pytest.mark.parametrize("days", [1e10, -1e20])
def test_a_duration_beyond_the_calendar_is_rejected(days, tmp_path):
    book = workbook()
    cell = book.worksheets[0]["B2"]
    cell.value, cell.number_format = days, "[h]:mm"
    assert "Format such cells as General" in str(only_problem(read_book, book, tmp_path))


def test_an_error_cell_without_a_position_is_no_blank(tmp_path):
    book = workbook()
    book.worksheets[0]["B2"] = "#N/A"
    book.save(tmp_path / "saved.xlsx")
    with zipfile.ZipFile(tmp_path / "saved.xlsx") as saved, zipfile.ZipFile(tmp_path / "grid.xlsx", "w") as changed:
        for name in saved.namelist():
            changed.writestr(name, re.sub(rb'<c r="\w+"', b"<c", saved.read(name)))
    assert "save it again" in str(only_problem(netrel.read, tmp_path / "grid.xlsx"))
