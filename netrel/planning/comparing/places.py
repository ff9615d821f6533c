"""Stations and feeders as a planner knows them."""

from collections.abc import Iterable

import pandas as pd

from netrel.problems import some_of
from netrel.results.feeders import SUBSTATION

MOST_NAMED = 3


class Places:
    """From the node results of the base and of an option. A node stays under the feeder that it has in the base."""

    def __init__(self, base: pd.DataFrame, option: pd.DataFrame) -> None:
        self._before, self._after = (nodes[["node", "name", "feeder"]].set_index("node") for nodes in (base, option))

    def stations(self, nodes: Iterable[str]) -> str:
        """By name, or by id where there is none."""
        ids = list(dict.fromkeys(nodes))
        names = self._first_given("name", ids, self._after, self._before)
        return some_of([name or node for name, node in zip(names, ids, strict=True)], MOST_NAMED)

    def feeders(self, nodes: Iterable[str]) -> str:
        """In brackets, to follow the stations. Nothing within a substation."""
        found = set(self._first_given("feeder", list(nodes), self._before, self._after))
        names = sorted(found - {"", SUBSTATION})
        return f" (feeder{'s' * (len(names) > 1)} {some_of(names, MOST_NAMED)})" if names else ""

    @staticmethod
    def _first_given(column: str, nodes: list[str], *tables: pd.DataFrame) -> list[str]:
        first, second = (table[column].reindex(nodes).astype(object).fillna("").tolist() for table in tables)
        return [one or other for one, other in zip(first, second, strict=True)]
