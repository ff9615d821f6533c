import openpyxl
import pytest

from netrel.formats.excel.cells import Workbook
from netrel.formats.vision import is_export, read_export
from netrel.problems import InputError
from tests.formats.vision.vision_files import said

DUTCH = {
    "Knooppunten": [["Nummer", "Naam", "Unom", "Slecht bereikbaar"], ["", "", "kV"], [1, "A", 10], [2, 12, 10, "WAAR"]],
    "Kabels": [
        ["Nummer", "Van.Nummer", "Van.Schakelstand", "Naar.Nummer", "Naar.Schakelstand", "Faalfrequentie"],
        ["", "", "", "", "", "/km/jaar", "min", "m", "", "/jaar"],
        [5, 1, "in", 2.0, "uit", 0.02, 600, 1500, 3, 0.001],
    ],
    "Kabeldelen": [["Kabel.Nummer", "#Parallel", "Lengte"], ["", "", "m"], [5, 2, 1000], [5, 1, 500]],
    "Netvoedingen": [["Knooppunt.Nummer", "Schakelstand", "Uref"], ["", "", "pu"], [1, "in", 1]],
    "Belastingen": [["Knooppunt.Nummer", "Schakelstand", "P", "#Kleinverbruikers"], ["", "", "kW"], [2, "in", 80, 7]],
}
DUTCH["Kabels"][0] += ["Reparatieduur", "Lengte", "#Moffen", "Moffaalfrequentie"]


def read(tmp_path, **changed):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (DUTCH | changed).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "export.xlsx")
    return read_export(Workbook(tmp_path / "export.xlsx"))


def test_an_export_is_told_from_our_own_workbook():
    assert is_export(list(DUTCH))
    assert is_export(["Nodes", "Cables", "Loads"])
    assert not is_export(["Nodes", "Branches", "Infeed", "Loads", "Cables"])
    assert not is_export(["nodes", "loads"])


def test_dutch_export_with_reliability_columns(tmp_path):
    tables = read(tmp_path).tables
    cable = tables["branches"].loc[0, ["length_km", "failure_rate_km", "failure_rate", "repair_min"]]
    assert list(cable) == pytest.approx([2.5, 0.02, 0.003, 600])
    assert list(tables["switches"]["open"]) == [False, True]
    assert list(tables["loads"].loc[0, ["node", "p_kw", "customers"]]) == ["12", 80, 7]
    assert tables["nodes"]["area"][1] == "badly_accessible"


def test_sheets_that_are_not_read_are_named(tmp_path):
    assert "not read: 'Smeltveiligheden'" in said(read(tmp_path, Smeltveiligheden=[["Naam"], ["x"], ["Z1"]]))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [["Knooppunt.Nummer", "Schakelstand", "P"], ["", "", "pk"], [2, "in", 1]],
            "row 2, column P: The unit is 'pk'",
        ),
        ([["Knooppunt.Nummer", "Schakelstand", "P"], [2, "in", 1], [2, "in", 1]], "row 2, column P: The unit is '1'"),
        ([["Knooppunt.Nummer", "P"], ["", "MW"], [2, 1]], "no column 'Switch state'"),
        ([["Knooppunt.Nummer", "Schakelstand", "P"], ["", "", "kW"], [2, "in", "veel"]], "row 3: P is 'veel'"),
        ([["Knooppunt.Nummer", "Schakelstand", "P"], ["", "", "kW"], [2, "half", 1]], "neither on nor off"),
    ],
)
def test_bad_sheets(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, Belastingen=rows)
