"""The grid and its results as GeoJSON."""

import json
from typing import Any

import numpy as np
import pandas as pd

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import total_by
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.problems import InputError, Notice, Problem, count_of
from netrel.results.causes import cause_elements, labels
from netrel.results.result import Result
from netrel.views.colours.bands import BandChoice, bands_for, index_named, indices_of
from netrel.views.maps.layout import branch_routes
from netrel.views.pictures import MAKER

_DEGREE_DIGITS = 8


def geojson_text(result: Result, index_name: str, bands: BandChoice, base: Result | None, notices: list[Notice]) -> str:
    """Points for nodes, breakers and open points, and lines for branches, in degrees as RFC 7946 asks."""
    index = index_named(index_name)
    network, grid = result.network, result.network.grid
    points = node_coordinates(network)
    routes = branch_routes(network, points, notices)
    if unplaced := int(np.isnan(points[:, 0]).sum()):
        notices.append(
            Notice(
                "warning", f"No coordinates, and so no geometry, for {count_of(unplaced, 'node')} and their branches."
            )
        )
    placed = _in_degrees(result, np.vstack([points, *routes]), notices)
    points, *routes = np.split(placed, np.cumsum([len(points), *map(len, routes)])[:-1])

    caused = total_by(cause_elements(grid), result.workings.shares.nge_kwh_per_year.sum(axis=1), grid.element_count)
    chosen = bands_for(index, result.nodes[index.column].to_numpy(), network.settings, bands)
    nodes = result.nodes.assign(
        band=labels(chosen.labels(), chosen.of(result.nodes[index.column].to_numpy())),
        nge_caused_kwh_per_year=caused[: grid.node_count],
        infeed=np.isin(np.arange(grid.node_count), grid.infeed_nodes),
        **_those_in_use(remote_signal=grid.node_signalling_stations > 0),
    )
    if base:
        before = base.nodes.set_index("node").reindex(nodes["node"]).reset_index()
        nodes = nodes.assign(
            **{f"{one.column}_change": nodes[one.column] - before[one.column] for one in indices_of([base, result])}
        )
    branches = network.branches[["id", "from", "to", "kind", "length_km"]].rename(columns={"id": "branch"})
    branches = branches.assign(
        closed=result.workings.topology.conducts,
        feeder=labels(result.workings.feeders.names, result.workings.feeders.of_element[grid.node_count :]),
        failure_rate=grid.element_rate[grid.node_count :],
        nge_caused_kwh_per_year=caused[grid.node_count :],
        **_those_in_use(temporary_rate=grid.branch_temporary_rate),
    )
    switches = network.every_switch[["id", "kind", "open", "remote_control"]].rename(columns={"id": "switch"})
    switches = switches.assign(**_those_in_use(reclosing=grid.switch_reclosing, fuse_saving=grid.switch_fuse_saving))
    marked = np.flatnonzero(switches["open"] | (switches["kind"] == "breaker"))
    features = [
        *_features("node", nodes, "Point", list(points)),
        *_features("branch", branches, "LineString", routes),
        *_features("switch", switches.iloc[marked], "Point", list(points[grid.switch_node[marked]])),
    ]
    return json.dumps(
        {"type": "FeatureCollection", "generator": MAKER, "features": features}, ensure_ascii=False, allow_nan=False
    )


def _those_in_use(**columns: Flags | Floats) -> dict[str, Flags | Floats]:
    return {name: values for name, values in columns.items() if values.any()}


def _features(element: str, table: pd.DataFrame, shape: str, places: list[Floats]) -> list[dict[str, Any]]:
    return [
        {
            "type": "Feature",
            "geometry": {"type": shape, "coordinates": place.tolist()} if np.isfinite(place).all() else None,
            "properties": {"element": element, "id": cells[element], **cells},
        }
        for cells, place in zip(table.astype(object).where(table.notna(), None).to_dict("records"), places, strict=True)
    ]


def _in_degrees(result: Result, places: Floats, notices: list[Notice]) -> Floats:
    crs, known = result.network.settings.map.crs, np.isfinite(places[:, 0])
    if not crs:
        _, unit, _ = km_per_unit(result.network)
        if unit == "degrees":
            notices.append(
                Notice("note", "The coordinates are taken as longitude and latitude. Set [map] crs to be sure.")
            )
        elif known.any():
            text = "Without [map] crs the coordinates are written as they are, and QGIS will misplace them."
            notices.append(Notice("warning", f"{text} Dutch grids use --set map.crs=EPSG:28992."))
        return places
    from pyproj import Transformer

    degrees = np.column_stack(Transformer.from_crs(crs, "OGC:CRS84", always_xy=True).transform(*places.T))
    if not (np.abs(degrees[known]) <= [180, 90]).all():
        raise InputError([Problem(f"Some coordinates cannot be in {crs}.", "Check x, y and the system.", "[map] crs")])
    return degrees.round(_DEGREE_DIGITS)
