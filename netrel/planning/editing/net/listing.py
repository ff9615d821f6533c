"""An option's net changes in short words."""

import math
from dataclasses import dataclass
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.schema import TABLES
from netrel.network.settings.sections import flattened
from netrel.network.validation.cells import positions_of
from netrel.planning.editing.net.cells import COLUMNS, Cells, typed_rows
from netrel.planning.editing.net.changes import NetChanges
from netrel.planning.editing.net.places import Key, Places, pointed_to
from netrel.planning.suggest.parts.relaying import ELECTRICAL, OF_THE_OLD_CABLE
from netrel.planning.suggest.parts.switches import CELLS_OF_A_KIND

SETTINGS = "settings"  # in place of a table
_MOST_CELLS_NAMED = 4
_LOAD_WORDS = {"p_kw": "{} kW", "peak_kw": "peak {} kW", "q_kvar": "{} kvar", "customers": "customers {}"}
_FLAG_WORDS = {"open": ("closed", "open"), "remote_control": ("no remote control", "remote control")}


@dataclass(frozen=True)
class OwnRow:
    action: str  # add, change or remove
    table: str  # or "settings", with a dotted key as the id
    id: str
    words: str
    node: str  # the id of a station to show; blank for a setting


def own_rows(base: Network, scenario: Scenario) -> list[OwnRow]:
    """The net changes of a scenario that is spelt out, each of which can be taken back."""
    return listed_rows(NetChanges(base, scenario))


def listed_rows(net: NetChanges) -> list[OwnRow]:
    places = Places(net)
    parts = parts_of_others(net, places)
    rows = [
        OwnRow(action, table, name, row_in_words(places, action, table, name, cells), places.node(table, name))
        for action, table, name, cells in net.rows()
        if (table, name) not in parts
    ]
    for number, row in enumerate(rows):
        if row.action == "add" and row.table == "branches":
            own = [name for (table, name), branches in parts.items() if table == "switches" and row.id in branches]
            words = ", ".join([row.words, *(one for name in own for one in _about_an_end(net, places, name))])
            rows[number] = OwnRow(row.action, row.table, row.id, words, row.node)
    return rows + [
        OwnRow("change", SETTINGS, key, setting_in_words(key, one), "") for key, one in flattened(net.settings)
    ]


def parts_of_others(net: NetChanges, places: Places) -> dict[Key, list[str]]:
    """The rows that only come with the option's work on some branches, and those branches.

    They are the switches of a new branch, and a common cause that keeps its repair time when its cable is laid anew.
    """
    parts: dict[Key, list[str]] = {}
    for name in (*net.add["switches"], *net.change["switches"]):
        if (branch := places.cells("switches", name).get("branch")) in net.add["branches"]:
            parts["switches", name] = [branch]
    base, causes = net.base, net.change["common_causes"]
    typed = typed_rows(base, "common_causes", causes, ["repair_min"])
    for name, position in positions_of(base.ids("common_causes"), causes).items():
        cells, struck = causes[name], pointed_to("common_causes", places.cells("common_causes", name))
        branches = [one for table, one in struck if table == "branches" and one in net.change["branches"]]
        was_blank = cells.keys() == {"repair_min"} and typed[name]["repair_min"] == ""
        if branches and was_blank and math.isclose(cells["repair_min"] or 0, base.grid.common_repair_min[position]):
            parts["common_causes", name] = branches
    return parts


def row_in_words(places: Places, action: str, table: str, name: str, cells: Cells) -> str:
    what = _named(places, table, name, cells if action == "add" else {})
    if action == "remove":
        return f"Removed: {what}"
    if action == "add":
        if table == "branches":
            details = [f"{value_in_words(cells['length_km'])} km"] if "length_km" in cells else []
        else:
            shown = (*_FLAG_WORDS, *_LOAD_WORDS)
            details = _cells_in_words(table, {column: cell for column, cell in cells.items() if column in shown})
        return ", ".join([f"New {what}", *details])
    return f"{what[0].upper()}{what[1:]}: {', '.join(_cells_in_words(table, cells))}"


def setting_in_words(key: str, value: Any) -> str:
    return f"{key}: {value_in_words(value)}"


def value_in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, list):
        return f"a list of {len(value)}"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _named(places: Places, table: str, name: str, cells: Cells) -> str:
    kind = str(cells.get("kind", "")).replace("_", " ")
    if table == "nodes":
        return f"station {places.station(name)}"
    if table == "switches":
        return f"{kind or 'switch'} {places.switch(name)}"
    if table == "branches":
        return f"{kind or 'branch'} {places.route(name)}"
    node = "" if table == "common_causes" else places.node(table, name)
    called = f" '{name}'" if name != node else ""
    return f"{TABLES[table].singular}{called}" + (f" at {places.station(node)}" if node else "")


def _cells_in_words(table: str, cells: Cells) -> list[str]:
    """What comes with a new kind of switch or a new type of cable is not named."""
    words, implied = [], tuple[str, ...]()
    if table == "switches" and "kind" in cells:
        words, implied = [cells["kind"].replace("_", " ")], CELLS_OF_A_KIND
    elif table == "branches" and cells.get("type"):
        words, implied = [f"type {cells['type']}"], (*OF_THE_OLD_CABLE, *ELECTRICAL)
    for column, cell in cells.items():
        if column in implied:
            continue
        if column in _FLAG_WORDS:
            words.append(_FLAG_WORDS[column][bool(cell)])
        elif cell == "":
            words.append(f"no {column}")
        elif column in ("geometry", "diagram"):
            words.append(f"another {column}")
        else:
            form = _LOAD_WORDS.get(column) if column in COLUMNS[table] else None
            words.append(form.format(value_in_words(cell)) if form else f"{column} {value_in_words(cell)}")
    more = len(words) - _MOST_CELLS_NAMED
    return words if more <= 1 else [*words[:_MOST_CELLS_NAMED], f"and {more} more"]


def _about_an_end(net: NetChanges, places: Places, switch: str) -> list[str]:
    cells = net.add["switches"].get(switch) or net.change["switches"][switch]
    traits = [cells["kind"]] if cells.get("kind") in ("breaker", "fuse") else []
    traits += [words[True] for column, words in _FLAG_WORDS.items() if cells.get(column)]
    return [f"{' and '.join(traits)} at {places.station(places.node('switches', switch))}"] if traits else []
