"""Work on several cores at once. NumPy, Arrow and the compiled loops release the interpreter while they run."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# More would mostly wait for the interpreter.
MOST_THREADS = 4
LARGE_TABLE_ROWS = 50_000


def in_threads(work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """The outcomes in the order of the items, of which only a few are taken ahead."""
    count, waiting = thread_count(), iter(items)
    # The first goes alone, so that whatever must be compiled or cached is so once, and where Ctrl-C can reach it.
    yield from map(work, islice(waiting, 1))
    second = list(islice(waiting, 1))
    if not second:
        return
    pool, running = ThreadPoolExecutor(count), deque[Future[Outcome]]()
    try:
        for item in chain(second, waiting):
            running.append(pool.submit(work, item))
            if len(running) > 2 * count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def side_by_side(work: Callable[[Item], Outcome], keys: Sequence[Item], row_count: int) -> dict[Item, Outcome]:
    """For the columns of a table, if it is large. `work` must report no findings, as their order would be chance."""
    if row_count <= LARGE_TABLE_ROWS:
        return {key: work(key) for key in keys}
    with ThreadPoolExecutor(thread_count()) as threads:
        return dict(zip(keys, threads.map(work, keys), strict=True))


def thread_count() -> int:
    return min(os.cpu_count() or 1, MOST_THREADS)
