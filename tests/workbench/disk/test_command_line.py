import json
import shlex
from pathlib import Path

import pytest

from netrel import Scenario
from netrel.cli import main
from netrel.cli.commands.open import workbench_source
from netrel.cli.options import network_source
from netrel.workbench.disk.command_line import compare_command, quoted_for_windows
from netrel.workbench.disk.saving import save_scenario


def test_the_command_runs_with_the_settings_of_the_page_on_top(net, capsys, monkeypatch):
    typed = ["Restoration.Crew_min = 45", "restoration.signal_min=99", "capacity.max_loading_percent=80"]
    source = workbench_source(network_source(net, assignments=typed, year=2030, add_breakers=True), [], Path("a b"))
    path = save_scenario(source, Scenario("Piet's & mine", settings={"restoration": {"crew_min": 1}})).path
    own = {"restoration.crew_min": 1.125, "data.year": 2040, "restoration.staged": True, "map.p_bands": [1, 2.5]}
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", "linux")
        words = shlex.split(compare_command(source, own | {"capacity.max_loading_percent": None}, path))
    assert words[:4] == ["netrel", "compare", "net", str(path)]
    assert "--add-breakers" in words
    assert main([*words[1:], "--json"]) == 0
    settings = json.loads(capsys.readouterr().out)["base"]["settings"]
    assert [settings["restoration"][key] for key in ("crew_min", "signal_min", "staged")] == [1.125, 99, True]
    assert (settings["data"]["year"], settings["map"]["p_bands"]) == (2040, [1, 2.5])
    assert settings["capacity"].get("max_loading_percent") is None


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\grids\town.xlsx", r"C:\grids\town.xlsx"),
        ("A&B(2).toml", '"A&B(2).toml"'),
        ("my grid\\", '"my grid\\\\"'),
        ('a"b', '"a""b"'),
        ("", '""'),
    ],
)
def test_quoting_for_windows(word, quoted):
    assert quoted_for_windows(word) == quoted
