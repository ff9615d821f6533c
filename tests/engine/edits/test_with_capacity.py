"""With the capacity check an excerpt is an approximation. These tests bound how far it is from the whole grid."""

import pytest

import netrel
from netrel.engine.capacity import budget
from netrel.engine.edits import differences
from tests.engine.capacity.cases import has_notice, nge, tight_substations
from tests.naive.files import ROOT
from tests.random_grids import to_network
from tests.random_towns import random_town

ON_EXCERPTS = "With this much maintenance"
A_DAY_A_YEAR = {"maintenance_rate": 1.0, "maintenance_min": 1440.0}


def errors(network, monkeypatch, every=1):
    """With maintenance on cables and transformers: the error as a share of NGE, and of what maintenance adds."""
    branches = network.branches.assign(maintenance_rate=0.0, maintenance_min=0.0)
    without = nge(netrel.analyse(network.replace(branches=branches)))
    branches.loc[branches.index[branches["kind"].isin(["cable", "transformer"])][::every], list(A_DAY_A_YEAR)] = list(
        A_DAY_A_YEAR.values()
    )
    results = []
    monkeypatch.setattr(budget, "LEAST_SHARE", 1 / 8)
    for most in (10**12, 0):
        monkeypatch.setattr(differences, "MOST_ELEMENTS_SOLVED_WHOLE", most)
        results.append(netrel.analyse(network.replace(branches=branches)))
    whole, excerpts = results
    assert [has_notice(result, ON_EXCERPTS) for result in results] == [False, True]
    assert len(whole.workings.evaluation.effects.shares.event)
    error = abs(nge(excerpts) - nge(whole))
    return error / nge(whole), error / abs(nge(whole) - without)


def substations_with(count, transformer_room):
    tables, settings = tight_substations(seed=count, count=count, feeders=6, main=4)
    for branch in tables["branches"]:
        if branch["kind"] == "transformer":
            branch["rating_kva"] *= transformer_room
    return to_network(tables, settings)


@pytest.mark.parametrize(("generator_kva", "most_of_nge", "most_of_added"), [(0, 0.007, 0.15), (250, 0.02, 0.5)])
@pytest.mark.parametrize(("count", "transformer_room"), [(1, 1), (3, 2), (3, 1), (1, 0.8), (3, 0.8)])
def test_on_substations_excerpts_are_near_the_whole_grid(
    count, transformer_room, generator_kva, most_of_nge, most_of_added, monkeypatch
):
    """The bounds are those of the manual. With a room of 0.8, one transformer cannot carry its substation.

    Plans that pick up nearly the same load can leave quite different islands for a generator, so that adds scatter.
    """
    network = substations_with(count, transformer_room)
    of_nge, of_added = errors(
        network.replace(settings={"restoration": {"emergency_max_kva": generator_kva}}), monkeypatch
    )
    assert of_nge < most_of_nge
    assert of_added < most_of_added


def test_on_oberrhein_excerpts_are_near_the_whole_grid(monkeypatch):
    network = netrel.read(ROOT / "networks" / "oberrhein", overrides={"capacity.max_loading_percent": 100})
    of_nge, of_added = errors(network, monkeypatch, every=45)
    assert of_nge < 0.001
    assert of_added < 0.02


def test_on_random_towns_excerpts_are_near_the_whole_grid(monkeypatch):
    of_nge, of_added = zip(
        *(errors(to_network(*random_town(seed)), monkeypatch) for seed in range(8006, 8012)), strict=True
    )
    assert max(of_nge) < 0.001
    assert max(of_added) < 0.15
