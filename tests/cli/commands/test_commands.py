import json
from pathlib import Path

import pandas as pd
import pytest
import tomli_w

import netrel

WITH_DEAD_NODE = "id\nbus\nS\ndead\n"
FAILING_INFEED = "id,node,failure_rate,repair_min\ngrid,bus,0.2,60\n"


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_the_starter_runs_without_warnings(cli):
    assert cli("new", "demo").code == 0
    assert "No errors or warnings." in cli("check", "demo").out
    outcome = cli("run", "demo")
    assert (outcome.code, outcome.err.count("warning")) == (0, 0)
    assert max(map(len, (outcome.out + cli("explain", "demo", "S7").out).splitlines())) <= 80


def test_the_starters_settings_are_the_defaults_as_it_says(cli):
    cli("new", "demo")
    written = cli("run", "demo", "--json").json["settings"]
    own = {key: written["data"][key] for key in ("default_switch", "types")}
    Path("demo/settings.toml").write_text(tomli_w.dumps({"data": own}))
    assert cli("run", "demo", "--json").json["settings"] == written


def test_new_leaves_an_existing_network_alone(cli, spur):
    folder = spur()
    before = files_in(folder)
    assert cli("new", folder).code == 2
    assert files_in(folder) == before


def test_check_warns_without_failing(cli, spur):
    folder = spur(nodes=WITH_DEAD_NODE)
    outcome = cli("check", folder)
    assert outcome.code == 0
    assert "'dead'" in outcome.err
    assert "3 nodes, 1 branch, 1 switch, 1 load." in outcome.out
    assert any("'dead'" in notice for notice in cli("check", folder, "--json").json["notices"])


def test_run_prints_the_hand_calculation_beside_the_national_averages(cli, spur):
    lines = cli("run", spur()).lines
    assert "F (SAIFI) 0.1000 interruptions a year 0.22 0.13 0.01" in lines
    assert "D (CAIDI) 480.0 minutes an interruption 78 48 185" in lines
    assert "P (SAIDI) 48.00 minutes a year 17 6 3" in lines
    assert "ASAI 99.99087 % of the time supplied" in lines
    assert "NGE 480.00 kWh a year not supplied" in lines
    assert "S cable 0.1000 480.0 48.00 480.00" in lines
    assert "cable branch 0.1000 48.00 480.00 100.0%" in lines
    assert any(line.startswith("Capacity was not checked") for line in lines)


def test_without_loads_causes_are_ranked_by_p(cli, spur):
    outcome = cli("run", spur(loads=None))
    assert "Largest causes, by SAIDI" in outcome.lines
    assert "as there are no loads" in outcome.out


def test_a_grid_that_cannot_fail(cli, spur):
    folder = spur(branches="id,from,to\ncable,bus,S\n")
    assert "No failure interrupts" in cli("run", folder).out
    assert "No failure interrupts" in cli("explain", folder, "S").out
    assert cli("run", folder, "--json").json["caidi_min"] is None
    assert cli("explain", folder, "S", "--json").json["d_min"] is None


def test_set_wins_over_the_settings_file(cli, spur):
    Path("slow.toml").write_text("[restoration]\ncrew_min = 130\nsignal_min = 15\n")
    command = ("run", spur(), "--json", "--settings", "slow.toml")
    assert cli(*command).json["caidi_min"] == pytest.approx(590)
    assert cli(*command, "--set", "restoration.crew_min=40").json["caidi_min"] == pytest.approx(500)


def test_explain_adds_up_the_minutes(cli, spur):
    lines = cli("explain", spur(infeed=FAILING_INFEED), "S").lines
    at = lines.index("cable 0.10000 480.0 48.000 80.0% 4 5 + 30 + 30 + 15 + 400")
    assert lines[at + 1] == "branch fault; trips 'Q1'; repair"
    assert "Total 0.30000 200.0 60.000 100.0%" in lines


def test_explain_sums_what_it_does_not_list(cli, spur):
    command = ("explain", spur(infeed=FAILING_INFEED), "S", "--top", 1)
    assert "1 other cause 0.20000 60.0 12.000 20.0%" in cli(*command).lines
    causes = cli(*command, "--json").json["causes"]
    assert [(cause["cause"], cause["tripped_switches"]) for cause in causes] == [("cable", ["Q1"]), ("grid", [])]


def test_explain_names_a_breaker_that_refuses(cli, spur):
    folder = spur(switches="id,branch,node,kind,refusal\nQ1,cable,bus,breaker,0.1\n")
    assert "branch fault; 'Q1' refuses; the infeed trips; switch in: opens 'Q1'" in cli("explain", folder, "bus").lines


def test_a_node_that_is_never_supplied_has_no_figures(cli, spur):
    folder = spur(nodes=WITH_DEAD_NODE)
    assert "left out of the totals: 1 node" in cli("run", folder).out
    assert "never supplied" in cli("explain", folder, "dead").out
    assert cli("explain", folder, "dead", "--json").json["f_per_year"] is None


def test_out_writes_the_results_and_a_rerun_replaces_only_those(cli, spur):
    folder = spur()
    cli("run", folder, "--out", "out", "--set", "restoration.crew_min=99")
    Path("out/notes.txt").write_text("mine")
    outcome = cli("run", folder, "--out", "out", "--json")
    tables = {"node_results.csv", "feeder_results.csv", "causes.csv", "phases.csv", "bottlenecks.csv"}
    assert set(files_in("out")) == {*tables, "supply_area_results.csv", "summary.json", "notes.txt"}
    assert json.loads(Path("out/summary.json").read_text()) == outcome.json
    nodes = pd.read_csv("out/node_results.csv", index_col="node")
    assert nodes.loc["S"].iloc[:4].to_dict() == pytest.approx(
        {"f_per_year": 0.1, "d_min": 480, "p_min_per_year": 48, "nge_kwh_per_year": 480}
    )


def test_python_writes_the_same_results_as_out(cli, spur):
    folder = spur()
    cli("run", folder, "--out", "out")
    netrel.write(netrel.analyse(netrel.read(folder)), "from_python")
    assert files_in("from_python") == files_in("out")


@pytest.mark.parametrize("name", ["causes.csv", "summary.json"])
def test_out_spares_somebody_elses_file_of_the_same_name(cli, spur, name):
    Path("out").mkdir()
    Path("out", name).write_text("cause,culprit\n")
    outcome = cli("run", spur(), "--out", "out")
    assert (outcome.code, outcome.out) == (2, "")
    assert files_in("out").keys() == {name}


def test_out_spares_a_result_to_which_a_column_was_added(cli, spur):
    command = ("run", spur(), "--out", "out")
    cli(*command)
    pd.read_csv("out/causes.csv").assign(remark="replace in May").to_csv("out/causes.csv", index=False)
    before = files_in("out")
    assert cli(*command).code == 2
    assert files_in("out") == before


@pytest.mark.parametrize("out", ["spur/nodes.csv", "results.xls", "summary.json"])
def test_out_is_a_folder_or_a_workbook(cli, spur, tmp_path, out):
    before = files_in(spur())
    assert cli("run", "spur", "--out", out).code == 2
    assert files_in("spur") == before
    assert [path.name for path in tmp_path.iterdir()] == ["spur"]
