"""Areas that no new cable may cross, as GIS programs write them."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

import netrel
from netrel.formats.geojson_areas import read_areas

# The tower in Amersfoort that the Dutch grid is built around, in that grid and in WGS 84.
TOWER, TOWER_DEGREES = (155_000, 463_000), (5.38720621, 52.15517440)
RD = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
CRS84 = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}


def grid(centre, half, crs=None):
    x, y = np.add(centre, [[-half, -half], [half, half]]).T
    return netrel.Network(
        nodes=pd.DataFrame({"id": ["bus", "A"], "x": x, "y": y}),
        branches=pd.DataFrame(
            [{"id": "a", "from": "bus", "to": "A", "length_km": 3, "failure_rate": 0.1, "repair_min": 60}]
        ),
        infeed=pd.DataFrame([{"id": "grid", "node": "bus"}]),
        settings={"map": {"crs": crs}} if crs else {},
    )


DUTCH, UNNAMED, LOCAL = grid(TOWER, 1000, "EPSG:28992"), grid(TOWER, 1000), grid((0, 0), 1000)
IN_DEGREES = grid(TOWER_DEGREES, 0.01)


def ring(centre, half):
    return np.add(centre, half * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])).tolist()


def square(centre, half, **members):
    return {"type": "Polygon", "coordinates": [ring(centre, half)], **members}


def layer(*geometries, **members):
    features = [{"type": "Feature", "properties": {"naam": "Eem"}, "geometry": one} for one in geometries]
    return {"type": "FeatureCollection", "features": features, **members}


@pytest.fixture
def read(tmp_path):
    def read(document, network=LOCAL, encoding="utf-8"):
        path = tmp_path / "river.geojson"
        path.write_text(document if isinstance(document, str) else json.dumps(document), encoding=encoding)
        return read_areas(path, network)

    return read


def warnings(areas):
    return " ".join(notice.text for notice in areas.notices if notice.level == "warning")


BLOCK = square((500, 500), 100)


@pytest.mark.parametrize(
    "document",
    [
        BLOCK,
        layer(BLOCK),
        layer(BLOCK, BLOCK, crs=None),
        layer(BLOCK)["features"][0],
        layer(BLOCK)["features"],
        f"\x1e{json.dumps(BLOCK)}\n\x1e{json.dumps(BLOCK)}\n",
        {"type": "GeometryCollection", "geometries": [BLOCK]},
        {"type": "MultiPolygon", "coordinates": [BLOCK["coordinates"], [ring((500, 500), 50)]]},
        {"type": "Polygon", "coordinates": [[[400, 400, 3], [600, 400, None], [600, 600], [400, 600, 1, 2]]]},
    ],
)
def test_every_form_gives_the_same_block(read, document):
    areas = read(document)
    assert areas.geometry.equals(shapely.box(400, 400, 600, 600))
    assert not warnings(areas)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings(read, encoding):
    assert read(layer(BLOCK), encoding=encoding).geometry.area == 200 * 200


def test_lines_and_holes_are_kept(read):
    moat = {"type": "Polygon", "coordinates": [ring((500, 500), 100), ring((500, 500), 50)]}
    railway = {"type": "MultiLineString", "coordinates": [[[-900, 0], [0, 0]], [[0, 0], [0, -900]]]}
    geometry = read(layer(moat, railway)).geometry
    assert geometry.area == 200**2 - 100**2
    ties = shapely.linestrings([[[-500, -9], [-500, 9]], [[490, 500], [510, 500]], [[500, 500], [900, 500]]])
    assert shapely.intersects(ties, geometry).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        ([(0, 0), (2, 2), (2, 0), (0, 2)], 2),  # a bow tie
        ([(0, 0), (3, 0), (3, 2), (1, 2), (1, 1), (2, 1), (2, 3), (0, 3)], 8),  # goes twice around its middle
    ],
)
def test_a_ring_that_crosses_itself_covers_all_that_it_goes_around(read, outline, area):
    geometry = read({"type": "Polygon", "coordinates": [(100 * np.array(outline)).tolist()]}).geometry
    assert geometry.is_valid
    assert geometry.area == pytest.approx(area * 100**2)


def test_points_and_features_without_geometry_are_named(read):
    areas = read(layer(BLOCK, None, {"type": "Point", "coordinates": [1, 2]}))
    assert areas.geometry.area == 200 * 200
    assert "feature 2 ('Eem') there is no geometry" in warnings(areas)
    assert "feature 3 ('Eem') a point is no area" in warnings(areas)


@pytest.mark.parametrize(
    ("document", "network", "centre", "tolerance"),
    [
        (square(TOWER_DEGREES, 0.001), DUTCH, TOWER, 1),
        (layer(square(TOWER_DEGREES, 0.001), crs=CRS84), DUTCH, TOWER, 1),
        (square(TOWER_DEGREES, 0.001, crs={"type": "EPSG", "properties": {"code": 4258}}), DUTCH, TOWER, 1),
        (square(TOWER, 100), DUTCH, TOWER, 1e-6),
        (layer(square(TOWER, 100), crs=RD), DUTCH, TOWER, 1e-6),
        (layer(square(TOWER, 100), crs=RD), UNNAMED, TOWER, 1e-6),
        (layer(square(TOWER, 100), crs=RD), IN_DEGREES, TOWER_DEGREES, 1e-5),
        (square(TOWER_DEGREES, 0.001), grid(TOWER_DEGREES, 0.01, "EPSG:4326"), TOWER_DEGREES, 1e-9),
    ],
)
def test_areas_land_on_the_grid(read, document, network, centre, tolerance):
    areas = read(document, network)
    assert areas.geometry.centroid.coords[0] == pytest.approx(centre, abs=tolerance)
    assert not warnings(areas)


def test_an_area_that_could_be_in_degrees_too_is_warned_of(read):
    areas = read(square((10, 20), 50))
    assert areas.geometry.bounds == (-40, -30, 60, 70)
    assert "If they are in degrees" in warnings(areas)


def test_a_long_line_follows_its_parallel(read):
    """The chord of these 137 km passes 470 m north of the tower."""
    east, north = TOWER_DEGREES
    railway = {"type": "LineString", "coordinates": [[east - 1, north], [east + 1, north]]}
    assert read(railway, DUTCH).geometry.distance(shapely.Point(TOWER)) < 1


@pytest.mark.parametrize(
    ("document", "network", "fits_swapped"),
    [
        (square(TOWER_DEGREES[::-1], 0.001), DUTCH, True),
        (square(TOWER[::-1], 100), UNNAMED, True),
        (square((-33.9, 151.2), 0.001), grid((334_000, 6_247_000), 5000, "EPSG:32756"), True),  # Sydney
        (square((6.5, 53.2), 0.001), DUTCH, False),
    ],
)
def test_areas_far_from_the_grid_are_warned_of(read, document, network, fits_swapped):
    text = warnings(read(document, network))
    assert "nowhere near the grid" in text
    assert ("swapped" in text) == fits_swapped


def test_one_swapped_feature_among_others_is_warned_of(read):
    text = warnings(read(layer(square(TOWER, 100), square(TOWER[::-1], 100)), DUTCH))
    assert "feature 2" in text and "swapped" in text


def test_one_page_of_a_download_is_warned_of(read):
    assert "one page" in warnings(read(layer(BLOCK, links=[{"rel": "next"}])))
    assert "one page" in warnings(read(layer(BLOCK, numberMatched=2)))
    assert not warnings(read(layer(BLOCK, numberMatched=1)))


@pytest.mark.parametrize(
    ("document", "network", "words"),
    [
        (square(TOWER_DEGREES, 0.001), UNNAMED, "Set [map] crs"),
        (square(TOWER_DEGREES, 0.001), LOCAL, "look like longitude"),  # taken as metres, it lies within this grid
        (layer(square(TOWER_DEGREES, 0.001), crs=CRS84), LOCAL, "Set [map] crs"),
        (layer(square(TOWER, 100), crs=RD), LOCAL, "Amersfoort"),
        (square(TOWER, 100), IN_DEGREES, "no longitude and latitude"),
        (layer(square(TOWER, 100), crs=CRS84), DUTCH, "feature 1 ('Eem'), at (154900, 462900)"),
        (layer(square(TOWER, 100), square(TOWER_DEGREES, 0.001)), DUTCH, "feature 2"),
        (layer(square(TOWER, 100, crs=RD), square(TOWER, 100, crs=CRS84)), DUTCH, "differs"),
        (layer(BLOCK, crs="EPSG:0"), DUTCH, "'EPSG:0'"),
        (layer(BLOCK, crs={"type": "link"}), DUTCH, "names no coordinate system"),
        (BLOCK, grid((np.nan, np.nan), 0), "no node has coordinates"),
        (layer(), LOCAL, "no polygons and no lines"),
        ("", LOCAL, "no polygons and no lines"),
        ('{"type":\n"Polygon",', LOCAL, "line 2"),
        ('{"features": [1], "features": []}', LOCAL, "twice"),
        ("SQLite format 3\0", LOCAL, "Export the layer as GeoJSON"),
        pytest.param("[" * 100_000, LOCAL, "nests", id="deep"),
        ({"type": "Topology"}, LOCAL, "'Topology'"),
        (layer(BLOCK, {"rings": []}), LOCAL, "feature 2"),
        ({"type": "Polygon", "coordinates": ring((0, 0), 500)}, LOCAL, "where a position belongs"),
        ({"type": "LineString", "coordinates": [[0, 0], ["1,5", 2]]}, LOCAL, '["1,5", 2'),
        ({"type": "LineString", "coordinates": [[0, 0], [np.nan, 2]]}, LOCAL, "NaN"),
    ],
)
def test_what_cannot_be_read_or_matched_is_an_error(read, document, network, words):
    with pytest.raises(netrel.InputError) as caught:
        read(document, network)
    assert words in str(caught.value)
    assert caught.value.problems[0].file.endswith("river.geojson")
