"""The polygons and lines of a GeoJSON file, in the file's own coordinates."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from netrel.formats.limits import MOST_NESTING, too_deep
from netrel.formats.text_file import read_text
from netrel.graph.array_types import Floats
from netrel.problems import Harm, InputError, Notice, Problem, count_of

_EXPORT = "Export the layer as GeoJSON, in QGIS with Export > Save Features As."
_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}
_SHAPES = ("point", "linestring", "polygon")
_BETWEEN_DOCUMENTS = re.compile(r"[\s\x1e]*")
_FARTHEST = 1e10


class Shapes(NamedTuple):
    shapes: np.ndarray  # single polygons and lines, which may be invalid
    places: list[str]  # for each, where in the file it is
    crs: str | None


def read_shapes(path: Path, label: str, notices: list[Notice]) -> Shapes:
    """At least one shape, or an error. `label` names the file in problems and notices."""
    reader = _Reader(label, notices)
    documents = _documents(path, label, notices)
    reader.read(documents[0] if len(documents) == 1 else documents, "the file", None, 0)
    if not reader.shapes:
        remedy = "Draw each area as a polygon or a line. In QGIS, Buffer turns a point into an area."
        raise InputError([Problem("The file has no polygons and no lines.", remedy, label)])
    for places, what in ((reader.points, "a point is no area"), (reader.empty, "there is no geometry")):
        if places:
            first, *others = dict.fromkeys(places)
            rest = f" and {count_of(len(others), 'other')}" if others else ""
            notices.append(Notice("warning", f"{label}: In {first}{rest} {what}, so that is ignored."))
    if len(reader.systems) > 1:
        first, other, *_ = reader.systems.values()
        message = f"The crs of {other} differs from that of {first}."
        raise InputError([Problem(message, "Export all features in one coordinate system.", label)])
    return Shapes(np.array(reader.shapes, dtype=object), reader.places, next(iter(reader.systems)))


def _documents(path: Path, label: str, notices: list[Notice]) -> list[Any]:
    """Usually one, but QGIS can also write a feature on each line."""

    def each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            for key in ("features", "geometry", "geometries", "coordinates", "crs"):
                if any(name == key and value != members[key] for name, value in pairs):
                    raise InputError([Problem(f"One object has '{key}' twice.", "Join them, or remove one.", label)])
        return members

    try:
        text = read_text(path, label, notices)
    except InputError as error:  # the general advice, to save it as text, is no help with a GeoPackage
        raise InputError(
            replace(one, remedy=_EXPORT) if one.remedy.startswith("Save") else one for one in error.problems
        ) from None
    decoder = json.JSONDecoder(parse_int=float, strict=False, object_pairs_hook=each_key_once)
    documents, at = [], 0
    try:
        while (gap := _BETWEEN_DOCUMENTS.match(text, at)) and gap.end() < len(text):
            document, at = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        message = f"This is not JSON at line {error.lineno}, character {error.colno}: {error.msg.removesuffix(' at')}."
        raise InputError([Problem(message, _EXPORT, label)]) from None
    except RecursionError:
        raise too_deep(label) from None
    return documents


class _Reader:
    def __init__(self, label: str, notices: list[Notice]) -> None:
        self._label, self._notices = label, notices
        self.shapes: list[shapely.Geometry] = []
        self.places: list[str] = []
        self.points: list[str] = []
        self.empty: list[str] = []
        self.systems: dict[str | None, str] = {}  # with the first place that is in each

    def _error(self, message: str, remedy: str = _EXPORT) -> InputError:
        return InputError([Problem(message, remedy, self._label)])

    def read(self, item: Any, place: str, crs: str | None, depth: int) -> None:
        if depth > MOST_NESTING:
            raise too_deep(self._label)
        if item is None:
            self.empty.append(place)
            return
        if isinstance(item, list) and not depth:
            item = {"type": "FeatureCollection", "features": item}
        if not isinstance(item, dict) or not isinstance(item.get("type"), str):
            raise self._error(f"This is not GeoJSON: {place} has no 'type'.")
        kind, crs = item["type"].strip().lower(), self._crs(item, place) or crs
        if kind in _MEMBERS:
            members = self._list(item.get(_MEMBERS[kind]), _MEMBERS[kind], place)
            self._warn_of_more_pages(item, len(members))
            if not members:
                self.empty.append(place)
            for number, member in enumerate(members, 1):
                within = _feature_place(member, number, place) if kind == "featurecollection" else place
                self.read(member, within, crs, depth + 1)
        elif kind == "feature":
            self.read(item.get("geometry"), place, crs, depth + 1)
        elif kind.removeprefix("multi") in _SHAPES:
            coordinates = self._list(item.get("coordinates"), "coordinates", place)
            for part in coordinates if coordinates and kind.startswith("multi") else [coordinates]:
                self._add(kind.removeprefix("multi"), self._list(part, "coordinates", place), place, crs)
        else:
            raise self._error(f"The type of {place} is '{item['type'][:40]}', which GeoJSON does not have.")

    def _list(self, value: Any, key: str, place: str) -> list[Any]:
        if not isinstance(value, list):
            raise self._error(f"There is no list of '{key}' in {place}.")
        return value

    def _add(self, kind: str, coordinates: list[Any], place: str, crs: str | None) -> None:
        if kind == "point" or not coordinates or coordinates == [[]]:
            (self.points if kind == "point" and coordinates else self.empty).append(place)
            return
        outline, *holes = [self._positions(one, place) for one in (coordinates if kind == "polygon" else [coordinates])]
        if not np.ptp(outline, axis=0).any():
            self.points.append(place)
            return
        is_area = kind == "polygon" and len(outline) > 2
        holes = [hole for hole in holes if len(hole) > 2]
        self.shapes.append(shapely.Polygon(outline, holes) if is_area else shapely.LineString(outline))
        self.places.append(place)
        self.systems.setdefault(crs, place)

    def _positions(self, line: Any, place: str) -> Floats:
        """Without heights."""
        for position in line if isinstance(line, list) and line else [line]:
            if not (
                isinstance(position, list)
                and len(position) > 1
                and all(isinstance(value, float) and abs(value) < _FARTHEST for value in position[:2])
                and len(position) <= 4
            ):
                raise self._error(
                    f"There is {json.dumps(position)[:40]} in {place}, where a position belongs.",
                    "Write [x, y] with two plain numbers. A line is a list of those, and a polygon a list of rings.",
                )
        return np.array([position[:2] for position in line])

    def _crs(self, item: dict[str, Any], place: str) -> str | None:
        """The member that the standard dropped in 2016, and that QGIS and PDOK still write."""
        crs = item.get("crs")
        if crs is None or isinstance(crs, str):
            return crs
        if isinstance(crs, dict) and isinstance(properties := crs.get("properties"), dict):
            if isinstance(name := properties.get("name") or properties.get("urn"), str):
                return name
            if isinstance(code := properties.get("code"), float | str):
                return f"EPSG:{str(code).removesuffix('.0')}"
        raise self._error(f"The 'crs' of {place} names no coordinate system.")

    def _warn_of_more_pages(self, collection: dict[str, Any], count: int) -> None:
        """A map service hands out only so many features at a time."""
        links, properties = collection.get("links"), collection.get("properties")
        if (
            any(isinstance(n := collection.get(key), float) and n > count for key in ("numberMatched", "totalFeatures"))
            or (isinstance(links, list) and any(isinstance(one, dict) and one.get("rel") == "next" for one in links))
            or any(isinstance(one, dict) and one.get("exceededTransferLimit") for one in (collection, properties))
        ):
            text = f"{self._label} is only one page of a download, so areas are missing."
            self._notices.append(Notice("warning", f"{text} Download a smaller region, or use QGIS.", Harm.LARGE))


def _feature_place(feature: Any, number: int, within: str) -> str:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    name = properties.get("name") or properties.get("naam") if isinstance(properties, dict) else None
    place = f"feature {number}" + (f" ('{name[:40]}')" if isinstance(name, str) else "")
    return place if within == "the file" else f"{place} of {within}"
