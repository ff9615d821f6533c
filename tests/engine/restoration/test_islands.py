"""Handling a busbar's feeders in batches, and isolations in slices, changes nothing."""

import numpy as np
import pytest

import netrel
from netrel.engine.restoration import islands
from tests.bench.shapes import tied_to_one_busbar
from tests.engine.test_against_naive import check_tables
from tests.naive.analysis import Analysis
from tests.random_areas import random_areas
from tests.random_grids import random_grid, random_operated_grid, to_network


@pytest.mark.parametrize("make", [random_grid, random_operated_grid, random_areas])
def test_with_batches_of_two_and_slices_of_five_the_engine_agrees_with_the_naive_version(make, monkeypatch):
    monkeypatch.setattr(islands, "_MANY_CHILDREN", 1)
    monkeypatch.setattr(islands, "_ISOLATIONS_AT_A_TIME", 5)
    for seed in range(4, 100, 5):  # the seeds that give a hub
        tables, settings = make(seed)
        check_tables(netrel.analyse(to_network(tables, settings)), Analysis(tables, settings))


@pytest.mark.parametrize("staged", [False, True])
def test_feeders_tied_to_one_busbar_fare_in_batches_as_they_do_one_by_one(staged, monkeypatch):
    network = tied_to_one_busbar(400).replace(settings={"restoration": {"staged": staged}})
    switches = network.switches
    ties = switches.index[switches["open"]]
    switches.loc[ties[::3], "remote_control"] = False
    network = network.replace(switches=switches)
    in_batches = netrel.analyse(network)
    monkeypatch.setattr(islands, "_MANY_CHILDREN", 10**9)
    one_by_one = netrel.analyse(network)
    np.testing.assert_allclose(in_batches.nodes["p_min_per_year"], one_by_one.nodes["p_min_per_year"], rtol=1e-9)
    few, many = (len(one.workings.outages.layers[1].patches.start) for one in (in_batches, one_by_one))
    assert few < many / 2
