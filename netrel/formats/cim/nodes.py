"""The points that are left once the switches are placed, as nodes: busbars, stations, and mere points."""

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context
from netrel.formats.cim.reading.model import first_given
from netrel.formats.importing.remarks import NO_COORDINATES
from netrel.formats.importing.windings import STAR_POINT
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, any_by
from netrel.problems import Harm


def node_rows(cim: Context, point_of_node: Ints, has_element: Flags, branches: pd.DataFrame) -> pd.DataFrame:
    model, points, count = cim.model, cim.points, len(point_of_node)
    ends = branches[["from", "to"]].to_numpy(dtype=np.int64)
    is_star = np.arange(count) >= points.count
    is_busbar = (points.busbar != NONE)[point_of_node] & ~is_star
    ends_at = np.bincount(ends.ravel(), minlength=count)
    node = np.flatnonzero((ends_at > 0) | has_element | is_busbar)
    point = point_of_node[node]
    is_star, is_busbar, ends_at, has_element = is_star[node], is_busbar[node], ends_at[node], has_element[node]

    is_bus = model.is_a(points.objects[point], "TopologicalNode")
    only_passes = np.isin(node, ends[branches["kind"] == "link"]) & (ends_at <= 2) & ~has_element
    in_a_bay = _are_in_bays(cim, point, only_passes) & ~is_busbar & ~is_bus & ~is_star
    is_spare = only_passes & (ends_at == 1) & ~is_bus
    is_joint = in_a_bay | is_star | ((is_spare | cim.terminals.touched_by(cim.inventory["joint"])[point]) & ~is_busbar)

    ids, branch_at = points.names(point), _branch_at(branches, count)[node]
    unnamed = ids == ""
    ids[unnamed & in_a_bay] = [f"bay of {name}" for name in branch_at[unnamed & in_a_bay]]
    ids = first_given(ids, model.names(points.station[point]), model.mrids(points.objects[point]))
    ids[is_star] = [STAR_POINT + name for name in branch_at[is_star]]
    is_hub = ~is_joint & (is_busbar | is_bus | (ends_at > 2))
    names = first_given(_station_names(cim, point, is_hub), model.names(np.where(in_a_bay, points.load[point], NONE)))
    x, y = cim.geography.point_xy[point].T
    if not np.isnan(x[~is_joint]).all():
        model.log.note_each(NO_COORDINATES, ids[np.isnan(x) & ~is_joint], Harm.SLIGHT)
    return pd.DataFrame(
        {
            "object": np.where(is_star, NONE, points.objects[point]),
            "id": ids,
            "node": node,
            "name": names,
            "kv": points.kv[point],
            "x": x,
            "y": y,
            "feeder": model.labels(points.feeder[point]),
            "is_busbar": is_busbar,
            "is_joint": is_joint,
            "never_fails": is_star,
            "no_station": np.where((in_a_bay | is_star) & ~has_element, "true", ""),
            "station_mrid": model.mrids(points.station[point]),
        }
    )


def _are_in_bays(cim: Context, point: Ints, only_passes: Flags) -> Flags:
    """Unless it is a busbar itself. `only_passes` marks a point that joins a link to one more branch at most."""
    points, terminals, switches = cim.points, cim.terminals, cim.inventory["switch"]
    has_busbar = points.busbar != NONE
    by_a_busbar = any_by(points.switchgear, has_busbar, points.count)[points.switchgear]
    # Such as the terminal of a transformer. With a load or three switches it is a busbar that the model left out.
    beside_the_busbars = (points.station != NONE) & np.isin(points.station, points.station[has_busbar])
    beside_the_busbars &= (terminals.count_at_points(switches) < 3) & (points.load == NONE)
    among_switches = (
        np.bincount(points.switchgear[terminals.points(switches)], minlength=points.count)[points.switchgear] > 1
    )
    return (by_a_busbar | beside_the_busbars)[point] | (among_switches[point] & only_passes)


def _branch_at(branches: pd.DataFrame, count: int) -> np.ndarray:
    """By node: the name of its first branch. Links come last in the table."""
    names = np.full(count, "", dtype=object)
    names[branches[["from", "to"]].to_numpy(dtype=np.int64).ravel()[::-1]] = branches["id"].to_numpy().repeat(2)[::-1]
    return names


def _station_names(cim: Context, point: Ints, is_wanted: Flags) -> np.ndarray:
    """With the voltage, where a station has several."""
    kv, station = cim.points.kv[point], np.where(is_wanted, cim.points.station[point], NONE)
    names = cim.model.names(station)
    several = (pd.Series(kv).groupby(station).transform("nunique").to_numpy() > 1) & (names != "")
    names[several] = [f"{name} {level:g} kV" for name, level in zip(names[several], kv[several], strict=True)]
    return names
