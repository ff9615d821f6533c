"""Dropping one of an option's changes, with those that cannot do without it."""

from typing import Any

from netrel.planning.editing.net.changes import NetChanges
from netrel.planning.editing.net.listing import SETTINGS, parts_of_others
from netrel.planning.editing.net.places import Key, Places, pointed_to


def take_back(net: NetChanges, table: str, name: str, with_what_it_needs: bool = True) -> None:
    """A new row takes along what is connected to it. A removed one returns `with_what_it_needs`, such as its node."""
    if table == SETTINGS:
        _drop_setting(net.settings, name)
        return
    places = Places(net)
    parts, waiting = parts_of_others(net, places), [(table, name)]
    users: dict[Key, list[Key]] = {}
    for action, own_table, own, _ in net.rows():
        for other in pointed_to(own_table, places.cells(own_table, own)) if action != "remove" else ():
            users.setdefault(other, []).append((own_table, own))
    while waiting:
        table, name = key = waiting.pop()
        net.change[table].pop(name, None)
        if net.add[table].pop(name, None) is not None:
            waiting += users.get(key, [])
        if net.remove[table].pop(name, None) is not None and with_what_it_needs:
            waiting += [one for one in pointed_to(table, places.cells(*key)) if one[1] in net.remove[one[0]]]
    for (table, name), branches in parts.items():
        if table == "common_causes" and not any(branch in net.change["branches"] for branch in branches):
            net.change[table].pop(name, None)


def _drop_setting(values: dict[str, Any], key: str) -> None:
    """The name of an area or a type may hold dots itself."""
    values.pop(key, None)
    for name, inner in list(values.items()):
        if isinstance(inner, dict) and inner and key.startswith(f"{name}."):
            _drop_setting(inner, key.removeprefix(f"{name}."))
            if not inner:
                del values[name]
