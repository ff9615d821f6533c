"""Work on the columns of a large table side by side. Arrow and numpy free the GIL while they run."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import pyarrow as pa

LARGE_TABLE_ROWS = 50_000
_MOST_THREADS = 4  # each holds a column's worth of working memory

Key = TypeVar("Key")
Value = TypeVar("Value")


def side_by_side(work: Callable[[Key], Value], keys: Sequence[Key], row_count: int) -> dict[Key, Value]:
    """`work` must report no findings, as their order would be left to chance."""
    if row_count <= LARGE_TABLE_ROWS:
        return {key: work(key) for key in keys}
    with ThreadPoolExecutor(min(pa.cpu_count(), _MOST_THREADS)) as threads:
        return dict(zip(keys, threads.map(work, keys), strict=True))
