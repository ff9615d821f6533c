"""How heavily the normal state is loaded, whether or not the capacity check is on, and what a change does to that."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.capacity.flow.circuit import KVA_PER_UNIT
from netrel.engine.capacity.limits import LIMIT_ROUNDING, loading_limits_percent
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import any_by, look_up
from netrel.network.differences import rows_in
from netrel.network.network import Network
from netrel.network.settings.load_levels import LoadLevel, heaviest_first
from netrel.network.settings.sections import Capacity
from netrel.problems import Notice, count_of, some_of
from netrel.results.causes import named
from netrel.results.normal_flow import Flow, NormalFlow
from netrel.results.result import Result

_USUAL_LIMIT_PERCENT = 100.0
_PEAK = LoadLevel(share=1, load=1)
# Any edit moves the voltage of a whole substation a little. Less than this is no news.
_NOTABLE_PERCENT, _NOTABLE_PU = 0.5, 0.001
_MOST_NAMES = 3


@dataclass(frozen=True, eq=False)
class Loading:
    """At peak load. With load levels, each figure is the worst of any level."""

    percent: Floats  # by branch, of its rating; NaN without a rating or supply, or where `remark` says so
    limit_percent: Floats
    overloaded: Flags
    voltage_pu: Floats  # by node; NaN without supply or a load flow
    too_low: Flags
    remark: str = ""  # how it was found where that is not by load flow, or why there is none


def normal_loading(result: Result) -> Loading:
    grid, limits = result.network.grid, result.network.settings.capacity
    flow, remark = _worst_flow(result, limits)
    has_figure = (grid.branch_rating_kva > 0) & result.workings.topology.live[grid.node_count :]
    percent = 100 * KVA_PER_UNIT * flow.current / np.where(has_figure, grid.branch_rating_kva, np.nan)
    limit = loading_limits_percent(grid, limits, when_off=_USUAL_LIMIT_PERCENT)
    too_low = flow.voltage < limits.min_voltage_pu * (1 - LIMIT_ROUNDING)
    if not (grid.branch_rating_kva > 0).any():
        remark = "No branch has a rating_kva, so there is no loading to show."
    return Loading(percent, limit, percent > limit * (1 + LIMIT_ROUNDING), flow.voltage, too_low, remark)


def _worst_flow(result: Result, limits: Capacity) -> tuple[Flow, str]:
    """The check leaves out levels that it knows to be within limits, though generation may make them the worst."""
    checks = [(one.level or _PEAK, one.evaluation.capacity) for one in result.workings.evaluation.passes]
    flows = {(level.load, level.generation): Flow(one.base.current, one.base.voltage) for level, one in checks if one}
    levels = [limits.levels[number] for number in heaviest_first(limits.levels)] or [_PEAK]
    missing = {(level.load, level.generation) for level in levels} - flows.keys()
    found, remark = _own_flows(result, limits, sorted(missing)) if missing else ([], "")
    currents, voltages = zip(*flows.values(), *found, strict=True)
    return Flow(np.max(currents, axis=0), np.min(voltages, axis=0)), remark


def _own_flows(result: Result, limits: Capacity, factors: list[tuple[float, float]]) -> tuple[list[Flow], str]:
    """For each factor on the load and on generation. A supply area without a load flow gets its loads summed."""
    network, grid, topology = result.network, result.network.grid, result.workings.topology
    infeed_voltage_pu = np.nan_to_num(grid.infeed_voltage_pu, nan=limits.infeed_voltage_pu)
    has_data, reason = _areas_with_data(result, infeed_voltage_pu)
    solver, area = NormalFlow(topology, infeed_voltage_pu), topology.supply_area[: grid.node_count]
    flows, is_summed, is_unsolved = [], np.zeros(len(grid.branch_from), dtype=np.bool_), np.zeros_like(has_data)
    for load, generation in factors:
        current, voltage = solver.solved(load, generation, has_data)
        is_unsolved |= has_data & np.isnan(voltage[grid.infeed_nodes])
        if np.isnan(current).any():
            is_summed |= np.isnan(current)
            current = np.where(np.isnan(current), solver.summed(load, generation), current)
        flows.append(Flow(current, voltage))
    if not is_summed.any():
        return flows, ""
    reasons = [reason] * bool(reason) + ["the load flow has no solution"] * bool(is_unsolved.any())
    is_whole = look_up(~has_data | is_unsolved, area, True).all()
    where = "" if is_whole else f" in the supply area of {named(network, 'infeed', ~has_data | is_unsolved)}"
    remark = (
        f"As {' and '.join(reasons)}, the loading{where} is the sum of the loads behind each branch, without losses"
    )
    if (in_loops := is_summed & topology.is_in_a_cycle() & (grid.branch_rating_kva > 0)).any():
        remark += (
            f", and is not known for {count_of(int(in_loops.sum()), 'branch', 'branches')} in parallel or in a loop"
        )
    return flows, f"{remark}."


def _areas_with_data(result: Result, infeed_voltage_pu: Floats) -> tuple[Flags, str]:
    """By infeed: what carries current has all that a load flow needs. Also gives the first thing that is lacking."""
    network, grid, topology = result.network, result.network.grid, result.workings.topology
    carries = topology.conducts & topology.live[grid.node_count :]
    lacks_ohms = carries & ~grid.branch_is_link & np.isnan(grid.branch_r_ohm + grid.branch_x_ohm)
    is_ideal = ~((grid.branch_r_ohm > 0) | (np.abs(grid.branch_x_ohm) > 0) | (grid.branch_c_uf > 0))
    ends = np.append(grid.branch_from, grid.branch_to)
    lacks_kv = any_by(ends, np.tile(carries & ~is_ideal, 2), grid.node_count) & ~(grid.node_kv > 0)
    is_far_off = np.abs(infeed_voltage_pu - 1) > 0.5
    lacking = any_by(topology.supply_area, np.append(lacks_kv, lacks_ohms), len(is_far_off)) | is_far_off
    for table, rows, text in (
        ("branches", lacks_ohms, "r_ohm or x_ohm is missing for"),
        ("nodes", lacks_kv, "kv is missing for"),
        ("infeed", is_far_off, "voltage_pu is far from 1 for"),
    ):
        if rows.any():
            return ~lacking, f"{text} {some_of(network.ids(table).array[rows], _MOST_NAMES)}"
    return ~lacking, ""


def new_overloads(base: Result, before: Loading, changed: Result, after: Loading) -> list[Notice]:
    """Warnings on what passes a limit after a change, and did not before or did so by less."""
    notices, network = [], changed.network
    if len(rows := np.flatnonzero(after.overloaded)):
        rows = rows[np.argsort(-after.percent[rows].astype(np.float32), kind="stable")]
        old = rows_in(base.network, network, "branches")[rows]
        was_over, old_percent = look_up(before.overloaded, old, False), look_up(before.percent, old, np.nan)
        if len(new := rows[~was_over]):
            limit = after.limit_percent[new[0]]
            worst = (
                f"{'up ' * (len(new) > 1)}to {_apart(after.percent[new[0]], limit, 0)}% against a limit of {limit:g}%"
            )
            notices.append(f"This overloads {_some(network, 'branches', new)}, {worst}.")
        if (further := was_over & (after.percent[rows] >= old_percent + _NOTABLE_PERCENT)).any():
            was, now = old_percent[further][0], after.percent[rows[further][0]]
            worst = f"{'the worst ' * bool(further.sum() > 1)}from {was:.1f}% to {now:.1f}%"
            notices.append(f"This adds to the overload of {_some(network, 'branches', rows[further])}, {worst}.")
    if len(rows := np.flatnonzero(after.too_low)):
        rows = rows[np.argsort(after.voltage_pu[rows].astype(np.float32), kind="stable")]
        old, limit = rows_in(base.network, network, "nodes")[rows], network.settings.capacity.min_voltage_pu
        was_low, old_pu = look_up(before.too_low, old, False), look_up(before.voltage_pu, old, np.nan)
        for own, text in (
            (rows[~was_low], "This makes the voltage too low at"),
            (
                rows[was_low & (after.voltage_pu[rows] <= old_pu - _NOTABLE_PU)],
                "This lowers a voltage that was too low at",
            ),
        ):
            if len(own):
                worst = f"down to {_apart(after.voltage_pu[own[0]], limit, 3)} pu against a limit of {limit:g}"
                notices.append(f"{text} {_some(network, 'nodes', own)}, {worst}.")
    notices += _figures_lost(base, before, changed, after)
    return [Notice("warning", text) for text in notices]


def _figures_lost(base: Result, before: Loading, changed: Result, after: Loading) -> list[str]:
    """No warning must not be taken for no overload, as when a change leaves the load flow without a solution."""
    if not after.remark:
        return []
    grid, live = changed.network.grid, changed.workings.topology.live
    unknown = np.isnan(after.voltage_pu) & live[: grid.node_count]
    unknown_branches = np.isnan(after.percent) & (grid.branch_rating_kva > 0) & live[grid.node_count :]
    for table, rows, known in (("nodes", unknown, before.voltage_pu), ("branches", unknown_branches, before.percent)):
        old = rows_in(base.network, changed.network, table)[rows]
        if np.isfinite(look_up(known, old, np.nan)).any():
            return [f"After this, an overload or a low voltage may go unseen. {after.remark}"]
    return []


def _some(network: Network, table: str, rows: Ints) -> str:
    return some_of(network.ids(table).array[rows], _MOST_NAMES)


def _apart(value: float, limit: float, least_decimals: int) -> str:
    """With as many decimals as show on which side of the limit it lies."""
    decimals = least_decimals
    while (round(value, decimals) - limit) * (value - limit) <= 0 and decimals < least_decimals + 4:
        decimals += 1
    return f"{value:.{decimals}f}"
