"""An option in words: what it changes, and where. Like changes are told together, so it stays short."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.schema import TABLES
from netrel.network.settings.sections import flattened
from netrel.planning.comparing.differences import Difference, differences
from netrel.planning.comparing.places import MOST_NAMED, Places
from netrel.problems import count_of

_MOST_SENTENCES = 5
_FITTINGS = {
    "remote_control": "remote control",
    "remote_signal": "remote signalling",
    "reclosing": "reclosing",
    "fuse_saving": "fuse saving",
}


class _Deed(NamedTuple):
    """What like changes share."""

    wording: str  # with {} for the components
    table: str
    noun: str
    columns: tuple[str, ...] = ()  # whose new values it tells
    successor: str = ""  # the noun of what takes their place


def described(scenario: Scenario, base: Network, changed: Network, places: Places) -> str:
    groups: dict[_Deed, list[Difference]] = defaultdict(list)
    for difference in differences(scenario, base, changed):
        for deed in _deeds(difference):
            groups[deed].append(difference)
    deeds = list(groups)
    sentences, last_feeders = [], ""
    for deed in deeds[:_MOST_SENTENCES]:
        feeders = places.feeders(_all_nodes(groups[deed]))
        sentences.append(_sentence(deed, groups[deed], places, "" if feeders == last_feeders else feeders))
        last_feeders = feeders
    if rest := [one for deed in deeds[_MOST_SENTENCES:] for one in groups[deed]]:
        sentences.append(f"Makes {count_of(len(rest), 'more change')}{places.feeders(_all_nodes(rest))}")
    if settings := _changed_settings(base, changed):
        sentences.append(f"Sets {_values(settings)}")
    return " ".join(f"{sentence}." for sentence in sentences or ["Changes nothing"])


def _deeds(difference: Difference) -> Iterator[_Deed]:
    table, row = difference.table, difference.row
    noun = _noun(table, row.get("kind"))
    if difference.action == "remove":
        yield _Deed("Removes {}", table, noun)
    elif difference.action == "add":
        flags = {"open": "open ", "remote_control": "remote-controlled "} if table == "switches" else {}
        yield _Deed("Adds {}", table, "".join(word for column, word in flags.items() if row[column]) + noun)
    else:
        cells = difference.cells
        if "open" in cells:
            yield _Deed("Opens {}" if cells["open"] else "Closes {}", table, noun)
        for is_on, verb, preposition in ((True, "Adds", "to"), (False, "Takes", "from")):
            if fittings := [words for column, words in _FITTINGS.items() if cells.get(column) == is_on]:
                listed = " and ".join(filter(None, (", ".join(fittings[:-1]), fittings[-1])))
                yield _Deed(f"{verb} {listed} {preposition} {{}}", table, noun)
        columns = tuple(column for column in cells if column not in ("open", *_FITTINGS))
        if (successor := _noun(table, cells.get("kind", row.get("kind")))) != noun:
            yield _Deed("Replaces {} by {}", table, noun, tuple(one for one in columns if one != "kind"), successor)
        elif columns:
            yield _Deed("Changes {}", table, noun, columns)


def _noun(table: str, kind: Any) -> str:
    if table in ("branches", "switches"):
        return (kind or "cable").replace("_", " ")
    return "station" if table == "nodes" else TABLES[table].singular


def _counted(noun: str, group: list[Difference]) -> str:
    return count_of(len(group), noun, f"{noun}es" if noun.endswith("ch") else None)


def _sentence(deed: _Deed, group: list[Difference], places: Places, feeders: str) -> str:
    what = _one(deed.noun, group[0], places) if len(group) == 1 else _several(deed.noun, group, places)
    successor = f"a {deed.successor}" if len(group) == 1 else _counted(deed.successor, group)
    sentence = deed.wording.format(what + feeders, successor)
    shared = {column: {_value(one.cells[column]) for one in group} for column in deed.columns}
    values = {column: texts.pop() if len(texts) == 1 else "" for column, texts in shared.items()}
    return f"{sentence}: {_values(values)}" if values else sentence


def _one(noun: str, difference: Difference, places: Places) -> str:
    row, size, here = difference.row, _size([difference]), places.stations(difference.nodes[:1])
    match difference.table:
        case "nodes":
            return f"{noun} {here}"
        case "branches":
            return f"{noun} '{row['id']}'{size} from {here} to {places.stations(difference.nodes[1:])}"
        case "switches":
            article = "the" if difference.action != "add" else "an" if noun.startswith("open") else "a"
            return f"{article} {noun} in '{row['branch']}' at {here}"
        case "common_causes":
            return f"the {noun} of '{row['first']}' and '{row['second']}'"
    return f"{noun} '{row['id']}'{size} at {here}"


def _several(noun: str, group: list[Difference], places: Places) -> str:
    count = _counted(noun, group)
    if group[0].table in ("branches", "common_causes"):
        return f"{count}{_size(group)} between {places.stations(_all_nodes(group))}"
    return f"{count}{_size(group)} at {places.stations(one.nodes[0] for one in group)}"


def _size(group: list[Difference]) -> str:
    """The length or power of what comes or goes, if all of it is known."""
    sizes = {"branches": ("length_km", "km"), "loads": ("p_kw", "kW"), "generators": ("p_kw", "kW")}
    if group[0].action == "change" or group[0].table not in sizes:
        return ""
    column, unit = sizes[group[0].table]
    total = sum(one.row[column] for one in group)
    return "" if pd.isna(total) else f" of {_value(total)} {unit}"


def _all_nodes(group: list[Difference]) -> list[str]:
    return [node for one in group for node in one.nodes]


def _changed_settings(base: Network, changed: Network) -> dict[str, str]:
    before, after = (dict(flattened(network.settings.as_dict())) for network in (base, changed))
    return {key: _value(after.get(key)) for key in after | before if before.get(key) != after.get(key)}


def _values(values: dict[str, str]) -> str:
    told = [f"{key} to {value}" if value else key for key, value in values.items()]
    told.sort(key=lambda text: not text.startswith(("kind ", "type ")))  # these say most
    return ", ".join(told[:MOST_NAMED]) + (f" and {len(told) - MOST_NAMED:,} more" if told[MOST_NAMED:] else "")


def _value(cell: Any) -> str:
    """Nothing for what is too long to tell, such as a route or a curve."""
    if isinstance(cell, list | tuple) or len(str(cell)) > 40:
        return ""
    if pd.isna(cell) or cell == "":
        return "blank"
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"{cell:.8g}" if isinstance(cell, int | float) else f"'{cell}'"
