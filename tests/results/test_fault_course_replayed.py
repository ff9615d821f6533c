"""The stages of a fault, carried out switch by switch on random grids."""

from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel.results.fault_course import fault_course
from tests.engine.capacity.cases import analysed
from tests.random_areas import random_areas
from tests.random_grids import random_grid, random_operated_grid
from tests.random_options import random_grid_with_levels, random_limited_grid, random_rural_grid
from tests.thorough import seeds

GRIDS = {
    random_grid: seeds(0, 2, thorough=150),
    random_operated_grid: seeds(2000, 12, thorough=150),
    random_areas: seeds(4000, 3, thorough=100),
    random_rural_grid: seeds(12_000, 9, thorough=150),
    random_limited_grid: seeds(14_000, 9, thorough=120),
    random_grid_with_levels: seeds(16_000, 3, thorough=40),
}
ON_A_GENERATOR = "Connect an emergency generator"


class Replay:
    """Nodes are their positions, and branches are ("branch", position)."""

    def __init__(self, network):
        self.node = {name: at for at, name in enumerate(network.nodes["id"])}
        branches, switches = network.branches, network.every_switch
        ends = zip(branches["id"], branches["from"], branches["to"], strict=True)
        self.ends = {
            (name, end): (("branch", at), self.node[end]) for at, (name, *both) in enumerate(ends) for end in both
        }
        self.sides = [self.ends[end] for end in zip(switches["branch"], switches["node"], strict=True)]
        self.normally_open = set(np.flatnonzero(switches["open"]).tolist())
        self.is_remote = switches["remote_control"].tolist()
        self.infeeds = [self.node[name] for name in network.infeed["node"]]
        self.live = self.supplied(self.graph(self.normally_open), self.infeeds)
        self.live_nodes = self.live & set(self.node.values())

    def graph(self, is_open):
        graph = nx.Graph(list(self.ends.values()))
        graph.add_nodes_from(self.node.values())
        graph.remove_edges_from(self.sides[switch] for switch in is_open)
        return graph

    def supplied(self, graph, infeeds):
        return set().union(*(nx.node_connected_component(graph, node) for node in infeeds))

    def carry_out(self, course, branch, is_temporary, seen):
        is_open, dark, on_generator = set(self.normally_open), set(), set()
        for stage in course.stages:
            assert is_open.isdisjoint(stage.opened), stage
            assert is_open.issuperset(stage.closed), stage
            assert dark.isdisjoint(stage.lost), stage
            assert dark.issuperset(stage.restored), stage
            is_open = (is_open | set(stage.opened)) - set(stage.closed)
            dark = (dark | set(stage.lost)) - set(stage.restored)
            on_generator |= set(stage.restored) if stage.title == ON_A_GENERATOR else set()
            seen[stage.title] += 1
            if stage is course.stages[-1]:
                assert (is_open, dark) == (self.normally_open, set())
                assert stage.kind == ("restore" if is_temporary else "repair")
                break
            # An infeed whose own node is dark has tripped.
            graph, infeeds = self.graph(is_open), [node for node in self.infeeds if node not in dark | on_generator]
            supplied = self.supplied(graph, infeeds)
            assert supplied & self.live_nodes == self.live_nodes - dark - on_generator, stage
            cut_out = {*stage.isolated_nodes, *(("branch", one) for one in stage.isolated_branches)}
            assert supplied.isdisjoint({("branch", branch), *cut_out}), stage
            assert not cut_out or ("branch", branch) in cut_out
            if "control room" in stage.title and not stage.opened:
                assert all(self.is_remote[switch] for switch in stage.over), stage
            self.check_the_ties(stage, graph, infeeds, supplied, is_open)
            seen["hands over"] += stage.kind == "restore" and bool(self.normally_open & set(stage.opened))

    def check_the_ties(self, stage, graph, infeeds, supplied, is_open):
        """None closes a loop or joins two infeeds, and those that `over` names are all that the nodes hang on."""
        assert is_open.isdisjoint(stage.over)
        graph.add_edges_from(("supply", node) for node in infeeds)
        graph.add_node("supply")
        needed = set()
        for tie in self.normally_open - is_open:
            if self.sides[tie][1] in supplied:
                left = nx.node_connected_component(nx.restricted_view(graph, [], [self.sides[tie]]), "supply")
                assert not left.issuperset(self.sides[tie]), stage
                needed |= set() if left.issuperset(stage.restored) else {tie}
        if stage.title.startswith("Switch over") and needed:
            assert set(stage.over) == needed, stage
        elif stage.title.startswith("Switch in"):
            assert not needed, stage
            assert set(stage.over) <= set(stage.closed)


def explained(result):
    """By branch id and whether the fault is temporary: each node's row for the ordinary event at the heaviest level."""
    levels, rows = result.network.settings.capacity.levels_in_use, defaultdict(lambda: defaultdict(list))
    heaviest = max((level.load for level in levels if level.share), default=None)
    for at, node in enumerate(result.network.nodes["id"]):
        explanation = netrel.explain(result, node)
        for row in (*explanation.causes.itertuples(), *explanation.momentary_causes.itertuples()):
            is_ordinary = row.kind == "branch" and not row.refused_switch and not row.in_maintenance
            if is_ordinary and (not row.load_levels or heaviest in row.load_levels):
                rows[row.cause, row.nature == "temporary fault"][at].append(row)
    return rows


def courses(result):
    for branch in range(result.network.count("branches")):
        for is_temporary in (False, True)[: 1 + result.network.grid.has_trips_without_damage]:
            yield branch, is_temporary, fault_course(result, branch, is_temporary)


def test_after_each_stage_exactly_those_who_are_back_have_a_path_and_the_fault_has_none():
    seen = Counter()
    for make, own_seeds in GRIDS.items():
        for seed in own_seeds:
            result = analysed(*make(seed))
            replay = Replay(result.network)
            for branch, is_temporary, course in courses(result):
                minutes = [stage.minutes for stage in course.stages]
                try:
                    assert minutes == pytest.approx(sorted(minutes))
                    assert ("branch", branch) in replay.live or not course.stages
                    replay.carry_out(course, branch, is_temporary, seen)
                except AssertionError as error:
                    error.add_note(f"{make.__name__}({seed}), branch {branch}")
                    raise
                seen.update(word for word in ("waiting", "trips too") for remark in course.remarks if word in remark)
    wanted = "Switch in from the control room", "Switch over from the control room", "Switch over by remote control"
    wanted += "Switch over by hand", ON_A_GENERATOR, "Reclose", "Switch back", "Trip, to save the fuse"
    assert not [name for name in (*wanted, "The infeed trips", "hands over", "waiting", "trips too") if not seen[name]]


@pytest.mark.parametrize("make", GRIDS)
def test_the_minutes_and_the_switching_are_those_of_explain(make):
    compared = 0
    for seed in GRIDS[make][: len(GRIDS[make]) // 13 + 1]:
        result = analysed(*make(seed))
        rows, branch_ids = explained(result), result.network.branches["id"]
        switch_ids = result.network.every_switch["id"].to_numpy()
        for branch, is_temporary, course in courses(result):
            own, where = rows[branch_ids[branch], is_temporary], (seed, branch, is_temporary)
            if not course.rate_per_year or any(remark.startswith("In 100%") for remark in course.remarks):
                continue
            back = {node: stage for stage in course.stages for node in stage.restored}
            if not result.network.settings.capacity.levels_in_use and own:
                assert back.keys() == own.keys(), where
            for node in own.keys() & back.keys():
                stage = back[node]
                row = next((row for row in own[node] if row.d_min == stage.minutes), None)
                assert row is not None, where
                steps = [row.signal_min, row.crew_min, row.locate_min, row.isolate_min, row.restore_min]
                assert stage.steps_min == ([] if row.way == "reclose" else steps), where
                so_far = course.stages[: course.stages.index(stage) + 1]
                opened = {name for one in so_far for name in switch_ids[one.opened]}
                closed = {name for one in so_far for name in switch_ids[one.closed]}
                assert opened >= set(row.tripped_switches), where
                if row.phase <= 2:
                    assert opened >= set(row.switches_opened), where
                    assert closed >= set(row.open_points) <= set(switch_ids[stage.over]), where
                compared += 1
    assert compared
