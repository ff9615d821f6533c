"""The single-line diagram of a grid, in sheets that are laid out when they are asked for."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.problems import Notice, some_of
from netrel.views.diagram.dividing import MOST_NODES_ON_A_SHEET, sheet_name, sheets_by_substation, uniquely_named
from netrel.views.diagram.furnishing import furnish
from netrel.views.diagram.layout.extending import extend
from netrel.views.diagram.layout.generated import generate
from netrel.views.diagram.layout.geometry import Geometry, Point
from netrel.views.diagram.layout.own import has_own_drawing, in_strips, own_geometry, unread_drawing
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.sheet import Sheet
from netrel.views.language.language import ENGLISH, Language

# Beyond this many new nodes on a sheet, and this share of it, a new layout reads better than additions.
_MOST_NEW_NODES, _MOST_NEW_SHARE = 8, 0.1
_NO_NOTES: Mapping[int, str] = {}


class SingleLine:
    """With `like`, the diagram of the grid before a change, all that both grids have stays where it was."""

    def __init__(
        self,
        network: Network,
        language: Language = ENGLISH,
        *,
        like: "SingleLine | None" = None,
        use_own: bool = True,
        by_substation: bool = False,
    ) -> None:
        """With `by_substation`, even a small grid gets a sheet for each."""
        self.parts: Parts = Parts(network, language, like.parts if like else None)
        self._like, self._by_substation = like, by_substation
        self.notices: list[Notice] = []
        is_large = network.grid.node_count > MOST_NODES_ON_A_SHEET
        wants_own = use_own and not like and has_own_drawing(network)
        if wants_own and by_substation and not is_large:
            self.notices.append(Notice("note", "One substation is drawn in netrel's layout, not the network's own."))
            wants_own = False
        self._own = own_geometry(self.parts, self.notices) if wants_own else None
        self._geometries: dict[str, Geometry] = {}
        self._laid_out_anew: set[str] = set()
        self.notices += [*like.notices, *unread_drawing(like.parts.network, network)] if like else []
        self.nodes_by_sheet = self._divide()
        self._sheet_of = {node: name for name, nodes in self.nodes_by_sheet.items() for node in nodes}

    def sheet_name_of(self, node: int) -> str:
        return self._sheet_of[node]

    def sheet(self, name: str, notes: Mapping[int, str] = _NO_NOTES) -> Sheet:
        """`notes` are by branch, and go beside it."""
        return self._furnished(self._geometry(name), name, notes)

    def removed_wires(self, name: str) -> list[list[Point]]:
        """Where the branches ran that the change has taken away, if the sheet has kept its layout."""
        geometry = self._geometry(name)
        if not self._like or name in self._laid_out_anew:
            return []
        kept, ids = {wire.corners[0] + wire.corners[-1] for wire in geometry.wires}, self._like.parts.branch_ids
        return [
            wire.corners
            for wire in self._like._geometry(name).wires
            if ids[wire.branch] not in self._branch_numbers and wire.corners[0] + wire.corners[-1] not in kept
        ]

    def sheet_of_feeders(
        self, feeders: set[int], nodes: Sequence[int] = (), notes: Mapping[int, str] = _NO_NOTES
    ) -> Sheet:
        """These feeders alone, by their numbers, and those of `nodes`, with the way up to their busbars."""
        parts = self.parts
        feeders = feeders | {parts.feeder_of_node[node] for node in nodes if not parts.in_substation[node]}
        own = {node for node, feeder in enumerate(parts.feeder_of_node) if feeder in feeders}
        shown = own | set(nodes)
        for node in reversed(parts.branch_above):
            if node in shown and not parts.is_busbar[node] and (above := parts.node_above(node)) != NONE:
                shown |= {above, *parts.selected_busbars(node)}
        left_out = {branch for node in shown - own for far, branch in parts.links[node] if far not in shown}
        top_down = [node for node in parts.branch_above if node in shown]
        return self._furnished(generate(parts, top_down, left_out, self.sheet_name_of), "", notes)

    def _furnished(self, geometry: Geometry, name: str, notes: Mapping[int, str]) -> Sheet:
        sheet = furnish(self.parts, geometry, name, self.sheet_name_of, notes)
        if sheet.unnamed:
            unnamed = some_of([self.parts.node_ids[node] for node in sheet.unnamed])
            self.notices.append(Notice("note", f"The diagram has no room for the name of {unnamed}."))
        return sheet

    def _divide(self) -> dict[str, list[int]]:
        if self._like and self._like.parts.node_ids == self.parts.node_ids:
            given = self._like.nodes_by_sheet
        elif self._like:
            ids = self._like.parts.node_ids
            given = {
                name: [self._node_numbers[ids[node]] for node in nodes if ids[node] in self._node_numbers]
                for name, nodes in self._like.nodes_by_sheet.items()
            }
        elif self._own and len(self.parts.node_ids) > MOST_NODES_ON_A_SHEET:
            strips = in_strips(self._own, MOST_NODES_ON_A_SHEET)
            given = uniquely_named([(sheet_name(self.parts, strip), strip) for strip in strips])
        elif self._by_substation or len(self.parts.node_ids) > MOST_NODES_ON_A_SHEET:
            return sheets_by_substation(self.parts)
        else:
            return {"": list(self.parts.branch_above)}
        return self._with_other_nodes(given)

    def _with_other_nodes(self, given: dict[str, list[int]]) -> dict[str, list[int]]:
        """Each goes on the sheet of the node that it hangs on."""
        sheet_of = {node: name for name, nodes in given.items() for node in nodes}
        found: dict[str, list[int]] = {name: [] for name in given}
        for node in self.parts.branch_above:
            if node not in sheet_of:
                near = [self.parts.node_above(node), *(far for far, _ in self.parts.links[node])]
                sheet_of[node] = next((sheet_of[one] for one in near if one in sheet_of), next(iter(given)))
            found[sheet_of[node]].append(node)
        return {name: nodes for name, nodes in found.items() if nodes}

    @cached_property
    def _node_numbers(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self.parts.node_ids)}

    @cached_property
    def _branch_numbers(self) -> dict[str, int]:
        return {name: branch for branch, name in enumerate(self.parts.branch_ids)}

    def _geometry(self, name: str) -> Geometry:
        if name not in self._geometries:
            nodes = self.nodes_by_sheet[name]
            begun = self._begun(name, set(nodes))
            if begun and not (begun.nodes and extend(self.parts, begun, nodes)):
                begun = None
            if not begun and (self._like or self._own):
                text = "The diagram is laid out anew, as the new parts do not fit in the one that there was."
                self._laid_out_anew.add(name)
                self.notices.append(Notice("note", text))
            self._geometries[name] = begun or generate(self.parts, nodes, set(), self.sheet_name_of)
        return self._geometries[name]

    def _begun(self, name: str, nodes: set[int]) -> Geometry | None:
        """What there is of this sheet already."""
        if self._like:
            begun = self._carried_over(self._like._geometry(name), self._like.parts, nodes)
            return (
                begun if len(nodes) - len(begun.nodes) <= max(_MOST_NEW_NODES, _MOST_NEW_SHARE * len(nodes)) else None
            )
        return self._carried_over(self._own, self.parts, nodes) if self._own else None

    def _carried_over(self, geometry: Geometry, before: Parts, nodes: set[int]) -> Geometry:
        """By id, as rows may have come and gone. A wire stays only if it joins the same nodes."""
        now = {node: self._node_numbers.get(before.node_ids[node], NONE) for node in geometry.nodes}
        now = {old: new for old, new in now.items() if new in nodes}
        wires = []
        for wire in geometry.wires:
            branch = self._branch_numbers.get(before.branch_ids[wire.branch], NONE)
            if branch == NONE or wire.start not in now or now[wire.start] not in self.parts.ends[branch]:
                continue
            far = self.parts.far_end(branch, now[wire.start])
            was_far = before.node_ids[before.far_end(wire.branch, wire.start)]
            if self.parts.node_ids[far] == was_far and (wire.leaves_sheet or wire.end in now):
                wires.append(wire._replace(branch=branch, start=now[wire.start], end=now.get(wire.end, NONE)))
        spans = {new: geometry.nodes[old] for old, new in now.items()}
        stacked = {now[bar] for bar in geometry.stacked & now.keys()}
        return Geometry(spans, wires, stacked, list(geometry.kept_for_labels), geometry.is_own)
