"""Timing calls and processes, and the rows that the benchmark prints."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tests.bench.make_grid import write_grid

_SCRATCH = tempfile.TemporaryDirectory(prefix="netrel-bench-")
SCRATCH, ROOT = Path(_SCRATCH.name), Path(__file__).parents[2]
NETREL = (sys.executable, "-m", "netrel")
MISSES = []


@dataclass(frozen=True)
class Run:
    seconds: float
    gigabytes: float
    output: str


def row(measure, measured, target="", is_met=True):
    """The manual has no targets, so a miss is kept for after the table."""
    print(f"| {measure} | {measured} |", flush=True)
    if not is_met:
        MISSES.append(f"{measure}: {measured}. The target is {target}.")


@cache
def grid_folder(stations):
    write_grid(stations, SCRATCH / str(stations))
    return SCRATCH / str(stations)


def seconds(call, repeats=1):
    """The median."""
    taken = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        taken.append(time.perf_counter() - start)
    return statistics.median(taken)


def process(*command, repeats=1, **environment):
    """The median run of a new process, start-up included. Needs Linux."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            child = subprocess.Popen(command, stdout=output, stderr=output, cwd=ROOT, env=os.environ | environment)
            _, status, usage = os.wait4(child.pid, 0)
            taken, child.returncode = time.perf_counter() - start, status
            output.seek(0)
            runs.append(Run(taken, usage.ru_maxrss * 1024 / 1e9, output.read()))
        if status:
            raise RuntimeError(f"{command} failed:\n{runs[-1].output}")
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]
