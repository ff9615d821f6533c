import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from netrel import InputError, Problem
from netrel.workbench.jobs import Jobs
from tests.workbench.job_work import count, pid_of, refuse, stay, until


@pytest.fixture
def jobs():
    with Jobs() as jobs:
        yield jobs


def ended(job):
    job.wait(60)
    return job


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_the_outcome_comes_back_and_a_late_cancel_leaves_it(jobs):
    job = ended(jobs.start(int, "ff", base=16))
    job.cancel()
    assert (job.state, job.outcome, job.problems) == ("done", 255, ())
    assert (jobs.get(job.id), jobs.get("other")) == (job, None)


def test_progress_is_that_of_the_outermost_work_with_its_round(jobs, tmp_path):
    job = jobs.start(count, tmp_path / "gate")
    until(lambda: job.progress == ("Measures, round 2", 2, 3))
    assert job.state == "running"
    (tmp_path / "gate").touch()
    assert (ended(job).outcome, job.progress) == ("counted", ("Measures, round 2", 3, 3))


def test_bad_input_gives_its_problems(jobs, capfd):
    job = ended(jobs.start(refuse))
    assert (job.state, job.problems) == ("failed", (Problem("No.", "Try again.", "loads.csv", 3),))
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    ("work", "said", "printed"),
    [
        ((divmod, 1, 0), "went wrong", "ZeroDivisionError"),
        ((threading.Event,), "went wrong", "cannot pickle"),
        ((os._exit, 3), "stopped before", ""),
    ],
)
def test_any_other_failure_gives_one_plain_problem(jobs, capfd, work, said, printed):
    job = ended(jobs.start(*work))
    (problem,) = job.problems
    assert (job.state, said in problem.message) == ("failed", True)
    assert printed in capfd.readouterr().err


def test_two_run_at_once_and_cancelling_or_leaving_ends_them_without_a_trace(tmp_path):
    with Jobs() as jobs:
        first, second = (jobs.start(stay, tmp_path / name) for name in "ab")
        processes = [psutil.Process(pid_of(job)) for job in (first, second)]
        with pytest.raises(InputError, match="busy"):
            jobs.start(int)
        first.cancel()
        assert (first.state, first.problems, second.state) == ("cancelled", (), "running")
        assert [path.name for path in tmp_path.iterdir()] == ["b"]
        at_once = jobs.start(len, b" " * 5_000_000)
        at_once.cancel()
        assert at_once.state == "cancelled"
    assert (second.state, list(tmp_path.iterdir())) == ("cancelled", [])
    assert all(map(is_gone, processes))


def test_only_the_last_few_are_kept(jobs, monkeypatch):
    monkeypatch.setattr("netrel.workbench.jobs.FINISHED_KEPT", 1)
    started = []
    for _ in range(3):
        started.append(jobs.start(int))
        started[-1].cancel()
    assert [jobs.get(job.id) for job in started] == [None, *started[1:]]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_a_job_ignores_ctrl_c_from_its_start(jobs, tmp_path):
    job = jobs.start(count, tmp_path / "gate")
    os.kill(job._process.pid, signal.SIGINT)
    until(lambda: job.progress.done == 2 or job.problems)
    os.kill(job._process.pid, signal.SIGINT)
    (tmp_path / "gate").touch()
    assert ended(job).state == "done"


def test_a_job_does_not_outlive_a_server_that_is_killed(tmp_path):
    command = [sys.executable, "-m", "tests.workbench.job_work", tmp_path / "scratch"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as server:
        child = psutil.Process(int(server.stdout.readline()))
        assert (tmp_path / "scratch" / "half").exists()
        server.kill()
    until(lambda: is_gone(child))
    assert not list(tmp_path.iterdir())
