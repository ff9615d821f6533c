"""Work for jobs. Their processes import this, so it loads nothing heavy."""

import os
import sys
import time
from pathlib import Path

from netrel.problems import InputError, Problem
from netrel.progress import announce, tracked
from netrel.workbench.jobs import Jobs, remove_if_stopped


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def refuse():
    raise InputError([Problem("No.", "Try again.", "loads.csv", 3)])


def stay(scratch):
    remove_if_stopped(scratch)
    scratch.mkdir()
    (scratch / "half").touch()
    announce(str(os.getpid()))
    time.sleep(100)


def count(gate):
    for _ in tracked(range(2), "Measures"):
        pass
    for number in tracked(range(3), "Measures"):
        for _ in tracked(range(7), "Inner"):
            until(lambda number=number: number < 2 or gate.exists())
    return "counted"


def pid_of(job):
    return int(until(lambda: job.progress.what.isdigit() and job.progress.what))


if __name__ == "__main__":
    with Jobs() as jobs:
        print(pid_of(jobs.start(stay, Path(sys.argv[1]))), flush=True)
        time.sleep(100)
