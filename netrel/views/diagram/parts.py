"""What a diagram needs to know of a grid, as plain lists."""

import re
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, offsets
from netrel.network.connection_points import connection_points_of
from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.results.feeders import find_feeders
from netrel.views.colours.colouring import feeder_name
from netrel.views.diagram.equipment import Equipment
from netrel.views.diagram.lettering import Words, words
from netrel.views.language.language import Language
from netrel.views.node_names import natural_key, node_names


class Parts:
    """Every order here follows the ids, so that the order of rows does not change the picture."""

    def __init__(self, network: Network, language: Language, like: "Parts | None" = None) -> None:
        """`like` only saves work."""
        self.network, self.language, self.topology = network, language, Topology(network.grid)
        grid, topology = network.grid, self.topology
        self.node_ids: list[str]
        self.node_names: list[str]
        self.in_order: list[int]
        if like and like.network.table("nodes") is network.table("nodes"):
            self.node_ids, self.node_names, self.in_order = like.node_ids, like.node_names, like.in_order
        else:
            self.node_ids, self.node_names = network.ids("nodes").tolist(), node_names(network)
            self.in_order = sorted(range(grid.node_count), key=lambda node: natural_key(self.node_ids[node]))
        self.branch_ids: list[str] = network.ids("branches").tolist()
        self.branch_kinds: list[str] = self.network.column("branches", "kind").tolist()
        self.ends = list(zip(grid.branch_from.tolist(), grid.branch_to.tolist(), strict=True))
        self.kv: list[float] = np.nan_to_num(grid.node_kv).tolist()  # 0 where it is not known
        self.conducts: list[bool] = topology.conducts.tolist()
        self.carries_load: list[bool] = (topology.conducts & topology.live[grid.node_count :]).tolist()
        self.infeeds = set(grid.infeed_nodes.tolist())

        shape = feeder_shape(topology)
        self.in_substation: list[bool] = shape.in_substation[: grid.node_count].tolist()
        self.equipment = Equipment(network, shape.in_substation[: grid.node_count])
        feeders = find_feeders(network, topology)
        self.feeder_names = feeders.names
        self.feeder_of_node: list[int] = feeders.of_element[: grid.node_count].tolist()
        # The node says it, as that is where a user names the feeder.
        self.feeder_of_head = {
            head: self.feeder_of_node[min(self.ends[head], key=self.in_substation.__getitem__)]
            for head in shape.heads.tolist()
        }

        rank = np.argsort(self.in_order)
        self.rank: list[int] = rank.tolist()
        self.links = _links(grid, rank)

        is_busbar = shape.in_substation[: grid.node_count] & ~connection_points_of(network) & (grid.node_stations > 0)
        is_busbar[grid.infeed_nodes] = True
        bare = np.flatnonzero(is_busbar & ~grid.node_has_element).tolist()
        is_busbar[[node for node in bare if self._selects_a_busbar(node, is_busbar)]] = False
        self.is_busbar: list[bool] = is_busbar.tolist()

    def _selects_a_busbar(self, node: int, is_busbar: Flags) -> bool:
        """The point of a bay, whatever its type: it has a line or transformer, and links to two bars, one open."""
        links = [(far, branch) for far, branch in self.links[node] if self.branch_kinds[branch] == "link"]
        selectors = [self.conducts[branch] for far, branch in links if is_busbar[far]]
        return (len(self.links[node]), len(links), sorted(selectors)) == (3, 2, [False, True])

    def selected_busbars(self, node: int) -> list[int]:
        """Those that the selectors of a bay's point lead to."""
        if self.is_busbar[node] or not self.in_substation[node]:
            return []
        return [far for far, branch in self.links[node] if self.is_busbar[far] and self.branch_kinds[branch] == "link"]

    def has_coil(self, branch: int) -> bool:
        return self.branch_kinds[branch] in ("transformer", "reactor")

    def switch_at(self, branch: int, node: int) -> int:
        return self.equipment.at_ends[branch][node != self.ends[branch][0]]

    def far_end(self, branch: int, node: int) -> int:
        return sum(self.ends[branch]) - node

    @cached_property
    def branch_above(self) -> dict[int, int]:
        """By node, each after the one that it hangs on: the branch to that one, or NONE.

        Breadth first from the infeeds. What they do not reach hangs on an open branch, or stands alone. Within a
        substation an open branch counts as any other, so that a spare transformer stands beside the one in use.
        """
        above: dict[int, int] = {}
        infeeds = sorted(self.infeeds, key=self.rank.__getitem__)
        for tops in chain([infeeds], ([node] for node in self.in_order if node not in above)):
            waves = [[(top, NONE) for top in tops]]
            for queue in waves:
                for node, via in queue:
                    if node in above:
                        continue
                    above[node] = via
                    for far, branch in self.links[node]:
                        if far in above:
                            continue
                        if self.conducts[branch] or (self.in_substation[node] and self.in_substation[far]):
                            queue.append((far, branch))
                        else:
                            waves.append([(far, branch)])
        return above

    def node_above(self, node: int) -> int:
        branch = self.branch_above[node]
        return NONE if branch == NONE else self.far_end(branch, node)

    def node_label(self, node: int, is_bar: bool) -> Words:
        """A bar has its voltage with it, unless it is just one of a feeder's stations."""
        if not is_bar or not (self.is_busbar[node] or any(self.has_coil(branch) for _, branch in self.links[node])):
            return words("station", self.node_names[node])
        name, voltage = self.node_names[node], self._voltages(node)
        is_in_name = re.search(rf"(?<![\d.,]){re.escape(voltage).replace(re.escape(' '), ' ?')}", name)
        return words("busbar", name, "" if is_in_name else voltage)

    def branch_label(self, branch: int) -> Words:
        is_transformer = self.branch_kinds[branch] == "transformer"
        return words("branch", self.branch_ids[branch], self._voltages(*self.ends[branch]) if is_transformer else "")

    def feeder_label(self, head: int) -> Words:
        return words("feeder", feeder_name(self.feeder_names[self.feeder_of_head[head]], self.language))

    def far_label(self, branch: int, node: int, sheet_name: str) -> Words:
        """At the arrow of a wire that leaves its sheet."""
        name = self.node_names[node]
        is_open = self.equipment.is_open(self.switch_at(branch, node))
        text = self.language.say("open at {name}", name=name) if is_open else name
        return words("elsewhere", text, f"({sheet_name})" if sheet_name not in ("", name) else "")

    def _voltages(self, *nodes: int) -> str:
        levels = sorted({self.kv[node] for node in nodes}, reverse=True)
        return "/".join(map(self.language.exact, levels)) + " kV" if all(levels) else ""


def _links(grid: Grid, rank: Ints) -> list[list[tuple[int, int]]]:
    """By node: each far node with the branch to it, in the order of those nodes and then the preferred branch first."""
    near, far = np.append(grid.branch_from, grid.branch_to), np.append(grid.branch_to, grid.branch_from)
    branch = np.tile(np.arange(len(grid.branch_from)), 2)
    order = np.lexsort((grid.branch_preference[branch], rank[far], near))
    links = list(zip(far[order].tolist(), branch[order].tolist(), strict=True))
    return [links[start:stop] for start, stop in pairwise(offsets(near, grid.node_count).tolist())]
