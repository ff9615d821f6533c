"""Find ids among millions, by a number made of each: Arrow's hash table of text is several times slower."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netrel.graph.array_types import Ints
from netrel.network.validation.cells import as_flags, positions_in
from netrel.network.validation.characters import bytes_and_bounds

_WORD = 8  # bytes
_MOST_BYTES = 128  # of an id, that count in its fingerprint
_ROWS_AT_A_TIME = 32_768  # so that the work stays in the processor's cache
_FIRST_BYTES = np.array([256**count - 1 for count in range(_WORD + 1)], np.uint64)
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio


class IdIndex:
    """Equal ids have equal fingerprints, but not the other way round. So the text always has the last word."""

    def __init__(self, ids: pa.Array) -> None:
        self._ids = ids
        self._fingerprints = pd.Index(fingerprints(ids), copy=False) if len(ids) >= _ROWS_AT_A_TIME else None
        # This also fills pandas' hash table, which threads may then share.
        if self._fingerprints is not None and not self._fingerprints.is_unique:
            self._fingerprints = None

    def positions(self, wanted: pa.Array) -> Ints:
        """Where each first occurs among the ids, or -1."""
        if not len(wanted):
            return np.zeros(0, np.int64)
        if self._fingerprints is None:
            return positions_in(wanted, self._ids)
        found = self._fingerprints.get_indexer(pd.Index(fingerprints(wanted), copy=False)).astype(np.int64, copy=False)
        found[as_flags(pc.not_equal(self._ids.take(np.maximum(found, 0)), wanted))] = -1
        return found


def are_unique(ids: pa.Array) -> bool:
    if len(ids) >= _ROWS_AT_A_TIME:
        ordered = np.sort(fingerprints(ids))
        if (ordered[1:] != ordered[:-1]).all():
            return True
    return len(pc.unique(ids)) == len(ids)


def fingerprints(text: pa.Array) -> NDArray[np.uint64]:
    starts = range(0, len(text), _ROWS_AT_A_TIME)
    return np.concatenate([_fingerprints_of_block(text.slice(start, _ROWS_AT_A_TIME)) for start in starts])


def _fingerprints_of_block(text: pa.Array) -> NDArray[np.uint64]:
    data, bounds = bytes_and_bounds(text)
    padded = bytes(data) + bytes(_MOST_BYTES + _WORD)
    word_from = np.ndarray(len(data) + _MOST_BYTES, "<u8", padded, strides=1)  # overlapping: one at every byte
    start, length = bounds[:-1], np.diff(bounds)
    fingerprint = length.astype(np.uint64) * _SCRAMBLE
    for done in range(0, min(length.max(), _MOST_BYTES), _WORD):
        word = word_from[start + done] & _FIRST_BYTES[np.clip(length - done, 0, _WORD)]
        mixed = (fingerprint ^ word) * _SCRAMBLE
        fingerprint = np.where(length > done, mixed ^ (mixed >> np.uint64(32)), fingerprint)
    return fingerprint
