"""Numbering distinct keys in a single pass, where NumPy would sort."""

import numpy as np

from netrel.graph.array_types import Ints
from netrel.graph.compiled import kernel

_SCATTER = 0x2545F4914F6CDD1D  # odd, with its bits well mixed, for multiplicative hashing


@kernel
def number_in_order(key: Ints) -> tuple[Ints, Ints]:
    """Number the keys in the order in which they first appear. Also gives the row in which each does.

    A hash table that grows with the distinct keys, so that a few stay in the processor's cache however many rows.
    """
    number, first_row = np.empty(len(key), np.int64), np.empty(len(key), np.int64)
    row, count, bits = 0, 0, 4
    while row < len(key):
        bits += 4
        slots, known, mask = np.full(1 << bits, -1, np.int32), np.empty(1 << bits, np.int64), (1 << bits) - 1
        for old in range(count):
            known[old] = key[first_row[old]]
            slot = (int(known[old]) * _SCATTER >> (63 - bits)) & mask
            while slots[slot] >= 0:
                slot = (slot + 1) & mask
            slots[slot] = old
        while row < len(key) and 2 * count < mask:
            slot = (int(key[row]) * _SCATTER >> (63 - bits)) & mask
            while slots[slot] >= 0 and known[slots[slot]] != key[row]:
                slot = (slot + 1) & mask
            if slots[slot] < 0:
                slots[slot], known[count], first_row[count] = count, key[row], row
                count += 1
            number[row] = slots[slot]
            row += 1
    return number, first_row[:count].copy()


@kernel
def number_pairs(first: Ints, second: Ints, span: int) -> tuple[Ints, Ints]:
    """As `arrays.distinct_pairs`, for values below `span`.

    A hash table in which a pair first tries a slot beside those of its larger value, as rows come in near that order.
    """
    near, far = 4 * span, 2 * len(first) + 1
    slots = np.zeros(near + far, np.int32)
    number, pairs, count = np.empty(len(first), np.int64), np.empty((len(first), 2), np.int64), 0
    for row in range(len(first)):
        high, low = max(first[row], second[row]), min(first[row], second[row])
        if low == high:
            low = -1
        slot = 4 * max(high, 0) + (3 if low < 0 else low % 3)
        while slots[slot] and (pairs[slots[slot] - 1, 0] != high or pairs[slots[slot] - 1, 1] != low):
            slot = near + (high * 2654435761 + low * 40503 if slot < near else slot - near + 1) % far
        if not slots[slot]:
            pairs[count, 0], pairs[count, 1] = high, low
            slots[slot] = count = count + 1
        number[row] = slots[slot] - 1
    return number, pairs[:count]
