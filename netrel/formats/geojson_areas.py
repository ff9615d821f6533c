"""Areas that no new cable may cross, from a GeoJSON file, in the coordinates of the grid."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from netrel.formats.geojson_shapes import Shapes, read_shapes
from netrel.graph.array_types import Flags
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.network.network import Network
from netrel.problems import Harm, InputError, Notice, Problem, count_of

_DEGREES = "OGC:CRS84"
_SET_CRS = "Set [map] crs to the system of the grid's x and y: Dutch grids use --set map.crs=EPSG:28992."
_NAME_CRS = "Export the layer in EPSG:4326, or from QGIS, which names the system in the file."
_SWAP = "They would fit with x and y swapped: GeoJSON has longitude or easting first."
# As shares of the grid's size: how far outside it is still near, and how small a whole file is suspect.
_NEAR, _SPECK = 0.25, 0.01
# A long edge that is straight in one system is curved in another. Pieces this short are off by centimetres.
_PIECE_DEGREES, _PIECE_METRES, _MOST_PIECES = 0.01, 1000, 2000


class Areas(NamedTuple):
    geometry: shapely.Geometry  # valid and never empty; a collection if there are both polygons and lines
    notices: tuple[Notice, ...]


def read_areas(path: str | os.PathLike[str], network: Network) -> Areas:
    label, notices = os.fspath(path), list[Notice]()
    found = read_shapes(Path(path).expanduser(), label, notices)
    shapes = _Matching(found, network, label, notices).in_grid_coordinates()
    return Areas(shapely.union_all(shapes), tuple(notices))


def _mended(shapes: np.ndarray) -> np.ndarray:
    """make_valid leaves a hole where a ring laps itself, and buffer drops half of a bow tie. Both are taken."""
    shapes = shapes.copy()
    for at in np.flatnonzero(~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)):
        parts = shapely.get_parts(shapely.get_parts([shapely.make_valid(shapes[at]), shapes[at].buffer(0)]))
        shapes[at] = shapely.union_all(parts[shapely.get_dimensions(parts) > 0])
    return shapes


def _swapped(shapes: np.ndarray) -> np.ndarray:
    return shapely.transform(shapes, lambda points: points[:, ::-1])


def _may_be_degrees(shapes: np.ndarray) -> Flags:
    return (np.abs(shapely.bounds(shapes)) <= [180, 90, 180, 90]).all(axis=1)


def _size(shapes: np.ndarray) -> float:
    return float(np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0).max())


def _transformed(shapes: np.ndarray, source: CRS, target: CRS) -> np.ndarray:
    """None for a shape that has no place in the target."""
    if source.equals(target, ignore_axis_order=True):
        return shapes
    try:
        transformer = Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        return np.full(len(shapes), None)
    piece = np.maximum(_PIECE_DEGREES if source.is_geographic else _PIECE_METRES, shapely.length(shapes) / _MOST_PIECES)
    pieces = shapely.segmentize(shapes, piece)
    points, owner = shapely.get_coordinates(pieces, return_index=True)
    points = np.column_stack(transformer.transform(*points.T))
    is_lost = ~np.isfinite(points).all(axis=1)
    moved = shapely.set_coordinates(pieces, np.where(is_lost[:, None], 0, points))
    moved[owner[is_lost]] = None
    return _mended(moved)


class _Matching:
    """Works out which system the file is in. A wrong guess would let every cable through, so none is silent."""

    def __init__(self, found: Shapes, network: Network, label: str, notices: list[Notice]) -> None:
        self._shapes, self._places, self._named = _mended(found.shapes), found.places, found.crs
        self._label, self._notices = label, notices
        points = node_coordinates(network)
        points = points[~np.isnan(points[:, 0])]
        if not len(points):
            raise self._error("The areas cannot be placed, as no node has coordinates.", "Fill in the nodes' x and y.")
        self._grid_size = float(np.ptp(points, axis=0).max())
        margin = _NEAR * self._grid_size
        self._surroundings = shapely.box(*(points.min(axis=0) - margin), *(points.max(axis=0) + margin))
        self._a_node = points[0]
        crs = network.settings.map.crs
        if not crs and km_per_unit(network)[1] == "degrees":
            crs = _DEGREES
            self._note("The grid's coordinates are taken as longitude and latitude. Set [map] crs to be sure.")
        self._target = CRS.from_user_input(crs) if crs else None

    def _error(self, message: str, remedy: str) -> InputError:
        return InputError([Problem(message, remedy, self._label)])

    def _note(self, text: str) -> None:
        self._notices.append(Notice("note", f"{self._label}: {text}"))

    def _first(self, flags: Flags) -> str:
        at = int(np.argmax(flags))
        x, y = shapely.get_coordinates(self._shapes[at])[0]
        return f"{self._places[at]}, at ({x:.8g}, {y:.8g}),"

    def _is_near(self, shapes: np.ndarray) -> Flags:
        return shapely.intersects(shapes, self._surroundings)

    def _moved(self, shapes: np.ndarray, source: CRS | None) -> np.ndarray:
        return _transformed(shapes, source, self._target) if source and self._target else shapes

    def _fits_swapped(self, shapes: np.ndarray, source: CRS | None) -> bool:
        swapped = _swapped(shapes)
        readings = [(swapped, source), (swapped[_may_be_degrees(swapped)], CRS(_DEGREES))]
        return any(self._is_near(self._moved(*reading)).any() for reading in readings if len(reading[0]))

    def in_grid_coordinates(self) -> np.ndarray:
        source = self._named_system(self._named) if self._named else self._unnamed_system()
        is_wrong = ~_may_be_degrees(self._shapes) & bool(source and source.is_geographic)
        if is_wrong.any():
            remedy = _SWAP if self._fits_swapped(self._shapes[is_wrong], source) else _NAME_CRS
            raise self._error(f"The coordinates of {self._first(is_wrong)} are no longitude and latitude.", remedy)
        shapes = self._moved(self._shapes, source)
        if (is_lost := shapely.is_missing(shapes)).any():
            remedy = _SWAP if self._fits_swapped(self._shapes[is_lost], source) else "Check both systems."
            raise self._error(
                f"The coordinates of {self._first(is_lost)} have no place in the grid's [map] crs.", remedy
            )
        self._report_far(~self._is_near(shapes), source)
        return shapes

    def _named_system(self, name: str) -> CRS:
        try:
            source = CRS.from_user_input(name)
        except (ProjError, ValueError):
            source = None
        if source is None or not (source.is_geographic or source.is_projected):
            raise self._error(f"The crs '{name[:80]}' is no known map system.", "Export the layer in EPSG:4326.")
        if not self._target:
            if source.is_geographic or not self._is_near(self._shapes).any():
                raise self._error(f"The areas are in {source.name}, and the grid's system is unknown.", _SET_CRS)
            self._note(f"The grid is taken to be in {source.name} too, as they overlap. Set [map] crs to be sure.")
        return source

    def _unnamed_system(self) -> CRS | None:
        """None for the grid's own."""
        shapes, target = self._shapes, self._target
        in_range = _may_be_degrees(shapes)
        if target and target.is_geographic:
            return CRS(_DEGREES)
        is_near = self._is_near(shapes)
        if in_range.all():
            # Degrees may well fall within a grid whose origin is in its midst, but only as a speck.
            is_drawn_on_grid = is_near.any() and _size(shapes) > _SPECK * self._grid_size
            if target and (not is_drawn_on_grid or self._is_near(self._moved(shapes, CRS(_DEGREES))).any()):
                return CRS(_DEGREES)
            if not is_drawn_on_grid:
                first = self._first(in_range)
                message = f"The coordinates of {first} look like longitude and latitude, and the grid's do not."
                raise self._error(message, f"{_SET_CRS} Or draw the areas in the grid's own coordinates.")
            text = "The areas are taken to be in the grid's coordinates. If they are in degrees, they are misplaced."
            self._notices.append(Notice("warning", f"{self._label}: {text} Check them on the map of the plan."))
            return None
        if (is_odd := in_range & ~is_near).any():
            message = f"The coordinates of {self._first(is_odd)} look like longitude and latitude, and others do not."
            raise self._error(message, "Export all features in one coordinate system.")
        self._note("The file names no coordinate system, and is taken to be in that of the grid.")
        return None

    def _report_far(self, is_far: Flags, source: CRS | None) -> None:
        if not is_far.any():
            return
        fits_swapped = self._fits_swapped(self._shapes[is_far], source)
        if is_far.all():
            x, y = self._a_node
            text = f"The areas lie nowhere near the grid, so they stop no cable: {self._first(is_far)} is far from the"
            text += f" node at ({x:.8g}, {y:.8g})."
            remedy = _SWAP if fits_swapped else "Check the file's coordinate system, and [map] crs."
            self._notices.append(Notice("warning", f"{self._label}: {text} {remedy}", Harm.GRAVE))
            return
        text = f"{count_of(int(is_far.sum()), 'shape lies', 'shapes lie')} far from the grid,"
        text += f" beginning with {self._places[int(np.argmax(is_far))]}."
        if fits_swapped:
            self._notices.append(Notice("warning", f"{self._label}: {text} {_SWAP}", Harm.LARGE))
        else:
            self._note(text)
