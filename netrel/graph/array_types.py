"""Short names for the arrays that everything passes round."""

from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Complexes = NDArray[np.complex128]

Row_co = TypeVar("Row_co", covariant=True)


class Records(Protocol[Row_co]):
    """A NumPy record array. `table[row].column` reads or changes one cell, and `table.column` is a whole column."""

    def __getitem__(self, row: int) -> Row_co: ...

    def __getattr__(self, column: str) -> NDArray[Any]: ...

    def __len__(self) -> int: ...
