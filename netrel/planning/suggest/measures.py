"""What a measure is, whatever its kind. The kinds themselves are in `kinds/`."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from netrel.graph.arrays import NONE
from netrel.planning.suggest.changes import Changes, NewBranch

if TYPE_CHECKING:
    from netrel.planning.suggest.survey import Survey
    from netrel.planning.suggest.wording import Wording


class Site(NamedTuple):
    """Where the work is. The other station is the far end of a cable, or where an open point was."""

    station: int
    branch: int | NewBranch = NONE
    other_station: int = NONE


@dataclass(frozen=True, eq=False, slots=True)
class Measure:
    """It points to the rows of the grid as it is, so it means the same in every plan."""

    kind: str
    changes: Changes
    site: Site
    in_words: Callable[["Wording"], str]
    claims: tuple[Hashable, ...] = ()  # no two measures of a plan have the same one
    needs: "Measure | None" = None  # the one that builds the part that it changes
    cable_km: float = 0
    cable_type: str = ""
    switch_count: int = 0  # where the price depends on it


Bundle = tuple[Measure, ...]  # measures that are tried in one go, as they may only pay together


def _none(*_: object) -> list[Any]:
    return []


class Kind(NamedTuple):
    name: str
    find: Callable[["Survey"], Iterable[Measure | Bundle]]
    note: Callable[["Survey", list[Measure]], str] | None = None  # what was assumed for those in the plan
    follow_ups: Callable[["Survey", Measure], Iterable[Measure]] = _none  # on the parts that a measure builds
    beside: Callable[["Survey", list[Measure]], Iterable[tuple[Measure, Measure]]] = _none  # where not all are found
    settings: tuple[str, ...] = ()  # of `[restoration]`: without these it earns only part of its worth
    lays_cable: bool = False
    shifts_load: bool = False  # in the normal state, from one feeder to another
