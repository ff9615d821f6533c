import math

import numpy as np
import pandas as pd
import pytest

from netrel import InputError, Network
from netrel.workbench.tiles import checked_template, tiles_for, why_no_tiles

PLAIN = checked_template("https://tiles.test/{z}/{x}/{y}")


def grid(x, y, step, crs=None):
    """With a cable of 1 km."""
    nodes = pd.DataFrame({"id": ["a", "b"], "x": [x, x], "y": [y, y + step]})
    branches = pd.DataFrame([{"id": "c", "from": "a", "to": "b", "length_km": 1, "failure_rate": 1, "repair_min": 1}])
    infeed = pd.DataFrame([{"id": "grid", "node": "a"}])
    return Network(nodes, branches, infeed, settings={"map": {"crs": crs}} if crs else None)


IN_DEGREES, IN_RD = grid(5.38, 52.15, 0.009), grid(155_000, 463_000, 1000, "EPSG:28992")


def numbers(tiles):
    return [tile.url.removeprefix("https://tiles.test/") for tile in tiles]


@pytest.mark.parametrize(
    ("text", "origin", "url"),
    [
        (" HTTPS://Tiles.test/{z}/{x}/{y}@2x.png ", "https://tiles.test", "HTTPS://Tiles.test/3/1/2@2x.png"),
        ("http://{s}.t.test:8080/{z}/{x}/{-y}", "http://a.t.test:8080", "http://a.t.test:8080/3/1/5"),
        ("https://t.test?m=0{TileMatrix}&r={TileRow}&c={TILECOL}", "https://t.test", "https://t.test?m=03&r=2&c=1"),
        ("https://t.test/a%20b/%7Bz%7D/%7Bx%7D/%7By%7D", "https://t.test", "https://t.test/a%20b/3/1/2"),
    ],
)
def test_templates(text, origin, url):
    template = checked_template(text)
    assert (template.text, template.origin, template.url(3, 1, 2)) == (text.strip(), origin, url)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "not the address"),
        ("file:///{z}/{x}/{y}", "not the address"),
        ("https://t.test/{z}/{x}/{y}" + "a" * 2000, "not the address"),
        ("https://t.test/{z}/{x}", "lacks {y}"),
        ("https://t.test/{z}/{x}/{y}{r}", "cannot fill in {r}"),
        ("https://t.test/{z}/{x}/{y", "no partner"),
        ("https://me:word@t.test/{z}/{x}/{y}", "password"),
        ("https://t.test 'unsafe-inline'/{z}/{x}/{y}", "a space"),
        ("https://t.test\\x.test/{z}/{x}/{y}", "a space"),
        *(
            (f"https://{host}/{{z}}/{{x}}/{{y}}", "name of a server")
            for host in ("*", "a;b", "a,b", "", "{z}.a", "a:0")
        ),
    ],
)
def test_a_bad_template_is_refused(text, said):
    with pytest.raises(InputError) as caught:
        checked_template(text)
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("network", "said"),
    [
        (grid(math.nan, math.nan, 0), "no coordinates"),
        (grid(155_000, 463_000, 1000), "Set [map] crs"),
        (grid(5, 52, 1), "Set [map] crs"),
        (grid(155_000, 463_000, 1000, "EPSG:4326"), "cannot be in EPSG:4326"),
    ],
)
def test_coordinates_that_have_no_place_on_earth(network, said):
    assert said in why_no_tiles(network)
    with pytest.raises(InputError, match="no background map"):
        tiles_for(network, PLAIN, (0, 0, 1, 1), 500)


@pytest.mark.parametrize("network", [IN_DEGREES, grid(5.38, 52.15, 0.009, "EPSG:4326")])
def test_degrees(network):
    # 90 degrees on 512 px is 8 tiles round the earth, or zoom 3. Its rows end at atan(sinh(k pi / 4)):
    # 0, 40.9799 and 66.5133 degrees north.
    tiles = tiles_for(network, PLAIN, (-10, 35, 80, 60), 512)
    assert numbers(tiles) == ["3/3/2", "3/4/2", "3/5/2", "3/3/3", "3/4/3", "3/5/3"]
    assert np.array(tiles[1].corners) == pytest.approx(np.array([(0, 66.5133), (45, 66.5133), (0, 40.9799)]), abs=1e-4)


def test_the_dutch_grid():
    # RD's origin is at 5.387206 E, 52.155174 N. At zoom 15 that is column 32768 x 185.387206 / 360 = 16874.356, and
    # row 16384 x (1 - ln(tan(71.077587)) / pi) = 10800.783. A tile there is 40,075 km x cos(52.155) / 32768 = 751 m.
    (tile,) = tiles_for(IN_RD, PLAIN, (154_950, 462_950, 155_050, 463_050), 34)
    assert numbers([tile]) == ["15/16874/10800"]
    left, top = 155_000 - 0.356 * 751, 463_000 + 0.783 * 751
    assert np.array(tile.corners) == pytest.approx(np.array([(left, top), (left + 751, top), (left, top - 751)]), abs=2)


@pytest.mark.parametrize("width_px", [1, 1000, 8000, 1e300])
@pytest.mark.parametrize("half_m", [0.001, 5000, 1e6, 1e12])
def test_any_view_has_few_tiles_at_a_zoom_that_servers_have(half_m, width_px):
    box = (155_000 - half_m, 463_000 - half_m, 155_000 + half_m, 463_000 + half_m)
    tiles = tiles_for(IN_RD, PLAIN, box, width_px)
    assert (half_m < 1e7) <= len(tiles) <= 60
    for zoom, x, y in (map(int, one.split("/")) for one in numbers(tiles)):
        assert 0 <= zoom <= 19
        assert 0 <= min(x, y) <= max(x, y) < 2**zoom


@pytest.mark.parametrize(("box", "width_px"), [((0, 0, 0, 1), 9), ((0, 0, 1, math.nan), 9), ((0, 0, 1, 1), 0)])
def test_a_view_without_a_size(box, width_px):
    with pytest.raises(InputError, match="no size"):
        tiles_for(IN_RD, PLAIN, box, width_px)


def test_proj_is_kept_off_the_network(monkeypatch):
    told = []
    monkeypatch.setattr("pyproj.network.set_network_enabled", told.append)
    assert why_no_tiles(IN_RD) == ""
    assert told == [False]
