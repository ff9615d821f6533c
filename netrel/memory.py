"""Handing freed memory back to the system, between the stages of a large run."""

import ctypes
import sys

import pyarrow as pa


def give_back_memory() -> None:
    """Arrow and the C library each keep what they have freed, and neither can use the other's."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
