"""Questions, which change nothing."""

from dataclasses import asdict
from typing import Any

import numpy as np
from pydantic import Field

from netrel.graph.arrays import NONE
from netrel.network.grid import end_switches
from netrel.planning.editing.choices import cable_types
from netrel.planning.editing.ring_gains import ring_gains
from netrel.problems import refusal
from netrel.results.fault_course import fault_course
from netrel.workbench.routes.answering import AboutAnOption, Body, Session
from netrel.workbench.shown import details
from netrel.workbench.shown.colours import nulls_for_nan
from netrel.workbench.shown.ends import end_of
from netrel.workbench.shown.figures import comparison_data, notices_data
from netrel.workbench.shown.settings import settings_data
from netrel.workbench.shown.view import Sight
from netrel.workbench.state.assessment import Assessment


class Look(Body):
    option: str = ""
    sight: Sight = Sight()


class AboutARow(AboutAnOption):
    row: int = Field(ge=0)


class AboutAFault(AboutARow):
    is_temporary: bool = False


def status(session: Session, _: Body) -> dict[str, Any]:
    """Asked every second, so it does not wait for the lock."""
    workbench = session.workbench
    return {"moment": workbench.moment, "changedFiles": workbench.watcher.changed()}


def opening(session: Session, _: Body) -> dict[str, Any]:
    workbench, tiles = session.workbench, session.tiles
    notices, workbench.opening_notices = workbench.opening_notices, []  # news only once
    return {"notices": notices_data(notices), "folder": str(workbench.source.folder), "tiles": tiles and tiles.text}


def view(session: Session, asked: Look) -> dict[str, Any]:
    with session.workbench.lock:
        return session.views.of(asked.option, asked.sight)


def station(session: Session, asked: AboutARow) -> dict[str, Any]:
    return details.station_data(_having(session, asked, "nodes"), asked.row)


def causes(session: Session, asked: AboutARow) -> dict[str, Any]:
    return details.causes_data(_having(session, asked, "nodes"), asked.row)


def cable(session: Session, asked: AboutARow) -> dict[str, Any]:
    return details.cable_data(_having(session, asked, "branches"), asked.row)


def switch(session: Session, asked: AboutARow) -> dict[str, Any]:
    return details.switch_data(_having(session, asked, "branches", each=2), asked.row)


def ring(session: Session, asked: AboutARow) -> dict[str, Any]:
    result = _having(session, asked, "branches", each=2).result
    grid = result.network.grid
    if (at := int(end_switches(grid).ravel()[asked.row])) == NONE or not grid.switch_open[at]:
        raise refusal("There is no open point here.", "Choose an open switch.")
    gains = ring_gains(result, at)
    return {
        "ends": end_of(grid, np.array(gains.switches, dtype=np.int64)).tolist(),
        "nge": nulls_for_nan(gains.nge_change_kwh_per_year),
        "saidi": nulls_for_nan(gains.saidi_change_min),
        "overloads": np.asarray(gains.overloads).tolist(),
        "hasTriedAllForLimits": result.workings.evaluation.capacity is not None,
        "isExact": bool(gains.is_exact),
    }


def fault(session: Session, asked: AboutAFault) -> dict[str, Any]:
    result = _having(session, asked, "branches").result
    grid, course = result.network.grid, asdict(fault_course(result, asked.row, asked.is_temporary))
    for stage in course["stages"]:
        stage |= {key: [end_of(grid, one) for one in stage[key]] for key in ("opened", "closed", "over")}
        stage["customers"] = {key: float(grid.node_customers[stage[key]].sum()) for key in ("lost", "restored")}
    return course


def new_cables(session: Session, asked: AboutAnOption) -> dict[str, Any]:
    with session.workbench.lock:
        return {"types": cable_types(session.assessed(asked).network), "hasDistances": session.views.drawings.has_scale}


def settings(session: Session, asked: AboutAnOption) -> dict[str, Any]:
    with session.workbench.lock:
        return settings_data(session.workbench, session.option(asked))


def comparison(session: Session, _: Body) -> dict[str, Any]:
    with session.workbench.lock:
        return comparison_data(session.workbench)


def _having(session: Session, asked: AboutARow, table: str, each: int = 1) -> Assessment:
    assessment = session.assessed(asked)
    if asked.row >= each * assessment.network.count(table):
        raise refusal("The grid has no such part.", "Reload the page.")
    return assessment


ANSWERS = (status, opening, view, station, causes, cable, switch, ring, fault, new_cables, settings, comparison)
