"""Grids of awkward shapes, on which a search for every event would be quadratic or recurse too deep."""

import math

import numpy as np
import pandas as pd

import netrel


def _network(node_count, first, second, is_breaker, ties=((), ())):
    """Every branch has a switch at each end: a breaker where `is_breaker` (by branch and end), else a load switch."""
    is_tie = np.arange(len(first) + len(ties[0])) >= len(first)
    ends = np.column_stack([np.append(first, ties[0]), np.append(second, ties[1])]).astype(int)
    is_breaker = np.vstack([is_breaker, np.zeros((len(ties[0]), 2), bool)]).ravel()
    nodes, branches = np.arange(node_count), np.arange(len(ends))
    switches = {"id": np.arange(ends.size), "branch": branches.repeat(2), "node": ends.ravel()}
    switches |= {"kind": np.where(is_breaker, "breaker", "load_switch"), "refusal": 0.01 * is_breaker}
    switches |= {"open": np.column_stack([np.zeros_like(is_tie), is_tie]).ravel(), "type": "mv_load_switch"}
    return netrel.Network(
        nodes=pd.DataFrame({"id": nodes, "type": "mv_busbar"}),
        branches=pd.DataFrame(
            {"id": branches, "from": ends[:, 0], "to": ends[:, 1], "type": "mv_cable", "length_km": 1}
        ),
        switches=pd.DataFrame(switches),
        loads=pd.DataFrame({"id": nodes, "node": nodes, "p_kw": np.random.default_rng(1).integers(1, 25, node_count)}),
        infeed=pd.DataFrame([{"id": "grid", "node": 0, "type": "hv_infeed"}]),
    )


def chain(node_count):
    """One feeder, with an open point from its end back to the infeed."""
    node = np.arange(1, node_count)
    return _network(node_count, node - 1, node, np.column_stack([node == 1, node < 0]), ([0], [node_count - 1]))


def star(node_count):
    """Feeders of 20 stations on one busbar below the infeed, half of them tied in pairs."""
    node = np.arange(1, node_count + 2)
    is_head = node % 20 == 2
    tips = node[node % 20 == 1][1:]
    ties = tips[0 : len(tips) // 2 : 2], tips[1 : len(tips) // 2 + 1 : 2]
    return _network(node_count + 2, np.where(is_head, 1, node - 1), node, np.column_stack([is_head, node == 1]), ties)


def tied_to_one_busbar(node_count):
    """Feeders of five stations on one busbar, all tied by remote control to a switching station. Restoration is staged.

    A feeder forks at its first station, which is solid with its first cable. So a fault in its breaker takes out more
    than a dead end, which is the hardest case.
    """
    node = np.arange(1, node_count + 3)
    is_head, is_busbar = (node % 5 == 3), node <= 2
    parent = np.where(is_busbar, 0, np.where(is_head, 1, np.where(node % 5 == 0, node - 2, node - 1)))
    tips = node[node % 5 == 2][1:]
    network = _network(
        node_count + 3, parent, node, np.column_stack([is_head | is_busbar, is_busbar]), (tips, 0 * tips + 2)
    )
    switches = network.switches.drop(2 * np.flatnonzero(is_head) + 1)
    remote = switches["open"] | (switches["kind"] == "breaker")
    return network.replace(switches=switches.assign(remote_control=remote), settings={"restoration": {"staged": True}})


def mesh(node_count):
    """A closed square lattice with a breaker on every end."""
    side = math.isqrt(node_count)
    node = np.arange(side * side).reshape(side, side)
    first, second = np.append(node[:, :-1], node[:-1]), np.append(node[:, 1:], node[1:])
    return _network(side * side, first, second, np.ones((len(first), 2), bool))


SHAPES = {
    "one long chain": chain,
    "feeders on one busbar": star,
    "feeders tied to one other busbar": tied_to_one_busbar,
    "closed mesh with breakers": mesh,
}
