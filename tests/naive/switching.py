"""Every way to switch a dark part of the grid, whether it fits or not."""

from itertools import combinations
from typing import NamedTuple

from tests.naive.topology import is_closed, nodes_among

SUPPLIED_BEFORE = object()


class Switching(NamedTuple):
    infeeds: frozenset  # those that supply
    closed: frozenset  # the branches that are supplied and closed at both ends
    nodes: frozenset  # those with supply


def switches_in(topology, branch):
    return [switch for switch in topology.switches if switch["branch"] == branch]


def open_switches_in(topology, branch):
    return [switch for switch in switches_in(topology, branch) if not is_closed(switch)]


def after_trip(topology, tripped):
    supplied = topology.reaching_infeed(topology.closed_ends, avoiding=tripped)
    closed = [
        name
        for name, row in topology.branches.items()
        if supplied.issuperset([("branch", name), ("node", row["from"]), ("node", row["to"])])
        and not open_switches_in(topology, name)
    ]
    infeeds = [name for name, node in topology.infeeds.items() if node in supplied]
    return Switching(frozenset(infeeds), frozenset(closed), frozenset(nodes_among(supplied)))


class Switchboard:
    """The branches that may be opened and closed while the `blocked` sections stay dark."""

    def __init__(self, topology, blocked):
        self.topology = topology
        self.blocked = blocked | topology.out
        self.ends = {name: (row["from"], row["to"]) for name, row in topology.branches.items()}
        self.section = {node: nodes_among(topology.sections([("node", node)])) for node in topology.nodes}
        self.solid = [name for name in self.ends if not switches_in(topology, name)]
        usable = [
            name
            for name, (start, end) in self.ends.items()
            if name not in self.solid and self.blocked.isdisjoint([("branch", name), ("node", start), ("node", end)])
        ]
        self.open_points = [name for name in usable if open_switches_in(topology, name)]
        self.normally_closed = [name for name in usable if name not in self.open_points]

    def ways_to_switch_in(self, start):
        """Over normally closed branches, and from any of the infeeds whose node has tripped."""
        infeeds = self.topology.infeeds
        tripped = [name for name, node in infeeds.items() if name not in start.infeeds and node not in self.blocked]
        choices = [name for name in self.normally_closed if name not in start.closed]
        for count in range(len(tripped) + 1):
            for back in combinations(tripped, count):
                nodes = start.nodes.union(*(self.section[infeeds[name][1]] for name in back))
                pieces = dict.fromkeys(nodes, SUPPLIED_BEFORE)
                yield from self.every_way(start.infeeds.union(back), start.closed, pieces, choices)

    def ways_to_switch_over(self, start, remote_only):
        """Over open points, each feeding a piece of its own. Nothing that is supplied is switched again."""
        choices = [name for name in self.normally_closed if start.nodes.isdisjoint(self.ends[name])]
        for name in self.open_points:
            if not remote_only or all(switch.get("remote_control") for switch in open_switches_in(self.topology, name)):
                choices.append(name)
        yield from self.every_way(start.infeeds, start.closed, dict.fromkeys(start.nodes, SUPPLIED_BEFORE), choices)

    def every_way(self, infeeds, closed, pieces, choices):
        """Take a branch that supply has reached, and go on both with it open and with it closed.

        `pieces` maps each supplied node to the open point that feeds it. Where supply never comes, switching is moot.
        """
        branch = next((name for name in choices if not pieces.keys().isdisjoint(self.ends[name])), None)
        if branch is None:
            solid = [name for name in self.solid if self.ends[name][0] in pieces]
            yield Switching(infeeds, closed.union(solid), frozenset(pieces))
            return
        rest = [name for name in choices if name != branch]
        yield from self.every_way(infeeds, closed, pieces, rest)

        near, far = sorted(self.ends[branch], key=lambda node: node not in pieces)
        if far not in pieces:
            piece = branch if branch in self.open_points else pieces[near]
            yield from self.every_way(
                infeeds, closed | {branch}, pieces | dict.fromkeys(self.section[far], piece), rest
            )
        elif branch not in self.open_points and pieces[near] == pieces[far]:
            yield from self.every_way(infeeds, closed | {branch}, pieces, rest)

    def operations(self, state):
        """How many branches must stand otherwise than before the fault."""
        opened = [
            name
            for name in self.normally_closed
            if name not in state.closed and not state.nodes.isdisjoint(self.ends[name])
        ]
        return len(opened) + len(state.closed.intersection(self.open_points))
