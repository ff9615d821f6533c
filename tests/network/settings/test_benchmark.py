"""The user's own benchmark."""

import zipfile

import pytest

import netrel
from netrel.views.summary import summary_text
from tests.planning.test_scenarios import spur


def test_without_one_it_is_in_no_file_or_summary(tmp_path):
    netrel.write(spur(), tmp_path / "grid")
    netrel.write(spur(), tmp_path / "grid.xlsx")
    with zipfile.ZipFile(tmp_path / "grid.xlsx") as workbook:
        cells = "".join(workbook.read(name).decode() for name in workbook.namelist() if name.endswith(".xml"))
    for text in (cells, (tmp_path / "grid/settings.toml").read_text("utf-8"), str(netrel.analyse(spur()).summary)):
        assert "crew_min" in text
        assert "benchmark" not in text


@pytest.mark.parametrize("name", ["grid", "grid.xlsx"])
def test_it_is_saved_with_the_network(tmp_path, name):
    network = spur(benchmark={"name": 2030, "saidi_min": 20.5})
    netrel.write(network, tmp_path / name)
    assert netrel.read(tmp_path / name).settings.as_dict()["benchmark"] == {"name": "2030", "saidi_min": 20.5}


def test_it_takes_the_place_of_the_dutch_averages_in_the_terminal():
    text = summary_text(netrel.analyse(spur(benchmark={"name": "Goal", "saifi": 0.3, "saidi_min": 20})))
    assert [line.split()[-1] for line in text.splitlines()[2:6]] == ["Goal", "0.3", "-", "20"]
    assert "NL" not in text
    assert "Adds to SAIFI  Adds to SAIDI" in text


def test_a_wrong_figure_is_refused():
    with pytest.raises(netrel.InputError, match=r"benchmark\.saifi cannot be 0"):
        spur(benchmark={"name": "Goal", "saifi": 0})
