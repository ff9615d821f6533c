"""What an option costs at the prices of `costs.measures`, from its net difference with the base."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from netrel.graph.arrays import NONE, any_by, components
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.settings.sections import flattened
from netrel.network.validation.cells import positions_of
from netrel.planning.editing.net.cells import Cells, typed_rows
from netrel.planning.editing.net.changes import NetChanges, has_plain_rows
from netrel.planning.editing.net.listing import parts_of_others, row_in_words, setting_in_words
from netrel.planning.editing.net.places import Places
from netrel.planning.editing.net.smallest import changes_between, emptied, own_settings
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.parts.relaying import ELECTRICAL, OF_THE_OLD_CABLE, is_heavier
from netrel.planning.suggest.parts.switches import CELLS_OF_A_KIND
from netrel.planning.suggest.prices import has_price, price_key, price_of_kind

# `suggest` turns these on for its measures, and counts no cost for that.
_FREE_SETTINGS = {(f"restoration.{name}", True) for kind in KINDS.values() for name in kind.settings}


class PriceLine(NamedTuple):
    what: str
    amount: float | None


@dataclass(frozen=True)
class StandardPrice:
    lines: list[PriceLine]
    total: float | None  # None unless there are lines, and each has an amount
    lacking: list[str]  # the settings that would give the prices of the measures without one


class _Work(NamedTuple):
    what: str
    kind: str = ""  # of measure; blank for what has no standard price
    cable_km: float = 0
    cable_type: str = ""
    switch_count: int = 0


def standard_price(base: Network, changed: Network, scenario: Scenario) -> StandardPrice:
    """`changed` is the base with the scenario."""
    prices, lines, lacking = changed.settings.costs.measures, [], dict[str, None]()
    for work in _Bill(_net_changes(base, changed, scenario), changed).work():
        size = work.cable_km, work.cable_type, work.switch_count
        lines.append(PriceLine(work.what, price_of_kind(prices, work.kind, *size) if work.kind else None))
        if work.kind and lines[-1].amount is None:
            lacking[price_key(work.kind)] = None
    amounts = [line.amount for line in lines if line.amount is not None]
    return StandardPrice(lines, round(sum(amounts), 2) if lines and len(amounts) == len(lines) else None, list(lacking))


def _net_changes(base: Network, changed: Network, scenario: Scenario) -> NetChanges:
    is_replaced = any(
        row.get("id") in ids for table, ids in scenario.remove.items() for row in scenario.add.get(table, ())
    )
    if is_replaced or not has_plain_rows(scenario):
        return changes_between(base, changed, scenario)
    net = NetChanges(base, replace(emptied(scenario), remove=scenario.remove))
    net.settings = own_settings(base.settings, changed.settings, scenario.origin.label) if scenario.settings else {}
    net.lay_over(scenario)
    return net


class _Bill:
    """Each step takes the cells that it accounts for. What is left has no standard price."""

    def __init__(self, net: NetChanges, changed: Network) -> None:
        self._net, self._base, self._changed, self._places = net, net.base, changed, Places(net)
        self._prices = changed.settings.costs.measures
        self._parts = parts_of_others(net, self._places)
        self._left = {(action, table, name): dict(cells) for action, table, name, cells in net.rows()}
        self._new_ties: set[str] = set()

    def work(self) -> Iterator[_Work]:
        for step in (self._ties, self._new_cables, self._open_points, self._breakers, self._automation, self._rest):
            yield from step()

    def _rows(self, table: str, *actions: str) -> list[tuple[str, Cells]]:
        return [
            (name, cells) for (action, own, name), cells in self._left.items() if own == table and action in actions
        ]

    def _ties(self) -> Iterator[_Work]:
        """With their two switches. A cable to a new station is no tie."""
        for name, cells in self._rows("branches", "add"):
            is_cable = cells.get("kind", "cable") in ("cable", "line") and cells.get("length_km")
            if is_cable and self._net.add["nodes"].keys().isdisjoint((cells["from"], cells["to"])):
                del self._left["add", "branches", name]
                self._new_ties.add(name)
                km = cells["length_km"]
                yield _Work(f"Tie of {km:g} km {self._places.route(name)}", "tie", km, cells.get("type", ""))

    def _new_cables(self) -> Iterator[_Work]:
        rows, old, new = dict(self._rows("branches", "change")), self._base.grid, self._changed.grid
        was_at, is_at = (positions_of(one.ids("branches"), rows) for one in (self._base, self._changed))
        for name, now in typed_rows(self._changed, "branches", rows, ("length_km", "type")).items():
            cells, before, after = rows[name], was_at[name], is_at[name]
            own = {column: cell for column, cell in cells.items() if column in (*OF_THE_OLD_CABLE, *ELECTRICAL)}
            fails_less = new.element_rate[new.node_count + after] < old.element_rate[old.node_count + before]
            is_new = own.keys() & {"type", "installed_year", "replaced_year"} or any(
                own.get(one) == "" for one in OF_THE_OLD_CABLE
            )
            if not (
                old.branch_is_line[before]
                and now["length_km"]
                and (is_new or (fails_less and own.keys() - {*ELECTRICAL}))
            ):
                continue
            _take(cells, *own)
            # Only the capacity check gives a heavier cable any worth beyond that of a new one.
            heavier = is_heavier(old, before, new.branch_rating_kva[after], new.branch_r_ohm[after])
            is_checked = self._changed.settings.capacity.max_loading_percent is not None
            kind = "reinforce" if heavier and (is_checked or self._only_priced("reinforce", "replace")) else "replace"
            what = f"{'Heavier' if kind == 'reinforce' else 'New'} cable of {now['length_km']:g} km"
            yield _Work(f"{what} {self._places.route(name)}", kind, now["length_km"], now["type"])

    def _open_points(self) -> Iterator[_Work]:
        """A move closes one branch and opens another, or opens a branch at its other end."""
        by_branch: dict[str, list[tuple[str, Cells]]] = {name: [] for name in sorted(self._new_ties)}
        for name, cells in self._rows("switches", "add", "change"):
            if "open" in cells and (branch := self._places.cells("switches", name).get("branch")):
                by_branch.setdefault(branch, []).append((name, cells))
        was_open, is_open = (_open_branches(one, list(by_branch)) for one in (self._base, self._changed))
        was_open |= self._new_ties
        closed = sorted(was_open - is_open, key=lambda name: (name in self._new_ties, name))
        opened = [name for name in by_branch if name in is_open - was_open and name not in self._net.add["branches"]]
        turned = [name for name in by_branch if name in was_open & is_open and name not in self._new_ties]
        if closed and opened and _islands(self._changed) > _islands(self._base):
            opened = []  # what opens is not on the loop of what closes
        for old, new in (*zip(closed, opened, strict=False), *zip(turned, turned, strict=True)):
            opens = [name for name, cells in by_branch[new] if cells["open"]]
            if len(opens) == 1 and (old != new or len(by_branch[new]) == 2):
                for _, cells in (*by_branch[old], *by_branch[new]):
                    _take(cells, "open")
                yield _Work(f"Open point moved to the switch {self._places.switch(opens[0])}", "open_point")

    def _breakers(self) -> Iterator[_Work]:
        for name, cells in self._rows("switches", "add", "change"):
            if cells.get("kind") == "breaker":
                _take(cells, *CELLS_OF_A_KIND, *(("branch", "node") if name in self._net.add["switches"] else ()))
                yield _Work(f"Breaker {self._places.switch(name)}", "breaker")

    def _automation(self) -> Iterator[_Work]:
        """A station that gets signalling, and remote control of all its switches, is priced as a whole."""
        remote: dict[str, list[str]] = {}
        for name, cells in self._rows("switches", "add", "change"):
            if cells.get("remote_control"):
                _take(cells, "remote_control")
                remote.setdefault(self._places.node("switches", name), []).append(name)
        signalling = [name for name, cells in self._rows("nodes", "change") if cells.get("remote_signal")]
        nodes, grid = dict.fromkeys([*signalling, *remote]), self._base.grid
        positions = positions_of(self._base.ids("nodes"), nodes)
        switch_ids, can_get_it = self._base.ids("switches").array, ~grid.switch_remote_control & ~grid.switch_is_fuse
        for node in nodes:
            switches, signals, at = remote.get(node, []), node in signalling, positions.get(node, NONE)
            if signals:
                _take(self._left["change", "nodes", node], "remote_signal")
            parts = ["indicator"] * signals + ["remote"] * bool(switches)
            if at != NONE and (signals or grid.node_signalling_stations[at]):
                manual = set(switch_ids[can_get_it & (grid.switch_node == at)])
                is_priced = [has_price(self._prices, part) for part in parts]
                as_one = (signals and bool(manual)) or not all(is_priced)
                if manual <= set(switches) and (manual or signals) and as_one and has_price(self._prices, "station"):
                    yield _Work(f"Automation of {self._places.station(node)}", "station", switch_count=len(manual))
                    switches, signals = [name for name in switches if name not in manual], False
            if signals:
                yield _Work(f"Fault indicator at {self._places.station(node)}", "indicator")
            yield from (_Work(f"Remote control {self._places.switch(name)}", "remote") for name in switches)

    def _rest(self) -> Iterator[_Work]:
        for (action, table, name), cells in self._left.items():
            branches = self._parts.get((table, name), [])
            if (table == "common_causes" and branches) or self._new_ties.intersection(branches):
                continue
            if cells or action == "remove" or (action, table) == ("add", "nodes"):
                yield _Work(row_in_words(self._places, action, table, name, cells))
        for key, value in flattened(self._net.settings):
            if value is not True or (key, value) not in _FREE_SETTINGS:
                yield _Work(setting_in_words(key, value))

    def _only_priced(self, kind: str, other: str) -> bool:
        return has_price(self._prices, kind) and not has_price(self._prices, other)


def _take(cells: Cells, *columns: str) -> None:
    for column in columns:
        cells.pop(column, None)


def _islands(network: Network) -> int:
    grid = network.grid
    conducts = ~any_by(grid.switch_branch, grid.switch_open, len(grid.branch_from))
    return int(components(grid.node_count, grid.branch_from[conducts], grid.branch_to[conducts]).max()) + 1


def _open_branches(network: Network, ids: list[str]) -> set[str]:
    grid = network.grid
    is_open = set(grid.switch_branch[grid.switch_open].tolist())
    return {name for name, position in positions_of(network.ids("branches"), ids).items() if position in is_open}
