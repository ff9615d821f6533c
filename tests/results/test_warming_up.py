"""The rehearsal runs in a new process, as what is compiled stays so."""

import subprocess
import sys
from pathlib import Path
from threading import Thread

import numpy as np

from netrel.graph import compiled

SCRIPT = """
import netrel
from netrel.graph import compiled
from netrel.results.warming_up import warm_up

kernels, compile = set(), compiled._compile
compiled._compile = lambda function: kernels.add(compile(function)) or compile(function)

def versions():
    return sum(len(one.overloads) for one in kernels)

warm_up()
before, town = versions(), netrel.read("networks/town")
for settings in ({}, {"restoration": {"staged": True}}, {"capacity": {"max_loading_percent": 100}}):
    result = netrel.analyse(town.replace(settings=settings))
    result.summary, result.tables(), netrel.explain(result, town.ids("nodes")[50]).causes
print(before, versions())
"""


def test_nothing_is_left_to_compile_or_load():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    before, after = map(int, done.stdout.split())
    assert before == after > 0


def test_small_work_in_another_thread_stays_interpreted_until_all_is_ready(monkeypatch):
    def as_if_compiled(_):
        return "compiled"

    as_if_compiled.overloads = {"any": None}
    monkeypatch.setattr(compiled, "_compile", lambda _: as_if_compiled)
    kernels, ways = compiled.Kernels(), []
    run, items = kernels(lambda _: "interpreted"), np.empty(compiled.INTERPRETED_ITEMS - 1)
    with kernels.readying():
        other = Thread(target=lambda: ways.extend(run(items) for _ in range(3)))
        other.start()
        other.join()
        assert run(items[:1]) == "compiled"
    assert ways == ["interpreted"] * 3
    assert run(items[:1]) == "compiled"
