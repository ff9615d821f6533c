"""The loading of the normal state: against power-grid-model and the capacity check, and by hand."""

import subprocess
import sys

import numpy as np
import pytest

import netrel
from netrel.results import normal_flow
from netrel.results.loading import new_overloads, normal_loading
from tests.engine.capacity.cases import analysed, electrified
from tests.hand_grids import feeder, parallel, ring
from tests.naive.files import ROOT
from tests.naive.load_flow import LoadFlow
from tests.naive.switching import after_trip
from tests.naive.topology import Topology
from tests.random_areas import random_areas, random_mesh
from tests.random_grids import random_grid
from tests.random_options import random_grid_with_levels
from tests.thorough import seeds


def unchecked(tables, settings):
    return analysed(tables, settings | {"capacity": settings["capacity"] | {"max_loading_percent": None}})


def random_cases():
    yield from (electrified(random_grid, seed) for seed in seeds(0, 10, thorough=200))
    yield from (electrified(random_areas, seed) for seed in seeds(4000, 5, thorough=100))
    yield from map(random_mesh, seeds(6000, 5, thorough=100))


@pytest.mark.parametrize("by_newton", [False, True])
def test_the_figures_are_those_of_an_independent_load_flow(by_newton, monkeypatch):
    if by_newton:
        monkeypatch.setattr(normal_flow, "MOST_LOOPS", -1)
    for tables, settings in random_cases():
        state = after_trip(Topology(tables), frozenset())
        flow = LoadFlow(tables, settings["capacity"].get("infeed_voltage_pu", 1)).flow(state, state.nodes)
        loading = normal_loading(unchecked(tables, settings))
        if flow is None:
            assert "no solution" in loading.remark
            continue
        voltages = [flow.voltages.get(row["id"], np.nan) for row in tables["nodes"]]
        np.testing.assert_allclose(loading.voltage_pu, voltages, atol=1e-7)
        for row, percent in zip(tables["branches"], loading.percent, strict=True):
            if row["id"] in flow.currents and "rating_kva" in row:
                assert percent == pytest.approx(1e5 * flow.currents[row["id"]] / row["rating_kva"], abs=1e-4)
            else:
                assert not percent > 0


def test_with_the_check_off_the_figures_are_those_with_it_on():
    flagged = np.zeros(2)
    for seed in seeds(16_000, 8, thorough=150):
        tables, settings = random_grid_with_levels(seed)
        settings["capacity"]["max_loading_percent"] = 100
        checked = analysed(tables, settings)
        on, off = normal_loading(checked), normal_loading(unchecked(tables, settings))
        np.testing.assert_allclose(off.percent, on.percent, atol=1e-3)
        np.testing.assert_allclose(off.voltage_pu, on.voltage_pu, atol=1e-7)
        bases = [one.evaluation.capacity.base for one in checked.workings.evaluation.passes if one.evaluation.capacity]
        for loading in (on, off):
            assert loading.overloaded.tolist() == np.any([base.overloaded for base in bases], axis=0).tolist()
            assert loading.too_low.tolist() == np.any([base.too_low for base in bases], axis=0).tolist()
        flagged += on.overloaded.any(), on.too_low.any()
    assert flagged.all()


def rated(grid, rating_kva=1000):
    for row in grid.tables["branches"]:
        row["rating_kva"] = rating_kva
    return grid


def near(*percent):
    return pytest.approx(percent, abs=0.05, nan_ok=True)


def test_an_open_cable_carries_nothing_and_one_without_supply_or_rating_has_no_figure():
    grid = rated(ring())
    grid.add_tie("SB", rating_kva=1000)
    grid.set("SB@S", open=True)
    grid.set("AB", rating_kva=0)
    loading = normal_loading(grid.analyse())
    assert (tuple(loading.percent), loading.remark) == (near(60, np.nan, 20, 0, np.nan), "")


def test_own_limits_count_only_with_the_check():
    grid = rated(feeder())
    grid.set("AB", max_loading_percent=30)
    on = normal_loading(grid.analyse({"max_loading_percent": 70, "own_limits": True}))
    assert (on.limit_percent.tolist(), on.overloaded.tolist()) == ([70, 30, 70], [False, True, False])
    off = normal_loading(grid.analyse({"own_limits": True}))
    assert (off.limit_percent.tolist(), off.overloaded.any()) == ([100] * 3, False)


@pytest.mark.parametrize("check", [{}, {"max_loading_percent": 100}])
def test_a_light_level_may_load_a_branch_most(check):
    """At C, 300 kW is generated against a load of 200 or 40."""
    grid = rated(feeder())
    grid.add("generators", id="sun", node="C", p_kw=300)
    levels = [{"share": 0.5, "load": 1}, {"share": 0.5, "load": 0.2}]
    assert tuple(normal_loading(grid.analyse(check | {"levels": levels})).percent) == near(30, 22, 26)


@pytest.mark.parametrize(
    ("part", "cells", "reason"),
    [
        ("AB", {"x_ohm": None}, "r_ohm or x_ohm is missing for 'AB'"),
        ("B", {"kv": None}, "kv is missing for 'B'"),
        ("grid", {"voltage_pu": 10.5}, "voltage_pu is far from 1 for 'grid'"),
        ("AB", {"r_ohm": 500}, "the load flow has no solution"),
    ],
)
def test_without_a_load_flow_the_loads_are_summed(part, cells, reason):
    grid = rated(feeder(), 500)
    grid.set(part, **cells)
    grid.set("load C", q_kvar=150)
    loading = normal_loading(grid.analyse())
    assert tuple(loading.percent) == near(np.hypot(600, 150) / 5, np.hypot(400, 150) / 5, 50)
    assert loading.overloaded.tolist() == [True, False, False]
    assert np.isnan(loading.voltage_pu).all()
    assert loading.remark == f"As {reason}, the loading is the sum of the loads behind each branch, without losses."


@pytest.mark.parametrize("r_ohm", [None, 500])
def test_one_supply_area_without_a_load_flow_leaves_the_others_theirs(r_ohm):
    """400 kW over 10 ohm at 10 kV: u (1 - u) = 0.04."""
    grid = parallel([1000, 1000], 1500, r_ohm=r_ohm)
    grid.add_branch("TB", r_ohm=10, x_ohm=0, rating_kva=1000)
    grid.add("infeed", id="other", node="T")
    grid.add("loads", id="load B", node="B", p_kw=400)
    loading, voltage = normal_loading(grid.analyse()), 0.5 + 0.21**0.5
    assert tuple(loading.percent) == near(np.nan, np.nan, 40 / voltage)
    assert loading.voltage_pu.tolist() == pytest.approx([np.nan, np.nan, 1, voltage], nan_ok=True)
    assert "in the supply area of 'grid'" in loading.remark
    assert loading.remark.endswith("not known for 2 branches in parallel or in a loop.")


def test_a_grid_without_electrical_data_says_so():
    loading = normal_loading(analysed(*random_grid(3)))
    assert np.isnan(loading.percent).all()
    assert loading.remark == "No branch has a rating_kva, so there is no loading to show."


def test_no_compiler_or_solver_is_loaded():
    script = (
        "import sys, netrel; from netrel.results.loading import normal_loading\n"
        "assert not normal_loading(netrel.analyse(netrel.read('networks/town'))).remark\n"
        "assert not {'numba', 'power_grid_model', 'scipy'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def warnings(grid, changed):
    results = grid.analyse(), changed.analyse()
    before, after = map(normal_loading, results)
    return [notice.text for notice in new_overloads(results[0], before, results[1], after)]


def test_new_and_worse_overloads_are_matched_by_id():
    grid, changed = rated(feeder(), 500), rated(feeder(), 500)
    assert warnings(grid, changed) == []
    changed.set("load C", p_kw=550)
    changed.tables["branches"].reverse()
    assert warnings(grid, changed) == [
        "This overloads 'AB', 'BC', up to 150% against a limit of 100%.",
        "This adds to the overload of 'SA', from 120.0% to 190.0%.",
    ]
    assert warnings(changed, grid) == []


def test_a_new_branch_that_is_just_overloaded_shows_it():
    changed = rated(feeder("ABCD"))
    changed.set("CD", rating_kva=199.5)
    assert warnings(rated(feeder()), changed) == ["This overloads 'CD', to 100.3% against a limit of 100%."]


def test_a_voltage_that_becomes_too_low_or_lower():
    """200 kW over 50 or 80 ohm at 10 kV: u (1 - u) = 0.1 or 0.16."""
    sound, low, lower = (rated(feeder("A")) for _ in range(3))
    low.set("SA", r_ohm=50)
    lower.set("SA", r_ohm=80)
    assert warnings(sound, low) == ["This makes the voltage too low at 'A', down to 0.887 pu against a limit of 0.9."]
    assert warnings(low, lower) == [
        "This lowers a voltage that was too low at 'A', down to 0.800 pu against a limit of 0.9."
    ]
    assert warnings(lower, low) == []


def test_a_change_that_leaves_no_solution_is_warned_of():
    changed = rated(feeder())
    changed.set("AB", r_ohm=500)
    (text,) = warnings(rated(feeder()), changed)
    assert "the load flow has no solution" in text
    assert warnings(changed, changed) == []


def test_the_town_is_loaded_alike_with_and_without_the_check():
    on, off = (
        normal_loading(netrel.analyse(netrel.read(ROOT / "networks" / "town", overrides=overrides)))
        for overrides in ({"capacity.max_loading_percent": 100}, {})
    )
    assert np.nanmax(on.percent) > 50
    np.testing.assert_allclose(off.percent, on.percent, atol=1e-3)
