"""Local processes and a Dask cluster give what one process gives, and Ctrl-C stops them cleanly."""

import os
import signal
import subprocess
import sys

import pytest

import netrel
from netrel.cli import progress_bar
from netrel.progress import tracked
from tests.planning.exhaustive import small_town


def studies(**where):
    network = small_town(1, stations=2)
    options = [
        netrel.Scenario(f"crew {minutes}", settings={"restoration": {"crew_min": minutes}}) for minutes in (5, 50)
    ]
    simulation = netrel.simulate(network, 35_000, 3, **where)
    suggestion = netrel.suggest(small_town(1, 4, 10, suggest={"effort": 0.3}), "tie", 2, **where)
    summaries = [netrel.compare(network, options, **where).summary, suggestion.summary]
    return [*summaries, simulation.summary, simulation.years.to_csv()]


def test_processes_and_a_cluster_give_identical_results():
    from distributed import LocalCluster

    alone = studies()
    assert studies(workers=2) == alone
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_port=0, dashboard_address=None
    ) as cluster:
        assert studies(scheduler=cluster.scheduler_address) == alone
        assert cluster.scheduler.n_tasks > 10


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
def test_ctrl_c_stops_the_workers_and_writes_nothing(tmp_path):
    netrel.write(small_town(1, feeders=12, stations=25), tmp_path / "grid")
    eager = "from netrel.cli import main, progress_bar as bar; bar.SECONDS_BETWEEN_LINES = 0; raise SystemExit(main())"
    # A shell starts a background job with Ctrl-C ignored.
    eager = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler); {eager}"
    command = [sys.executable, "-c", eager, "suggest", "grid", "--count", "500", "--workers", "2", "--out", "out"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        assert process.stderr.readline().startswith("Measures: ")
        os.killpg(process.pid, signal.SIGINT)
        rest = process.stderr.read()  # ends only when every worker has let go of the pipe
    assert process.returncode == 130
    assert all(line.startswith("Measures: ") for line in rest.splitlines())
    assert [path.name for path in tmp_path.iterdir()] == ["grid"]


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(progress_bar, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar.progress_bars():
        assert list(tracked(range(3), "Counting")) == [0, 1, 2]
    out, err = capsys.readouterr()
    assert not out and "Counting" in err and "%" in err
