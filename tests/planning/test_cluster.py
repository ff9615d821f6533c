"""A cluster is refused unless its scheduler and all its workers have this version of netrel."""

import concurrent.futures
import operator
import sys
from types import SimpleNamespace

import pytest

import netrel
from netrel.planning import executors
from netrel.planning.cluster import Cluster
from netrel.planning.executors import Executor, executor

OURS, MISSING = netrel.__version__, ModuleNotFoundError("No module named 'netrel'")


def cluster(scheduler, workers):
    """Each answers the question for its version with what is given here."""

    def run_on_scheduler(*_):
        if isinstance(scheduler, Exception):
            raise scheduler
        return scheduler

    client = SimpleNamespace(
        run_on_scheduler=run_on_scheduler,
        run=lambda *_, **how: {name: workers[name] for name in how["workers"]},
        nthreads=lambda: dict.fromkeys(workers, 1),
        wait_for_workers=lambda *_, **__: None,
    )
    return Cluster(client)


def test_each_machine_that_is_wrong_is_named_with_the_remedy():
    broken = ModuleNotFoundError("No module named 'lazy_loader'")
    with pytest.raises(netrel.InputError) as error:
        cluster(MISSING, {"a": OURS, "b": MISSING, "c": "0.0.1", "d": MISSING, "e": broken}).check("s")
    assert [problem.message for problem in error.value.problems] == [
        "On the scheduler 's', netrel is not installed.",
        "On the workers 'b', 'd', netrel is not installed.",
        f"On the worker 'c', netrel is version 0.0.1, and here it is {OURS}.",
        "On the worker 'e', netrel cannot be loaded (No module named 'lazy_loader').",
    ]
    assert all(f"Install netrel {OURS}" in problem.remedy for problem in error.value.problems)


def test_the_answers_of_a_worker_that_joins_with_another_version_are_not_used():
    workers = {"a": OURS}
    checked = cluster(OURS, workers)
    checked.check("s")
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        spread = Executor(pool, 1, checked.check_workers)
        assert spread.map(operator.add, 10, [1, 2], "Sums") == [11, 12]
        with pytest.raises(netrel.InputError, match="worker 'late'"):
            spread.map(dict.update, workers, [{}, {"late": "0.0.1"}], "Joining")


def test_a_real_cluster_is_asked(monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("netrel.version.__version__", "0.0.1")  # what its threads will import
    local = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, processes=False, **local) as real,
        pytest.raises(netrel.InputError, match=r"(?s)scheduler 'tcp.*version 0\.0\.1.*worker 'tcp.*version 0\.0\.1"),
        executor(scheduler=real.scheduler_address),
    ):
        pass


@pytest.mark.parametrize(("platform", "started"), [("win32", 61), ("linux", 64)])
def test_windows_gets_no_more_workers_than_it_can_wait_for(platform, started, monkeypatch):
    asked = []

    def pool(workers, *_):
        asked.append(workers)
        return concurrent.futures.ThreadPoolExecutor(1)

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(executors, "sys", SimpleNamespace(**vars(sys) | {"platform": platform}))
    with executor(64) as spread:
        assert asked == [spread.workers] == [started]
