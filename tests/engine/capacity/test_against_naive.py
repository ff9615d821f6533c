"""The engine's capacity check against trying every way to switch with a load flow of the whole grid."""

import pytest

import netrel
from tests.engine.test_against_naive import check_supply_areas, check_tables
from tests.naive.analysis import Analysis
from tests.naive.answers import sure_answer
from tests.naive.hand_cases import CASES
from tests.random_areas import MESH_SEEDS, random_mesh
from tests.random_grids import to_network
from tests.random_towns import TOWN_SEEDS, random_town


def check_seed(random_grid, seed):
    naive = sure_answer(random_grid, seed)
    if naive is None:
        pytest.skip("the method leaves more than one answer for this grid")
    result = netrel.analyse(to_network(*random_grid(seed)))
    check_tables(result, naive)
    check_supply_areas(result, naive)


@pytest.mark.parametrize("name", CASES)
def test_engine_agrees_on_the_hand_case(name):
    tables, settings, _ = CASES[name]
    check_tables(netrel.analyse(to_network(tables, settings)), Analysis(tables, settings))


@pytest.mark.parametrize("seed", TOWN_SEEDS)
def test_engine_agrees_on_a_town_with_tight_ratings(seed):
    check_seed(random_town, seed)


@pytest.mark.parametrize("seed", MESH_SEEDS)
def test_engine_agrees_on_an_awkward_mesh(seed):
    check_seed(random_mesh, seed)
