"""Array idioms that the engine uses throughout."""

from dataclasses import fields, replace
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netrel.graph import tree_kernels
from netrel.graph.array_types import Flags, Floats, Ints, Records
from netrel.graph.compiled import INTERPRETED_ITEMS
from netrel.graph.numbering import number_in_order, number_pairs

NONE = -1
Table = TypeVar("Table")


def components(vertex_count: int, first: Ints, second: Ints) -> Ints:
    """Number the connected parts of a graph in the order of their first vertices, and give each vertex its part."""
    return tree_kernels.join(np.arange(vertex_count), first, second)


def total_by(label: Ints, weight: NDArray[Any], size: int) -> Floats:
    return np.bincount(label, weight, size).astype(np.float64, copy=False)


def any_by(label: Ints, flag: Flags, size: int) -> Flags:
    found = np.zeros(size, dtype=np.bool_)
    found[label[flag]] = True
    return found


def last_by(label: Ints, value: NDArray[Any], size: int, missing: Any = NONE) -> NDArray[Any]:
    """By label: the value in the last row that bears it."""
    found = np.full(size, missing)
    found[label] = value
    return found


def first_by(label: Ints, value: Ints, size: int) -> Ints:
    return last_by(label[::-1], value[::-1], size)


def running_total(values: NDArray[Any]) -> NDArray[Any]:
    """With a leading zero, so that `total[stop] - total[start]` sums a range."""
    total = np.zeros(len(values) + 1, dtype=np.float64 if values.dtype.kind == "f" else np.int64)
    np.cumsum(values, out=total[1:])
    return total


def offsets(label: Ints, size: int) -> Ints:
    """Where each label's rows start once the rows are sorted by label."""
    return running_total(np.bincount(label, minlength=size))


def expand(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """List every member of every range: which range, and which member."""
    length = stop - start
    owner = np.repeat(np.arange(len(start)), length)
    return owner, np.arange(len(owner)) + (stop - np.cumsum(length))[owner]


class Compact:
    """A dataclass of arrays that keeps whole numbers in four bytes, for the tables with a row for each event."""

    def __post_init__(self) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            column = getattr(self, field.name)
            if isinstance(column, np.ndarray) and column.dtype.kind == "i":
                object.__setattr__(self, field.name, np.ascontiguousarray(column, np.int32))


class Lists(NamedTuple):
    """Numbered lists, end to end: list n is `items[first[n] : first[n + 1]]`."""

    first: Ints
    items: Ints

    def of(self, number: int) -> list[int]:
        return self.items[self.first[number] : self.first[number + 1]].tolist()

    def of_each(self, numbers: Ints) -> tuple[Ints, Ints]:
        """For every item of these lists: its list's place among them, and the item."""
        owner, at = expand(self.first[numbers], self.first[numbers + 1])
        return owner, self.items[at]

    def picked(self, numbers: Ints) -> "Lists":
        owner, items = self.of_each(numbers)
        return Lists(offsets(owner, len(numbers)), items)


def rows_as_lists(table: Ints) -> Lists:
    """Without the NONE that pads them."""
    row, column = np.nonzero(table != NONE)
    return Lists(offsets(row, len(table)), table[row, column])


class Members:
    """The rows that bear each label. Rows labelled NONE belong nowhere."""

    def __init__(self, label: Ints, label_count: int) -> None:
        self.rows = np.argsort(label, kind="stable")
        self.first = offsets(label + 1, label_count + 1)[1:]

    def of(self, label: int) -> list[int]:
        return self.between(label, label + 1)

    def between(self, start: int, stop: int) -> list[int]:
        return self.rows[self.first[start] : self.first[stop]].tolist()

    def of_each(self, labels: Ints) -> tuple[Ints, Ints]:
        """For every row of these labels: the label's place among them, and the row."""
        owner, member = expand(self.first[labels], self.first[labels + 1])
        return owner, self.rows[member]


def distinct(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Number the distinct rows. Gives each row's number, and for each number the first row that has it."""
    key, span = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        code = _numbered(column.view(np.int64))[0] if column.dtype.kind == "f" else column
        width = int(code.max(initial=0)) + 2  # from NONE up
        if span * width >= 2**62:
            key, span = _numbered(key)[0], len(key)
        key *= width
        key += code
        span *= width
    return _numbered(key)


def _numbered(key: Ints) -> tuple[Ints, Ints]:
    if len(key) > INTERPRETED_ITEMS:
        return number_in_order(np.ascontiguousarray(key))
    number = pd.factorize(key)[0]
    return number, np.flatnonzero(np.diff(np.maximum.accumulate(number), prepend=NONE))


def distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Number unordered pairs, either of which may be NONE. Gives each row's number, and the pairs with NONE last."""
    span = max(int(first.max(initial=0)), int(second.max(initial=0))) + 1
    return number_pairs(np.ascontiguousarray(first), np.ascontiguousarray(second), span)


def largest_first(first: Floats, second: Floats) -> Ints:
    """Sort on single precision, so that rounding does not shuffle equal figures."""
    high, low = (
        (np.maximum(values, 0) + 0.0).astype(np.float32).view(np.int32).astype(np.int64) for values in (first, second)
    )
    return np.argsort(-pair_key(high, low), kind="stable")


def look_up(table: NDArray[Any], index: Ints, missing: Any = NONE) -> NDArray[Any]:
    """`table[index]`, with `missing` where the index is NONE."""
    if index.size < len(table):
        return np.where(index == NONE, missing, table[index]).astype(table.dtype, copy=False)
    return np.append(table, np.array(missing, dtype=table.dtype))[index]


def take(table: Table, rows: NDArray[Any]) -> Table:
    """Select rows from a dataclass of equally long arrays."""
    columns: Any = table
    return replace(columns, **{field.name: getattr(table, field.name)[rows] for field in fields(columns)})


def stack(tables: list[Table]) -> Table:
    """Join dataclasses of equally long arrays end to end."""
    first: Any = tables[0]
    if len(tables) == 1:
        return first
    names = [field.name for field in fields(first)]
    return replace(first, **{name: np.concatenate([getattr(table, name) for table in tables]) for name in names})


def pair_key(first: Ints, second: Ints) -> Ints:
    """One number that sorts as the pair does. Both must be below 2**31."""
    return (first.astype(np.int64, copy=False) << 32) + second


def unordered_key(first: Ints, second: Ints) -> Ints:
    return pair_key(np.maximum(first, second), np.minimum(first, second))


def find_pairs(known: tuple[Ints, Ints], wanted: tuple[Ints, Ints]) -> Ints:
    """The row of each wanted pair among the known ones. Raises KeyError if one is not there."""
    key, sought = pair_key(*known), pair_key(*wanted)
    order = np.argsort(key, kind="stable")
    rows = order[np.minimum(np.searchsorted(key[order], sought), len(key) - 1)]
    if (key[rows] != sought).any():
        raise KeyError("A wanted pair is not among the known ones.")
    return rows


def chains(label: Ints, label_count: int) -> tuple[Ints, Ints]:
    """The rows of each label as a linked list: the first row by label, and the next row by row. NONE ends a list."""
    members = Members(label, label_count)
    first = np.where(np.diff(members.first) > 0, np.append(members.rows, NONE)[members.first[:-1]], NONE)
    following = np.full(len(label), NONE)
    same = label[members.rows[1:]] == label[members.rows[:-1]]
    following[members.rows[:-1][same]] = members.rows[1:][same]
    return first, following


def records(row: type, count: int, /, **columns: Any) -> Records[Any]:
    """A table for compiled loops, with a column for each annotation of `row`. Columns that are not given are 0."""
    types = {complex: np.complex128, float: np.float64, int: np.int64, bool: np.bool_}
    layout = [(name, kind) for key, kind in types.items() for name, held in row.__annotations__.items() if held is key]
    table = np.zeros(count, np.dtype(layout, align=True))
    for name, values in columns.items():
        table[name] = values
    return cast(Records[Any], table.view(np.recarray))
