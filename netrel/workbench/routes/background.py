"""The background map."""

from typing import Any

import numpy as np

from netrel.workbench.routes.answering import Body, Session
from netrel.workbench.tiles import checked_template, tiles_for, why_no_tiles


class Address(Body):
    address: str | None


class Window(Body):
    box: tuple[float, float, float, float]  # left, top, right and bottom, in the steps of the page's map
    width_px: float


def tile_support(session: Session, _: Body) -> dict[str, Any]:
    return {"whyNot": why_no_tiles(session.workbench.base.network)}


def set_tiles(session: Session, asked: Address) -> dict[str, Any]:
    session.tiles = None if asked.address is None else checked_template(asked.address)
    return {}


def tiles(session: Session, asked: Window) -> dict[str, Any]:
    with session.workbench.lock:
        network, drawings, template = session.workbench.base.network, session.views.drawings, session.tiles
    if not (template and drawings.has_map):
        return {"tiles": []}
    (xmin, ymax), (xmax, ymin) = drawings.frame.on_the_ground(np.reshape(asked.box, (2, 2))).tolist()
    found = tiles_for(network, template, (xmin, ymin, xmax, ymax), asked.width_px)
    return {
        "tiles": [{"url": one.url, "corners": drawings.frame.on_map(np.array(one.corners)).tolist()} for one in found]
    }


ANSWERS = (tile_support, set_tiles, tiles)
