"""Finding a switch by its id, or by its station and cable, whether it has a row or is a default switch."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
import pyarrow as pa

from netrel.graph.arrays import Members
from netrel.network.free_ids import AT, end_id, free_id
from netrel.network.network import Network
from netrel.network.scenario import RowError, text_in
from netrel.network.schema import BRANCH_KINDS
from netrel.network.validation.cells import cell_text, to_text, to_trimmed_text
from netrel.network.validation.dutch.words import in_english
from netrel.network.validation.spelling import nearest_id
from netrel.problems import some_of
from netrel.spelling import did_you_mean

End = tuple[str, str]  # a branch, and the node at one of its ends


def end_in(row: Mapping[str, Any]) -> End:
    return text_in(row, "branch"), text_in(row, "node")


def usual_id(end: End) -> str:
    return end_id(*end)


def in_words(end: End) -> str:
    return f"'{end[0]}' at '{end[1]}'"


@dataclass(frozen=True, eq=False)
class SwitchEnds:
    """The tables may be halfway through a scenario, and so need not make a valid network."""

    base: Network
    branches: pd.DataFrame
    switches: pd.DataFrame
    default_kind: str | None = None

    def named_in(self, row: Mapping[str, Any], action: str) -> dict[str, str]:
        """The id of the switch that a row names. For a default switch, all the cells of the row that it would get."""
        name = text_in(row, "id")
        if name in self._typed_ids:
            return {"id": name}
        end = self._end_called(name) if name else self._checked(end_in(row))
        if end and not name and (typed := self.typed_at(end)):
            return {"id": typed}
        if end and not self.typed_at(end) and (kind := self.default_at(end)):
            return {"id": name or self.free_id(end), "branch": end[0], "node": end[1], "kind": kind}
        raise self._unknown_id(name, end, action) if name else self._solid(end_in(row), action)

    def typed_at(self, end: End) -> str | None:
        number, rows = self._rows_by_branch
        in_branch = rows.of(number[end[0]]) if end[0] in number else []
        found = [row for row in in_branch if self._nodes[row].as_py() == end[1]]
        return self.switches["id"].iloc[found[-1]] if found else None

    def default_at(self, end: End) -> str | None:
        """The kind of switch that an end has without a row."""
        if not self.default_kind or end[1] not in self._nodes_of(end[0]):
            return None
        kind = cell_text(self.branches["kind"].iloc[self._branch_positions[end[0]]]).strip()
        return self.default_kind if in_english(kind or "cable", BRANCH_KINDS) in ("cable", "line") else None

    def free_id(self, end: End) -> str:
        return free_id(usual_id(end), self._typed_ids)

    @cached_property
    def _typed_ids(self) -> set[str]:
        return set(self.switches["id"].to_numpy(dtype=object).tolist())

    @cached_property
    def _rows_by_branch(self) -> tuple[dict[str, int], Members]:
        """A number for each branch that the switches name, and the rows that have each number."""
        coded = to_trimmed_text(self.switches["branch"]).dictionary_encode()
        names = coded.dictionary.to_numpy(zero_copy_only=False)
        return dict(zip(names, range(len(names)), strict=True)), Members(coded.indices.to_numpy(), len(names))

    @cached_property
    def _nodes(self) -> pa.Array:
        return to_trimmed_text(self.switches["node"])

    @cached_property
    def _branch_positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.branches["id"].to_numpy(dtype=object))}

    def _nodes_of(self, branch: str) -> list[str]:
        if (position := self._branch_positions.get(branch)) is None:
            return []
        return [cell_text(self.branches[side].iloc[position]).strip() for side in ("from", "to")]

    def _end_called(self, name: str) -> End | None:
        """The end whose default switch has this id."""
        if not self.default_kind:
            return None
        ends = [(name[:at], name[at + 1 :]) for at, character in enumerate(name) if character == AT]
        if name.endswith("'"):  # its usual id was taken
            ends += [(branch, node[:-1]) for branch, node in ends if name[:-1] in self.base.ids("switches").array]
        return next((end for end in ends if end[1] in self._nodes_of(end[0])), None)

    def _checked(self, end: End) -> End:
        branch, node = end
        if node in self._nodes_of(branch):
            return end
        here = self.branches["id"][[node in ends for ends in self._all_ends()]].tolist()
        if branch not in self._branch_positions:
            near = nearest_id(branch, to_text(pd.Series(here) if here else self.branches["id"]))
            remedy = f"At '{node}' there is {some_of(here, most=10)}." if here else "Use the id of a branch."
            if branch in self.base.ids("branches").array:
                near, remedy = None, "This scenario removes it. Do one or the other."
            raise RowError(f"There is no branch '{branch}'.", did_you_mean(near) + remedy, "branch")
        first, second = self._nodes_of(branch)
        ids, labels = self.base.ids("nodes"), self.base.column("nodes", "name")
        labelled = [one for one in ids[labels.str.casefold() == node.casefold()] if one in (first, second)]
        remedy = f"Write '{first}' or '{second}'" + (
            f", or one of {some_of(here, most=10)} as the cable." if here else "."
        )
        if labelled:
            remedy = f"That is the station's name. Write its id, '{labelled[0]}'."
        raise RowError(f"'{node}' is not an end of '{branch}'.", remedy, "node")

    def _all_ends(self) -> list[tuple[str, str]]:
        return list(zip(_texts(self.branches["from"]), _texts(self.branches["to"]), strict=True))

    def _solid(self, end: End, action: str) -> RowError:
        others = [(end[0], node) for node in self._nodes_of(end[0]) if node != end[1]]
        remedy = "Add a switch there" + "".join(
            f", or take the one at '{other[1]}'" for other in others if self.typed_at(other) or self.default_at(other)
        )
        return RowError(f"There is no switch to {action} in {in_words(end)}: that end is solid.", f"{remedy}.", "node")

    def _unknown_id(self, name: str, end: End | None, action: str) -> RowError:
        near = (end and self.typed_at(end)) or nearest_id(name, to_text(self.base.ids("switches")))
        remedy = f"{did_you_mean(near)}Use an id from the network's switches, or give the station and the cable."
        if name in self.base.ids("switches").array:
            remedy = "This scenario removes or replaces it. Do one or the other."
        return RowError(f"There is no switch '{name}' to {action}.", remedy, "id")


def _texts(cells: pd.Series) -> list[str]:
    return [cell_text(cell).strip() for cell in cells.tolist()]
