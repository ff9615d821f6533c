"""Which tiles of a background map lie behind a view, and where. The browser fetches them; netrel never does."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from netrel.graph.array_types import Floats
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.network.network import Network
from netrel.problems import InputError, refusal

if TYPE_CHECKING:
    from pyproj import Transformer

MOST_TILES = 60
MOST_ZOOM = 19

_TILE_PX = 256
_MOST_LATITUDE = 85.0511287798066  # where the square of Web Mercator ends
_DEGREES = "OGC:CRS84"
_POINTS_ACROSS = 5  # the edges of a view are curves on the tiles
_MOST_CHARACTERS = 2000
_EXAMPLE = "https://tile.example.org/{z}/{x}/{y}.png"
_PLACEHOLDER = re.compile(r"(?:\{|%7B)([\w-]*?)(?:\}|%7D)", re.IGNORECASE)
_MEANINGS = {"z": "z", "x": "x", "y": "y", "-y": "-y", "s": "s", "tilematrix": "z", "tilecol": "x", "tilerow": "y"}
_SUBDOMAIN = "a"  # always the same, so that the page is opened to one server only
_ADDRESS = re.compile(r"(?P<scheme>https?)://(?P<server>[^/?#]*)(?P<rest>.*)", re.IGNORECASE)
_SERVER = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)*(:(?P<port>[0-9]{1,5}))?")


@dataclass(frozen=True)
class TileTemplate:
    text: str
    origin: str  # scheme, host and port

    def url(self, zoom: int, x: int, y: int) -> str:
        values = {"z": zoom, "x": x, "y": y, "-y": 2**zoom - 1 - y, "s": _SUBDOMAIN}
        return _PLACEHOLDER.sub(lambda found: str(values[_MEANINGS[found[1].lower()]]), self.text)


@dataclass(frozen=True)
class Tile:
    url: str
    corners: tuple[
        tuple[float, ...], ...
    ]  # x and y of top left, top right and bottom left, in the network's coordinates


def checked_template(text: str) -> TileTemplate:
    text = text.strip()
    address = _ADDRESS.fullmatch(text)
    if not address or len(text) > _MOST_CHARACTERS:
        raise _refused("This is not the address of a tile server.")
    if not text.isprintable() or re.search(r"""[\s\\"<>#]""", text):
        raise _refused('The address holds a space or one of \\ " < > #.')
    if "@" in address["server"]:
        raise _refused("The address holds a user name or a password.", "Leave that out, up to and with the @.")
    names = _PLACEHOLDER.findall(text)
    if unknown := [name for name in names if name.lower() not in _MEANINGS]:
        raise _refused(f"netrel cannot fill in {{{unknown[0]}}}.", "Write its value in its place, or leave it out.")
    if re.search("[{}]", _PLACEHOLDER.sub("", text)):
        raise _refused("A brace in the address has no partner.")
    server = _PLACEHOLDER.sub(lambda found: _SUBDOMAIN if found[1] == "s" else "?", address["server"].lower())
    if not (parts := _SERVER.fullmatch(server)) or not 0 < int(parts["port"] or 1) < 2**16:
        raise _refused(f"'{address['server']}' is not the name of a server.")
    given = {_MEANINGS[name.lower()].lstrip("-") for name in names}
    if lacking := [f"{{{name}}}" for name in "zxy" if name not in given]:
        raise _refused(f"The address lacks {' and '.join(lacking)}.")
    return TileTemplate(text, f"{address['scheme'].lower()}://{server}")


def why_no_tiles(network: Network) -> str:
    """Blank if its coordinates can be put on the earth."""
    points = node_coordinates(network)
    known, crs = points[~np.isnan(points[:, 0])], network.settings.map.crs
    if not len(known):
        return "The stations have no coordinates. Give the nodes an x and a y."
    if not crs and km_per_unit(network)[1] != "degrees":
        return "It is not known where on earth the coordinates lie. Set [map] crs; Dutch grids use EPSG:28992."
    ends = np.array([known.min(axis=0), known.max(axis=0)])
    if not (np.abs(_transformed(ends, crs or _DEGREES, _DEGREES)) <= [180, 90]).all():
        return f"Some coordinates cannot be in {crs}. Check x, y and [map] crs."
    return ""


def tiles_for(
    network: Network, template: TileTemplate, box: tuple[float, float, float, float], width_px: float
) -> list[Tile]:
    """`box` is xmin, ymin, xmax and ymax, in the network's coordinates, and is shown `width_px` wide."""
    if why := why_no_tiles(network):
        raise refusal("There can be no background map.", why)
    xmin, ymin, xmax, ymax = box
    if not (
        all(map(math.isfinite, (xmax - xmin, ymax - ymin, width_px))) and min(xmax - xmin, ymax - ymin, width_px) > 0
    ):
        raise refusal("This view has no size.", "Show the whole grid, and try again.")
    crs = network.settings.map.crs or _DEGREES
    across = np.meshgrid(np.linspace(xmin, xmax, _POINTS_ACROSS), np.linspace(ymin, ymax, _POINTS_ACROSS))
    degrees = _transformed(np.column_stack([axis.ravel() for axis in across]), crs, _DEGREES)
    shares = _shares_of_the_world(degrees[np.isfinite(degrees).all(axis=1)])
    if not len(shares) or not (width := np.ptp(shares[:, 0])):
        return []
    zoom = round(np.clip(math.log2(width_px) - math.log2(_TILE_PX * width), 0, MOST_ZOOM))
    while math.prod(map(len, spans := _spans(shares, zoom))) > MOST_TILES:
        zoom -= 1
    numbers = np.array([(x, y) for y in spans[1] for x in spans[0]]).reshape(-1, 2)
    corner_shares = (numbers[:, None] + [(0, 0), (1, 0), (0, 1)]).reshape(-1, 2) / 2**zoom
    corners = _transformed(_degrees_at(corner_shares), _DEGREES, crs).reshape(-1, 3, 2)
    return [
        Tile(template.url(zoom, x, y), tuple(map(tuple, three)))
        for (x, y), three in zip(numbers.tolist(), corners.tolist(), strict=True)
        if np.isfinite(three).all()
    ]


def _refused(message: str, remedy: str = f"Write it like {_EXAMPLE}.") -> InputError:
    return refusal(message, remedy)


def _shares_of_the_world(degrees: Floats) -> Floats:
    """From 0 to 1, from the top left of Web Mercator."""
    latitude = np.radians(degrees[:, 1].clip(-_MOST_LATITUDE, _MOST_LATITUDE))
    return np.column_stack([degrees[:, 0] / 360 + 0.5, 0.5 - np.arcsinh(np.tan(latitude)) / math.tau]).clip(0, 1)


def _degrees_at(shares: Floats) -> Floats:
    latitude = np.degrees(np.arctan(np.sinh((0.5 - shares[:, 1]) * math.tau)))
    return np.column_stack([(shares[:, 0] - 0.5) * 360, latitude])


def _spans(shares: Floats, zoom: int) -> list[range]:
    """The columns and the rows."""
    return [range(math.floor(axis.min()), math.ceil(axis.max())) for axis in shares.T * 2**zoom]


def _transformed(points: Floats, source: str, target: str) -> Floats:
    if source == target:
        return points
    from pyproj.network import set_network_enabled

    set_network_enabled(False)  # PROJ_NETWORK=ON would have it fetch correction grids for this very area
    return np.column_stack(_transformer(source, target).transform(*points.T))


@lru_cache(maxsize=8)
def _transformer(source: str, target: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(source, target, always_xy=True)
