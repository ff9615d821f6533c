"""Moving switches to the ends of branches, against the same grid with a link for each switch."""

import random

import numpy as np
import pandas as pd
import pytest

import netrel
from netrel.formats.cim.bays import place_switches
from netrel.network.schema import SWITCH_KINDS


def random_grid(rng):
    """Stations joined by cables with rows of switches at their ends, couplers, spare bays and loops."""
    stations = count = rng.randint(3, 7)
    cables, switches = [], []

    def row(start, length):
        nonlocal count
        for _ in range(length):
            switches.append(rng.sample([start, start := count], 2))
            count += 1
        return start

    pairs = [(rng.randrange(end), end) for end in range(1, stations)]
    for first, second in pairs + [(rng.randrange(stations), rng.randrange(stations)) for _ in range(3)]:
        start, end = row(first, rng.randint(first == second, 4)), row(second, rng.randint(0, 3))
        (cables if rng.random() < 0.8 else switches).append([start, end])
    row(rng.randrange(stations), 2)
    return stations, count, np.array(cables, dtype=np.int64).reshape(-1, 2), np.array(switches)


def indices(stations, cable_count, placing, cells):
    ends, branch, side = placing
    points = np.unique(ends)
    is_cable = np.arange(len(ends)) < cable_count
    network = netrel.Network(
        nodes=pd.DataFrame(
            {
                "id": points,
                "no_station": points >= stations,
                "failure_rate": 0.01 * (points < stations),
                "repair_min": 900,
            }
        ),
        branches=pd.DataFrame(
            {
                "id": range(len(ends)),
                "from": ends[:, 0],
                "to": ends[:, 1],
                "failure_rate": 0.1 * is_cable,
                "repair_min": 500,
            }
        ),
        switches=cells.assign(branch=branch, node=ends[branch, side]),
        infeed=pd.DataFrame({"id": ["grid"], "node": [0]}),
        settings={"restoration": {"locate": "sequential", "emergency_max_kva": 0}},
    )
    return netrel.analyse(network).nodes[["f_per_year", "p_min_per_year"]][:stations].to_numpy()


@pytest.mark.parametrize("seed", range(60))
def test_every_station_fares_the_same(seed):
    rng = random.Random(seed)
    stations, count, cables, switches = random_grid(rng)
    kinds = rng.choices(SWITCH_KINDS, k=len(switches))
    cells = pd.DataFrame({"id": range(len(kinds)), "kind": kinds, "repair_min": 300})
    cells["open"], cells["remote_control"] = ([rng.random() < share for _ in kinds] for share in (0.08, 0.5))
    cells["failure_rate"] = [rng.uniform(0.001, 0.05) for _ in kinds]
    cells["refusal"] = [0.05 * (kind == "breaker") for kind in kinds]

    is_station = np.arange(count) < stations
    placing = place_switches(cables, switches, is_station, is_station, np.zeros(cables.shape, dtype=bool))
    plain = np.concatenate([cables, switches]), len(cables) + np.arange(len(switches)), np.zeros(len(switches), int)

    assert len(np.unique(placing.branch_ends)) < count
    np.testing.assert_allclose(
        indices(stations, len(cables), placing, cells), indices(stations, len(cables), plain, cells)
    )


def test_a_ring_of_nothing_but_switches():
    nowhere = np.zeros(3, dtype=bool)
    placing = place_switches(
        np.zeros((0, 2), int), np.array([[0, 1], [1, 2], [2, 0]]), nowhere, nowhere, np.zeros((0, 2), bool)
    )
    assert len(set(zip(placing.branch, placing.side, strict=True))) == 3
    assert (placing.branch_ends[:, 0] != placing.branch_ends[:, 1]).all()
