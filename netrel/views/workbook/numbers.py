"""Excel's number formats, chosen for each cell so that only zero shows as zero."""

import numpy as np

from netrel.graph.array_types import Floats, Ints

_MOST_DECIMALS = 6
_SCIENTIFIC = "0.0E+00"


def number_formats(usual: str, values: Floats) -> tuple[list[str], Ints]:
    """The formats, and which of them each value gets. One below the last decimal of `usual` gets two digits."""
    if usual == "General":
        return [usual], np.zeros(len(values), dtype=np.int64)
    percent = "%" * usual.endswith("%")
    decimals = len(usual.removesuffix("%").partition(".")[2])
    size = np.abs(values) * (100 if percent else 1)
    is_small = (size > 0) & (size < 10.0**-decimals)
    needed = 1 - np.floor(np.log10(np.where(is_small, size, 1)))
    finer = [f"0.{'0' * count}{percent}" for count in range(decimals + 1, _MOST_DECIMALS + 1)]
    choice = np.where(is_small, np.minimum(needed - decimals, len(finer) + 1), 0)
    return [usual, *finer, _SCIENTIFIC], choice.astype(np.int64)


def characters_needed(usual: str, values: Floats) -> int:
    """In a narrower column Excel shows ####."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return len(f"{-largest:,.0f}") + len(usual.partition(".")[2]) + 2
