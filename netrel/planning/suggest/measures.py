"""What every kind of measure provides. The kinds themselves are in `kinds/`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from netrel.network.network import Network
from netrel.planning.suggest.changes import Change
from netrel.planning.suggest.new_parts import NewParts

KINDS = ("open_point", "breaker", "remote", "tie")


class Measure(ABC):
    """It points to rows by position. Rows keep those as a plan grows, so a measure means the same at every step."""

    kind: ClassVar[str]

    @property
    def cable_km(self) -> float:
        """The length of cable to lay."""
        return 0

    @abstractmethod
    def changes(self, parts: NewParts) -> list[Change]: ...

    @abstractmethod
    def in_words(self, network: Network) -> str: ...


# The feeders that a measure touches, by number, and NONE if it touches the substation part.
Footprint = frozenset[int]
Found = Iterator[tuple[Measure, Footprint]]
