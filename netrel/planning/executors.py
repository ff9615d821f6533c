"""One way to spread work: over this process, local processes, or a Dask cluster. The results are the same."""

import concurrent.futures
import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from netrel.planning.cluster import connected
from netrel.problems import InputError, Problem
from netrel.progress import reporting_to, tracked

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# More chunks than workers even out the load; each chunk carries a copy of what is shared.
_CHUNKS_PER_WORKER = 4
_MOST_WINDOWS_WORKERS = 61  # what Python can wait for there
_SECONDS_BETWEEN_CHECKS = 2


@dataclass(frozen=True)
class Executor:
    pool: concurrent.futures.Executor | None = None
    workers: int = 1
    check_workers: Callable[[], None] = lambda: None  # a cluster can gain workers at any time

    def map(
        self, work: Callable[[Shared, Item], Outcome], shared: Shared, items: Sequence[Item], what: str
    ) -> list[Outcome]:
        """`work(shared, item)` for each item, in order. `work` must be a function at the top of a module."""
        if self.pool is None or len(items) < 2:
            return [work(shared, item) for item in tracked(items, what)]
        self.check_workers()
        size = -(-len(items) // (self.workers * _CHUNKS_PER_WORKER))
        futures = [
            self.pool.submit(_work_through, work, shared, items[at : at + size]) for at in range(0, len(items), size)
        ]
        try:
            return [outcome for future in tracked(futures, what) for outcome in self._awaited(future)]
        finally:
            for future in futures:
                future.cancel()

    def _awaited(self, future: concurrent.futures.Future[list[Outcome]]) -> list[Outcome]:
        """The answer of a worker that joined meanwhile must not be used if it has another version."""
        while True:
            is_done = concurrent.futures.wait([future], _SECONDS_BETWEEN_CHECKS).done or future.cancelled()
            self.check_workers()
            if is_done:
                return future.result()


def _work_through(work: Callable[[Any, Any], Any], shared: Any, items: Sequence[Any]) -> list[Any]:
    with reporting_to(None):
        return [work(shared, item) for item in items]


@contextmanager
def executor(workers: int = 1, scheduler: str | None = None) -> Iterator[Executor]:
    if workers < 1:
        raise InputError([Problem(f"There cannot be {workers} workers.", "Give 1 or more.", "--workers")])
    if scheduler is not None and workers > 1:
        raise InputError(
            [Problem("A cluster brings its own workers.", "Give --workers or --scheduler, not both.", "--workers")]
        )
    if scheduler is not None:
        with connected(scheduler) as cluster:
            yield Executor(cluster.pool(), cluster.threads(), cluster.check_workers)
    elif workers > 1:
        with _processes(workers) as spread:
            yield spread
    else:
        yield Executor()


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    """Spawned, as on Windows: forking a process that has threads can hang."""
    if sys.platform == "win32":
        workers = min(workers, _MOST_WINDOWS_WORKERS)
    others = set(multiprocessing.active_children())
    pool = concurrent.futures.ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _ignore_interrupts)
    try:
        with _interrupts_held_back():
            for _ in range(workers):
                pool.submit(int)
        yield Executor(pool, workers)
    except concurrent.futures.BrokenExecutor:
        remedy = 'Use fewer workers if memory is short. A script must call netrel under if __name__ == "__main__".'
        raise InputError([Problem("A worker process stopped.", remedy, "--workers")]) from None
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process of the terminal. Only the main one should answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """Workers inherit this where the system allows, which covers the moments before they can ignore Ctrl-C."""
    mask = getattr(signal, "pthread_sigmask", None)
    before = mask(signal.SIG_BLOCK, [signal.SIGINT]) if mask else None
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)
