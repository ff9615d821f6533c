"""The bottlenecks together make up the difference from a run without the capacity check."""

import pytest

from netrel.engine.edits import differences
from tests.engine.capacity.cases import analysed, electrified
from tests.hand_grids import FAILS, HandGrid
from tests.random_areas import random_areas, random_mesh
from tests.random_grids import random_operated_grid
from tests.random_towns import random_town

MEASURES = ("nge_kwh_per_year", "saidi_min")


def test_a_peak_beyond_the_emergency_generator_is_a_bottleneck():
    """A waits 480 minutes for the repair where the generator takes 120, 0.1 times a year, at 240 kW."""
    grid = HandGrid(A=240)
    grid.add_branch("SA", **FAILS)
    grid.set("load A", peak_kw=900)
    times = {"emergency_max_kva": 250, "emergency_min": 120}
    (row,) = grid.analyse({"max_loading_percent": 100}, **times).bottlenecks.itertuples()
    assert (row.bottleneck, row.kind) == ("emergency generator", "peak load")
    assert (row.saidi_min, row.nge_kwh_per_year) == pytest.approx((36, 144))
    assert grid.analyse(**times).bottlenecks.empty
    assert grid.analyse({"max_loading_percent": 100}, **times | {"emergency_max_kva": 900}).bottlenecks.empty


def maintained_town(seed):
    tables, settings = random_town(seed)
    for row in tables["branches"][seed % 3 :: 3]:
        row |= {"maintenance_rate": 1, "maintenance_min": 9000} | ({"maintenance_abort_min": 45} if seed % 2 else {})
    return tables, settings


def operated_grid(seed):
    return electrified(random_operated_grid, seed)


def supply_areas(seed):
    return electrified(random_areas, seed)


@pytest.mark.parametrize(
    ("make", "on_excerpts"),
    [
        (random_town, False),
        (random_mesh, False),
        (operated_grid, False),
        (supply_areas, False),
        (maintained_town, False),
        (maintained_town, True),
    ],
)
def test_bottlenecks_add_up(make, on_excerpts, monkeypatch):
    if on_excerpts:
        monkeypatch.setattr(differences, "MOST_ELEMENTS_SOLVED_WHOLE", 0)
    with_maintenance = with_generator = 0
    for seed in range(12):
        tables, settings = make(seed)
        result, unlimited = analysed(tables, settings), analysed(tables, settings | {"capacity": {}})
        for measure in MEASURES:
            extra = result.summary[measure] - unlimited.summary[measure]
            assert result.bottlenecks[measure].sum() == pytest.approx(extra, rel=1e-9, abs=1e-6), (seed, measure)
        with_maintenance += len(result.bottlenecks) and result.network.grid.element_maintenance_share.any()
        with_generator += "emergency generator" in set(result.bottlenecks["bottleneck"])
    assert with_maintenance
    assert with_generator
