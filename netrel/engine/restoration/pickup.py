"""Which dark sections have been given supply again so far, and from where."""

from collections.abc import Collection, Iterable
from copy import copy
from typing import NamedTuple

from netrel.engine.capacity.limits import LOW_VOLTAGE, VOLTAGE_LEEWAY_PU, Judge, Limit, Switching
from netrel.engine.restoration.section_graph import CLOSED, Link, SectionGraph

# A section's supply is one of these, or the number of the tie branch over which it is fed.
NORMAL, DARK = -1, -2


class Step(NamedTuple):
    """Supply `section` over `link`, which is one of its own."""

    link: Link
    section: int
    supply: int


class Pickup:
    """`blocked` sections stay dark, `held` branches stay open, and generation at the `idle` nodes is off."""

    def __init__(
        self,
        graph: SectionGraph,
        judge: Judge | None,
        dark: Iterable[int],
        blocked: Collection[int],
        held: Iterable[int] = (),
        idle: Collection[int] = (),
    ) -> None:
        self.graph, self._judge, self.blocked, self._idle = graph, judge, blocked, idle
        self._held = [(branch, *(graph.of_node[node] for node in graph.ends_of(branch))) for branch in held]
        self.supply = dict.fromkeys(dark, DARK)  # sections that are not listed have their normal supply
        self.tie_nodes: dict[int, int] = {}  # the node that feeds each closed tie
        self.limits: dict[int, Limit] = {}  # what first kept a section waiting
        self.refused: dict[tuple[int, int], Limit] = {}  # steps that did not fit, by section and branch
        self._low_already: dict[int, float] = {}
        self._take_in_dead_parts()

    def dark_sections(self) -> list[int]:
        return [section for section, supply in self.supply.items() if supply == DARK]

    def waiting_sections(self) -> list[int]:
        return [section for section in self.dark_sections() if section not in self.blocked]

    def ties_to(self, section: int) -> list[int]:
        """The ties on a section's path to the infeed."""
        ties = []
        while (supply := self.supply.get(section, NORMAL)) >= 0:
            ties.append(supply)
            section = self.graph.of_node[self.tie_nodes[supply]]
        return ties

    def dark_parts(self) -> list[list[int]]:
        """The waiting sections, as closed branches join them."""
        unseen = set(self.waiting_sections())
        parts = []
        while unseen:
            parts.append(part := [unseen.pop()])
            for section in part:
                for link in self.usable(section, CLOSED):
                    if link.far_section in unseen:
                        unseen.remove(link.far_section)
                        part.append(link.far_section)
        return parts

    def exceeded(self) -> tuple[Limit, ...]:
        if self._judge is None:
            return ()
        limits = self._judge(self._switching())
        return tuple(limit for limit in limits if limit.excess > self._low_already.get(limit.element, -1))

    def accept_low_voltages(self) -> None:
        """Take the present low voltages as given: they do not trip anything, and must not bar every step."""
        low = (limit for limit in self.exceeded() if limit.kind == LOW_VOLTAGE)
        self._low_already = {limit.element: limit.excess + VOLTAGE_LEEWAY_PU for limit in low}

    def _switching(self) -> Switching:
        supply, tie_nodes, graph = self.supply, self.tie_nodes, self.graph
        dropped: set[int] = set()
        split: set[int] = set()
        for section, own in supply.items():
            for branch, neighbour in graph.closed_links(section):
                if (other := supply.get(neighbour, NORMAL)) != own:
                    if own == NORMAL or other == NORMAL:
                        dropped.add(branch)
                    if own >= 0 or other >= 0:
                        split.add(branch)
        for branch, *ends in self._held:
            sides = [supply.get(end, NORMAL) for end in ends]
            if NORMAL in sides:
                dropped.add(branch)
            if max(sides) >= 0:
                split.add(branch)

        def fed(nodes: Iterable[int], over_ties: bool) -> frozenset[int]:
            supplies = ((node, supply.get(graph.of_node[node], NORMAL)) for node in nodes)
            return frozenset(node for node, own in supplies if (own >= 0 if over_ties else own == NORMAL))

        receivers, idle = fed(tie_nodes.values(), False), self._idle
        return Switching(
            frozenset(dropped), frozenset(split), frozenset(tie_nodes), receivers, fed(idle, False), fed(idle, True)
        )

    def usable(self, section: int, effort: int) -> list[Link]:
        blocked = self.blocked
        return [
            link
            for link in self.graph.links(section)
            if link.effort <= effort and link.far_section not in blocked and link.branch_section not in blocked
        ]

    def _take_in_dead_parts(self) -> None:
        """A way back may lead through parts that are never supplied."""
        graph, sections = self.graph, list(self.supply)
        for section in sections:
            for link in graph.links(section):
                if not graph.live[link.far_section] and link.far_section not in self.supply:
                    self.supply[link.far_section] = DARK
                    sections.append(link.far_section)

    def take(self, steps: Iterable[Step]) -> None:
        for link, section, supply in steps:
            self.supply[section] = supply
            if link.effort != CLOSED:
                self.tie_nodes[link.branch] = link.far_node

    def after(self, steps: Iterable[Step]) -> "Pickup":
        """A copy in which these steps are taken."""
        other = copy(self)
        other.supply, other.tie_nodes, other.refused = dict(self.supply), dict(self.tie_nodes), dict(self.refused)
        other.take(steps)
        return other

    def entries(self, part: list[int], effort: int) -> list[Link]:
        """The ties between a dark part and what has supply, the preferred one first."""
        links = (link for section in part for link in self.graph.links(section) if CLOSED < link.effort <= effort)
        fed = (link for link in links if self.supply.get(link.far_section, NORMAL) != DARK)
        return sorted(
            (link for link in fed if link.branch_section not in self.blocked), key=lambda link: link.preference
        )

    def feeder_of(self, node: int) -> int:
        """The feeder that now carries a node's load, or NONE in the substation part."""
        ties = self.ties_to(self.graph.of_node[node])
        return self.graph.feeder_of_node[self.tie_nodes[ties[-1]] if ties else node]
