"""A new cable between two stations of one voltage. It is normally open, so it may join two supply areas."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, pair_key, unordered_key
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.planning.suggest.changes import OPEN, Changes, NewBranch, NewSwitch, RowData
from netrel.planning.suggest.measures import Kind, Measure, Site
from netrel.planning.suggest.no_go import crosses
from netrel.planning.suggest.parts.cables import CableModel
from netrel.planning.suggest.survey import Survey
from netrel.problems import count_of

# With more pairs within reach than this, only each node's nearest pairs are tried.
MOST_TIE_PAIRS = 2000
_NEAREST_FEEDERS = 2
_BRANCHES_SHIFTED = 2
_LEAST_TIE_KM = 0.01


class _StationPairs(NamedTuple):
    open_node: Ints
    closed_node: Ints
    length_km: Floats

    def rows(self, rows: Ints) -> "_StationPairs":
        return _StationPairs(self.open_node[rows], self.closed_node[rows], self.length_km[rows])


def has_coordinates(points: Floats) -> bool:
    return bool((~np.isnan(points[:, 0])).sum() >= 2)


def ties(survey: Survey) -> Iterator[Measure]:
    points, limits = node_coordinates(survey.network), survey.settings.suggest
    text = f"Ties of up to {limits.max_tie_km:g} km are tried, at {limits.route_factor:g} times the straight distance."
    text += " None is tried to a substation, or beside an existing cable."
    unplaced = int(np.isnan(points[:, 0]).sum())
    survey.note(text + (f" That leaves out {count_of(unplaced, 'node')} without coordinates." if unplaced else ""))
    *_, guessed_unit = km_per_unit(survey.network)
    survey.notices += filter(None, [guessed_unit])
    pairs, barred = _within_reach(survey, np.arange(survey.grid.node_count))
    if survey.no_go is not None:
        survey.note(
            f"The areas to avoid rule out {barred:,} of {count_of(barred + len(pairs[0]) // 2, 'possible tie')}."
        )
    if len(pairs.length_km) > 2 * MOST_TIE_PAIRS * limits.effort:
        survey.is_complete = False
        survey.note(
            "There are too many possible ties to try all, so a better one may exist. Lower "
            "suggest.max_tie_km to try all the short ones."
        )
        pairs = pairs.rows(_nearest(pairs, survey.footprints.feeder_of_element))
    yield from ties_between(survey, *(column.tolist() for column in pairs))


def ties_beside(survey: Survey, leaders: list[Measure]) -> Iterator[tuple[Measure, Measure]]:
    """Each tie with those that have either end, or both, a little further along the grid."""
    if survey.is_complete:
        return
    grid, wanted = survey.grid, []

    def around(node: int) -> Ints:
        near = np.array([node])
        for _ in range(_BRANCHES_SHIFTED):
            touches = np.isin(grid.branch_from, near) | np.isin(grid.branch_to, near)
            near = np.union1d(grid.branch_from[touches], grid.branch_to[touches])
        return near

    ends = [(around(tie.site.station), around(tie.site.other_station)) for tie in leaders]
    pairs, _ = _within_reach(survey, np.unique(np.concatenate([near for both in ends for near in both])))
    for one, other in ends:
        is_near = np.isin(pairs.open_node, one) & np.isin(pairs.closed_node, other)
        wanted.append(is_near | (np.isin(pairs.open_node, other) & np.isin(pairs.closed_node, one)))
    rows = np.flatnonzero(np.any(wanted, axis=0))
    found = {tie.site.branch: tie for tie in ties_between(survey, *(column.tolist() for column in pairs.rows(rows)))}
    for leader, is_near in zip(leaders, wanted, strict=True):
        near = map(NewBranch, pairs.open_node[is_near].tolist(), pairs.closed_node[is_near].tolist())
        yield from ((leader, found[cable]) for cable in near if cable in found)


def ties_between(survey: Survey, open_nodes: list[int], closed_nodes: list[int], km: list[float]) -> Iterator[Measure]:
    models = [tie_model(survey, node) for node in closed_nodes]
    rows = [tie_cells(model, length) for model, length in zip(models, km, strict=True)]
    cables = survey.cables.read(rows, survey.grid.node_kv[closed_nodes].tolist())
    switch, areas, lacking = survey.switches.load_switch, survey.grid.element_area.tolist(), 0
    for one, other, cable in zip(open_nodes, closed_nodes, cables, strict=True):
        if survey.evaluation.capacity and np.isnan(cable.columns["branch_r_ohm"] + cable.columns["branch_x_ohm"]):
            lacking += 1
        else:
            placed = cable | RowData({}, {"element_area": areas[one]})
            yield _tie(NewBranch(one, other), placed, switch)
    if lacking:
        survey.note(
            f"{'Some ties' if lacking < len(km) else 'New ties'} are not tried: the capacity check needs their "
            "impedance, and no cable of that voltage has a length_km to take it from. Fill in lengths, or set "
            "suggest.cable_type to a type with r_ohm_per_km and x_ohm_per_km."
        )


def tie_model(survey: Survey, closed_node: int, type_name: str = "") -> CableModel:
    kv, district = float(survey.grid.node_kv[closed_node]), survey.footprints.of_element
    by_branch = district[survey.grid.node_count :]
    return survey.cables.near(by_branch, int(district[closed_node]), kv if kv > 0 else 0, type_name)


def tie_cells(model: CableModel, length_km: float) -> dict[str, Any]:
    return {"kind": "cable", **model.of_length(length_km)}


def tie_length_km(one_km: Floats, other_km: Floats) -> Floats:
    """Between rows of coordinates, in kilometres of route."""
    return np.maximum(np.hypot(*(one_km - other_km).T).round(3), _LEAST_TIE_KM)


def tie_changes(ends: NewBranch, cable: RowData, switch: RowData) -> Changes:
    """It is open where it starts."""
    return {ends: cable, NewSwitch(ends, ends.from_node): switch | OPEN, NewSwitch(ends, ends.to_node): switch}


def _tie(ends: NewBranch, cable: RowData, switch: RowData) -> Measure:
    one, other = ends
    length_km = cable.cells["length_km"]
    return Measure(
        "tie",
        tie_changes(ends, cable, switch),
        Site(one, ends, other),
        lambda wording: (
            f"Lay a tie of {length_km:g} km from {wording.station(one)} to {wording.station(other)}, "
            f"open at {wording.station(one)}"
        ),
        claims=(("joined", min(ends), max(ends)),),
        cable_km=length_km,
        cable_type=cable.cells.get("type", ""),
    )


def _within_reach(survey: Survey, among: Ints) -> tuple[_StationPairs, int]:
    """The stations that a tie may join, both ways round, and how many more pairs the areas to avoid rule out."""
    import shapely

    grid, limits = survey.grid, survey.settings.suggest
    points, (scale_km, *_) = node_coordinates(survey.network), km_per_unit(survey.network)
    in_km = points * scale_km * limits.route_factor
    feeder, kv = survey.footprints.feeder_of_element[: grid.node_count], np.nan_to_num(grid.node_kv)
    has_switch = np.isin(np.arange(grid.node_count), grid.switch_node)
    is_station = (
        (feeder != NONE) & ~np.isnan(points[:, 0]) & ~((kv > 0) & (kv < 1)) & (has_switch | (grid.node_p_kw > 0))
    )
    nodes = among[(is_station & ~survey.excluded_nodes)[among]]
    places = shapely.points(in_km[nodes])
    first, second = nodes[shapely.STRtree(places).query(places, predicate="dwithin", distance=limits.max_tie_km)]
    laid = np.append(pair_key(grid.branch_from, grid.branch_to), pair_key(grid.branch_to, grid.branch_from))
    wanted = (first != second) & (kv[first] == kv[second]) & ~np.isin(pair_key(first, second), laid)
    first, second = first[wanted], second[wanted]
    pairs = _StationPairs(first, second, tie_length_km(in_km[first], in_km[second]))
    if survey.no_go is None:
        return pairs, 0
    is_barred = crosses(survey.no_go, shapely.linestrings(np.stack([points[first], points[second]], axis=1)))
    return pairs.rows(np.flatnonzero(~is_barred)), int(is_barred.sum()) // 2


def _nearest(pairs: _StationPairs, feeder: Ints) -> Ints:
    """For each node: its nearest in each of the nearest other feeders, and in its own, which can close a spur.

    Each of those may be open at either end.
    """
    node, far_feeder, length_km = pairs.open_node, feeder[pairs.closed_node], pairs.length_km
    order = np.lexsort((length_km, far_feeder, node))
    rows = order[np.append(True, (np.diff(node[order]) != 0) | (np.diff(far_feeder[order]) != 0))]
    rows = rows[np.lexsort((length_km[rows], far_feeder[rows] == feeder[node[rows]], node[rows]))]
    rank = np.arange(len(rows)) - np.searchsorted(node[rows], node[rows])
    rows = rows[(rank < _NEAREST_FEEDERS) | (far_feeder[rows] == feeder[node[rows]])]
    key = unordered_key(node, pairs.closed_node)
    return np.flatnonzero(np.isin(key, key[rows]))


def _note(survey: Survey, chosen: list[Measure]) -> str:
    models = "; ".join(dict.fromkeys(tie_model(survey, one.site.other_station).in_words() for one in chosen))
    like = (
        "of suggest.cable_type" if survey.cables.chosen_type else "like the usual cable of the feeder that supplies it"
    )
    return f"A new tie is {like} ({models}), between two load switches."


KIND = Kind("tie", ties, _note, beside=ties_beside, lays_cable=True)
