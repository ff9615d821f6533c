"""Operating a switch, changing its kind, putting one on a solid end, and moving an open point."""

from netrel.graph.arrays import NONE
from netrel.planning.editing.kinds.editor import Edited, Editor
from netrel.planning.editing.net.cells import Cells, blank, plain
from netrel.planning.editing.requests import MoveOpenPointRequest, NewSwitchRequest, SwitchRequest
from netrel.planning.editing.rings import moves_from
from netrel.planning.suggest.changes import NewSwitch, RowData
from netrel.planning.suggest.parts.reading import listed
from netrel.planning.suggest.parts.switches import CELLS_OF_A_KIND
from netrel.problems import refusal

_BLANK_KIND = {name: blank("switches", name) for name in CELLS_OF_A_KIND}
_OF_A_PART_THAT_FAILS = ("type", "failure_rate", "repair_min", "installed_year")
_NOT_GRADED = "Whether it can be graded with other breakers is not checked."


def change_switch(editor: Editor, request: SwitchRequest) -> Edited:
    switch, grid = editor.position("switches", request.switch, "switch"), editor.grid
    is_breaker = grid.switch_protective[switch] and not grid.switch_is_fuse[switch]
    cells: Cells = {"id": request.switch}
    actions, notes = [], list[str]()
    if request.open not in (None, grid.switch_open[switch]):
        cells["open"] = request.open
        actions.append("open {}" if request.open else "close {}")
    if request.breaker not in (None, is_breaker):
        cells |= _of_another_kind(editor, request.switch, switch, bool(request.breaker), notes)
        actions.append(f"make {{}} a {cells['kind'].replace('_', ' ')}")
    if request.remote_control not in (None, grid.switch_remote_control[switch]):
        if request.remote_control and cells.get("kind", "fuse" if grid.switch_is_fuse[switch] else "") == "fuse":
            raise refusal("A fuse cannot have remote control.", "Make it a breaker first.", "remote_control")
        cells["remote_control"] = request.remote_control
        actions.append("give {} remote control" if request.remote_control else "take remote control from {}")
    if not actions:
        return Edited(editor.scenario, "")
    first, *others = actions
    words = " and ".join(
        [first.format(f"the switch at {editor.switch(switch)}"), *(one.format("it") for one in others)]
    )
    return editor.with_row("change", "switches", cells, words[0].upper() + words[1:], notes)


def _of_another_kind(editor: Editor, name: str, switch: int, breaker: bool, notes: list[str]) -> Cells:
    """What the option has made of a switch is undone, rather than changed again."""
    net, new = editor.net, editor.survey.switches
    if name in net.add["switches"]:
        cells = new.breaker_cells if breaker else new.load_switch_cells
        notes.append(_like_the_others(cells))
        return _BLANK_KIND | cells
    if "kind" in net.change["switches"].get(name, {}):
        before = net.without_changes("switches", {name: _BLANK_KIND})[name]
        if (before["kind"] == "breaker") == breaker:
            return before
    if breaker:
        cells = new.cells_as_breaker(switch)
        notes.append(f"As a breaker it has {_failure_data(editor, switch, cells)}. {_NOT_GRADED}")
        return cells
    cells = {name: cell for name, cell in _BLANK_KIND.items() if name not in _OF_A_PART_THAT_FAILS}
    if old_type := editor.network.column("switches", "type").array[switch]:
        usual = {name: cell for name, cell in new.load_switch_cells.items() if name in ("type", "installed_year")}
        cells |= {"type": "hv_disconnector"} if old_type.startswith("hv_") else {"type": "mv_load_switch"} | usual
    notes.append(f"As a load switch it clears no fault, and has {_failure_data(editor, switch, cells)}.")
    return cells | {"kind": "load_switch"}


def _failure_data(editor: Editor, switch: int, cells: Cells) -> str:
    typed = {name: plain(editor.network.column("switches", name).array[switch]) for name in _OF_A_PART_THAT_FAILS[:3]}
    given = {name: cell for name, cell in (typed | cells).items() if cell not in ("", False) and name != "kind"}
    return listed(given) if given else "no failure data, so it never fails"


def _like_the_others(cells: Cells) -> str:
    text = f"The new {cells['kind'].replace('_', ' ')} is like the grid's others ({listed(cells)})."
    return f"{text} {_NOT_GRADED}" if cells["kind"] == "breaker" else text


def new_switch(editor: Editor, request: NewSwitchRequest) -> Edited:
    branch, node = editor.position("branches", request.branch, "branch"), editor.position("nodes", request.node, "node")
    ends, new = [editor.grid.branch_from[branch], editor.grid.branch_to[branch]], editor.survey.switches
    if node not in ends:
        remedy = f"Choose {' or '.join(map(editor.station, ends))}."
        raise refusal(f"'{request.branch}' does not end at {editor.station(node)}.", remedy, "node")
    if editor.survey.end_switches[branch, ends.index(node)] != NONE:
        raise refusal(f"There is a switch at {editor.end(branch, node)} already.", "Change that one.", "node")
    cells = new.breaker_cells if request.breaker else new.load_switch_cells
    words = f"Put a {cells['kind'].replace('_', ' ')} at {editor.end(branch, node)}"
    return editor.with_changes({NewSwitch(branch, node): RowData(cells, {})}, words, [_like_the_others(cells)])


def move_open_point(editor: Editor, request: MoveOpenPointRequest) -> Edited:
    old, new = editor.position("switches", request.close, "close"), editor.position("switches", request.open, "open")
    grid = editor.grid
    if not grid.switch_open[old]:
        raise refusal(f"The switch at {editor.switch(old)} is not open.", "Choose an open point to move.", "close")
    if grid.switch_open[new]:
        raise refusal(f"The switch at {editor.switch(new)} is open already.", "Choose a closed one.", "open")
    if grid.switch_is_fuse[new]:
        raise refusal(f"The switch at {editor.switch(new)} is a fuse.", "Choose another as the open point.", "open")
    if (move := moves_from(editor.survey, old).get(new)) is None:
        message = f"The open point at {editor.switch(old)} cannot move to {editor.switch(new)}."
        raise refusal(message, "Choose a switch on its ring, or open and close the two one by one.", "open")
    places = [editor.station(grid.switch_node[one]) for one in (old, new)]
    if places[0] == places[1]:
        places = [editor.switch(one) for one in (old, new)]
    notes = ["The tie was open at both ends, and both are closed."] if len(move) > 2 else []
    return editor.with_changes(move, f"Move the open point from {places[0]} to {places[1]}", notes)
