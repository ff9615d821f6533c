"""From a planner's request to the option that it makes."""

from collections.abc import Callable
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.editing.kinds import cables, loads, option, switches
from netrel.planning.editing.kinds.editor import Edited, Editor
from netrel.planning.editing.net.changes import NetChanges
from netrel.planning.editing.requests import EditRequest
from netrel.problems import refusal
from netrel.results.result import Result

_BY_KIND: dict[str, Callable[[Editor, Any], Edited]] = {
    "switch": switches.change_switch,
    "new_switch": switches.new_switch,
    "move_open_point": switches.move_open_point,
    "tie": cables.new_tie,
    "cable_type": cables.new_cable,
    "load": loads.edit_load,
    "take_back": option.take_back_row,
    "settings": option.change_settings,
}


def edit(base: Network, scenario: Scenario, current: Result, request: EditRequest) -> Edited:
    """`scenario` must be spelt out, and `current` is its analysis. The new one is not applied, which may yet refuse it.

    A problem's `column` is the field of the request that is at fault.
    """
    edited = _BY_KIND[request.kind](Editor(base, scenario, current), request)
    before, after = NetChanges(base, scenario), NetChanges(base, edited.scenario)
    if list(before.rows()) == list(after.rows()) and before.settings == after.settings:
        raise refusal("This changes nothing.", "The option is like that already.")
    return edited
