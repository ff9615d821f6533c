"""Questions about all the text of a column at once.

Arrow keeps a column's cells end to end in one buffer. Scanning that is many times quicker than testing each cell, and
nearly always shows that no cell needs the test.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Text: TypeAlias = pa.Array | pa.ChunkedArray


def holds_any(text: Text, characters: bytes) -> bool:
    """Whether one of these ASCII characters occurs in some cell."""
    return any(character in block for block in map(bytes, _blocks(text)) for character in characters)


def holds_only(text: Text, characters: bytes) -> bool:
    """Whether all cells are made of these ASCII characters."""
    return not any(bytes(block).translate(None, characters) for block in _blocks(text))


def any_starts_with(text: Text, characters: bytes) -> bool:
    """Whether some cell starts with one of these ASCII characters."""
    if not holds_any(text, characters):
        return False
    for data, bounds in map(bytes_and_bounds, _chunks(text)):
        firsts = np.frombuffer(data, np.uint8)[bounds[:-1][bounds[:-1] < bounds[1:]]].tobytes()
        if any(character in firsts for character in characters):
            return True
    return False


def is_ascii(text: Text) -> bool:
    return all(np.frombuffer(block, np.int8).min() >= 0 for block in _blocks(text))


def may_hold_spaces(text: Text) -> bool:
    # As signed bytes, all that is not ASCII lies below the space too.
    return any(np.frombuffer(block, np.int8).min() <= ord(" ") for block in _blocks(text))


def bytes_and_bounds(text: pa.Array) -> tuple[memoryview, NDArray[np.integer]]:
    """The UTF-8 of all cells end to end, and where in it each cell starts and the last one stops."""
    if not len(text):
        return memoryview(b""), np.zeros(1, np.int64)
    _, offsets, data = text.buffers()
    width = np.dtype(np.int64 if pa.types.is_large_string(text.type) else np.int32)
    bounds = np.frombuffer(offsets, width, len(text) + 1, text.offset * width.itemsize)
    return memoryview(data or b"")[bounds[0] : bounds[-1]], bounds - bounds[0] if bounds[0] else bounds


def _chunks(text: Text) -> list[pa.Array]:
    return text.chunks if isinstance(text, pa.ChunkedArray) else [text]


def _blocks(text: Text) -> Iterator[memoryview]:
    return filter(len, (bytes_and_bounds(chunk)[0] for chunk in _chunks(text)))
