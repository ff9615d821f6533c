"""A sheet as a tree that hangs from the top, and the ties that close its rings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout.geometry import SIDES_OF_A_DOT
from netrel.views.diagram.parts import Parts

# With fewer rings between two busbars, the bars can stand side by side with the rings in the middle.
_LEAST_RINGS_TO_STACK, _MOST_BARS_STACKED = 2, 3


@dataclass(eq=False)
class Vertex:
    """What takes a place: a node, the bars of a double busbar, or else a branch's coil or arrow."""

    nodes: list[int] = field(default_factory=list)
    branch: int = NONE
    far_node: int = NONE  # of an arrow
    kv: float = 0
    in_substation: bool = False
    is_bar: bool = False
    parent: "Vertex | None" = None
    children: list["Vertex"] = field(default_factory=list)
    straight_on: "Vertex | None" = None  # the child below a dot; the others are its spurs
    row: int = 0
    column: int = 0
    bar_columns: tuple[int, int] = (0, 0)  # from its own column

    def adopt(self, child: "Vertex") -> "Vertex":
        child.parent = self
        self.children.append(child)
        return child

    def top_down(self) -> Iterator["Vertex"]:
        """Itself and all below it, from left to right."""
        waiting = [self]
        while waiting:
            yield (vertex := waiting.pop())
            waiting += reversed(vertex.children)

    def upwards(self) -> Iterator["Vertex"]:
        vertex: Vertex | None = self
        while vertex:
            yield vertex
            vertex = vertex.parent


@dataclass(eq=False)
class Edge:
    """A branch. A tie is routed once all else stands, from its coil if it has one."""

    branch: int
    upper: Vertex
    upper_node: int  # NONE at an arrow
    coil: Vertex | None
    lower: Vertex
    lower_node: int
    is_tie: bool = False

    @property
    def tied(self) -> tuple[Vertex, Vertex]:
        return self.coil or self.upper, self.lower


class Tree:
    """`nodes` come each after the one that it hangs on. Ties in `broken` get an arrow at each end, in place of a line.

    Branches in `left_out` are not drawn.
    """

    def __init__(self, parts: Parts, nodes: list[int], broken: set[int], left_out: set[int]) -> None:
        self._parts = parts
        self.top = Vertex(is_bar=True, in_substation=True, row=-1)  # not drawn
        self.edges: list[Edge] = []
        self._of_node = {
            node: Vertex([node], kv=parts.kv[node], in_substation=parts.in_substation[node]) for node in nodes
        }
        for node in nodes:
            self._hang(node, left_out)
        for node in nodes:
            self._tie(node, broken, left_out)
        for node, vertex in self._of_node.items():
            vertex.is_bar = self._needs_a_bar(node, vertex, left_out)
        self._stack_busbars(broken)

    @property
    def ties(self) -> list[Edge]:
        return [edge for edge in self.edges if edge.is_tie]

    def _hang(self, node: int, left_out: set[int]) -> None:
        branch, above, vertex = self._parts.branch_above[node], self._parts.node_above(node), self._of_node[node]
        if above == NONE or branch in left_out:
            self.top.adopt(vertex)
        elif above in self._of_node:
            self._join(branch, self._of_node[above], above, vertex, node)
        else:
            arrow = self.top.adopt(Vertex(branch=branch, far_node=above, in_substation=vertex.in_substation))
            self._join(branch, arrow, NONE, vertex, node)

    def _tie(self, node: int, broken: set[int], left_out: set[int]) -> None:
        parts, vertex = self._parts, self._of_node[node]
        for far, branch in parts.links[node]:
            is_here = far in self._of_node
            if (
                branch in left_out
                or branch == parts.branch_above[node]
                or (is_here and branch == parts.branch_above[far])
            ):
                continue
            if not is_here or branch in broken:
                self._join(branch, vertex, node, Vertex(branch=branch, far_node=far), NONE)
            elif (-parts.kv[node], parts.rank[node]) < (-parts.kv[far], parts.rank[far]):
                self._join(branch, vertex, node, self._of_node[far], far, is_tie=True)

    def _join(
        self, branch: int, upper: Vertex, upper_node: int, lower: Vertex, lower_node: int, *, is_tie: bool = False
    ) -> None:
        coil = None
        if self._parts.has_coil(branch):
            coil = upper.adopt(Vertex(branch=branch, kv=lower.kv, in_substation=lower.in_substation))
        if not is_tie:
            (coil or upper).adopt(lower)
        self.edges.append(Edge(branch, upper, upper_node, coil, lower, lower_node, is_tie))

    def _needs_a_bar(self, node: int, vertex: Vertex, left_out: set[int]) -> bool:
        parts = self._parts
        branch, ways = parts.branch_above[node], sum(branch not in left_out for _, branch in parts.links[node])
        is_behind_transformer = branch != NONE and parts.has_coil(branch) and len(vertex.children) > 1
        is_behind_transformer &= not parts.in_substation[node] and node not in parts.equipment.joints
        is_crowded = (
            ways + (node in parts.equipment.with_marks) > SIDES_OF_A_DOT or len(vertex.children) >= SIDES_OF_A_DOT
        )
        return parts.is_busbar[node] or is_behind_transformer or is_crowded

    def _stack_busbars(self, broken: set[int]) -> None:
        """Bars go one above the other if bays select between them, or rings run from one to the other."""
        pairs = [
            (_busbar_above(one), _busbar_above(other))
            for one, other in (tie.tied for tie in self.ties)
            if not (one.in_substation or other.in_substation)
        ]
        for node in self._of_node:
            pairs += combinations(map(self._of_node.get, self._parts.selected_busbars(node)), 2)
        between = Counter(
            tuple(sorted((one, other), key=lambda bar: (len(list(bar.upwards())), self._rank(bar))))
            for one, other in pairs
            if one and other and one is not other
        )
        for (host, guest), count in between.most_common():
            is_free = host.nodes and len(guest.nodes) == 1 and len(host.nodes) < _MOST_BARS_STACKED
            # The branch that a guest hangs on becomes a tie, and cannot be broken as other ties can.
            is_free = is_free and self._parts.branch_above[guest.nodes[0]] not in broken
            if count >= _LEAST_RINGS_TO_STACK and is_free and self._can_stack(host, guest):
                self._stack(host, guest)

    def _rank(self, vertex: Vertex) -> int:
        return self._parts.rank[vertex.nodes[0]]

    def _can_stack(self, host: Vertex, guest: Vertex) -> bool:
        is_below_an_arrow = any(edge.lower is guest and edge.upper_node == NONE for edge in self.edges)
        if host.kv != guest.kv or is_below_an_arrow or guest in host.upwards():
            return False
        # In one substation: they share a node or a neighbour, other than over a cable or line.
        one, other = (self._switchgear_around(bar.nodes[0]) for bar in (host, guest))
        return bool(one & other)

    def _switchgear_around(self, bar: int) -> set[int]:
        """The nodes that links and transformers join it to, up to and including the next busbars."""
        parts, found, queue = self._parts, {bar}, [bar]
        for node in queue:
            for far, branch in parts.links[node]:
                if far not in found and parts.branch_kinds[branch] not in ("", "cable", "line"):
                    found.add(far)
                    queue += [] if parts.is_busbar[far] else [far]
        return found

    def _stack(self, host: Vertex, guest: Vertex) -> None:
        assert guest.parent
        guest.parent.children.remove(guest)
        for child in guest.children:
            host.adopt(child)
        for edge in self.edges:
            if edge.lower is guest:
                edge.lower, edge.is_tie = host, True
            if edge.upper is guest:
                edge.upper = host
        host.nodes += guest.nodes
        guest.nodes = []


def _busbar_above(vertex: Vertex) -> Vertex | None:
    return next((one for one in vertex.upwards() if one.is_bar and one.in_substation and one.nodes), None)
