import json
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from netrel.cli.commands.open import workbench_source
from netrel.cli.options import network_source
from tests.workbench.server.client import ask

OPTIONS = "option,action,what,id,p_kw\n{name},change,load,shop,700\n"


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["missing"], "no such file"),
        (["spur", "missing.toml"], "missing.toml"),
        (["spur", "--set", "crew_min"], "KEY=VALUE"),
        (["spur", "--port", "70000"], "--port"),
        (["spur", "--out", "spur/nodes.csv"], "is a file"),
        (["spur", "--out", "spur/nodes.csv/below"], "is not a folder"),
        (["spur", "--out", "results.XLSX"], "not in one .XLSX file"),
        (["spur", "--out", "spur/generators.csv"], "not in one .csv file"),
        (["spur", "--out", "spur"], "own folder"),
        (["spur", "--out", "spur/new/.."], "own folder"),
    ],
)
def test_bad_input_ends_it_before_there_is_an_address(cli, spur, tmp_path, args, said):
    spur()
    outcome = cli("open", *args, "--no-browser")
    assert (outcome.code, outcome.out) == (2, "")
    assert said in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["spur"]


def test_a_port_in_use(cli, spur):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("open", spur(), "--no-browser", "--port", port := taken.getsockname()[1])
    assert (outcome.code, outcome.out) == (2, "")
    assert f"Port {port} is in use" in outcome.err


def test_each_reading_looks_for_the_options_of_the_network_unless_others_are_given(cli, spur):
    folder = spur()
    Path("given.csv").write_text(OPTIONS.format(name="Given"))
    own, given = (workbench_source(network_source(folder), files, None) for files in ([], [Path("given.csv")]))
    assert own.read()[1] == []
    (folder / "scenarios.csv").write_text(OPTIONS.format(name="Own"))
    assert [[option.name for option in one.read()[1]] for one in (own, given)] == [["Own"], ["Given"]]
    assert (own.name, own.folder, given.inputs) == ("spur", Path.cwd() / "spur-options", [folder, Path("given.csv")])


@pytest.mark.parametrize("name", ["spur-options", "loads", "scenarios", "settings"])
def test_a_folder_inside_that_of_the_network_does_no_harm(cli, spur, name):
    folder = spur()
    before = cli("check", folder, "--json")
    source = workbench_source(network_source(folder), [], folder / name)
    source.folder.mkdir()
    for file in ("settings.toml", "nodes.csv", "scenarios.csv"):
        (source.folder / file).write_text("nonsense")
    assert (cli("check", folder, "--json"), source.read()[1]) == (before, [])


def test_the_browser_gets_the_address_that_is_printed(cli, spur, monkeypatch):
    answers, shown = {}, threading.Event()

    def browse(address):
        answers[address] = ask(address).status
        shown.set()
        return True

    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr("webbrowser.open", browse)
    monkeypatch.setattr("netrel.workbench.server.readying.ready_for_clicks", lambda: None)
    monkeypatch.setattr("netrel.workbench.server.serving._wait", lambda: shown.wait(20))
    outcome = cli("open", spur())
    assert (outcome.code, answers) == (0, {outcome.out.strip(): 200})
    assert all(part in outcome.err for part in ("spur-options", "Ctrl-C"))


@pytest.mark.skipif(sys.platform == "win32", reason="signals cannot be sent to one process")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_until_it_is_stopped(spur, tmp_path, how):
    command = [sys.executable, "-m", "netrel", "open", spur(), "--no-browser", "--json", "--out", tmp_path / "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            first = json.loads(server.stdout.readline())
            assert (ask(first["address"]).status, first["folder"]) == (200, str(tmp_path / "out"))
            server.send_signal(how)
            out, err = server.communicate(timeout=30)
        finally:
            server.kill()
    assert (server.returncode, out, "Traceback" in err) == (0, "", False)
