"""Saving, and opening what was saved."""

from dataclasses import replace
from typing import Any, Literal

from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from netrel.workbench.disk import saving
from netrel.workbench.disk.command_line import compare_command
from netrel.workbench.routes.answering import Session
from netrel.workbench.routes.changing import Change, made
from netrel.workbench.shown.colours import LOADING
from netrel.workbench.shown.figures import notices_data
from netrel.workbench.state.option import Option
from netrel.workbench.state.workbench import Outcome

_SHOWN_IN_THE_BROWSER = {
    ".html": "text/html",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".toml": "text/plain; charset=utf-8",
}
# A report needs its own script, but not the rights of the workbench's page.
_SANDBOX = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)


class Export(Change):
    what: Literal["report", "workbook", "picture"]
    language: str = "en"
    suffix: str = "png"


def saved_data(session: Session, saved: saving.Saved) -> dict[str, Any]:
    if saved.path not in session.saved:
        session.saved.append(saved.path)
    return {"id": session.saved.index(saved.path), "name": saved.path.name, "notices": notices_data(saved.notices)}


def save_scenario(session: Session, asked: Change) -> dict[str, Any]:
    workbench, told = session.workbench, dict[str, Any]()

    def save(option: Option) -> Outcome:
        destination = saving.Destination.of(workbench.source)
        saved = saving.save_scenario(destination, workbench.standing_alone(option))
        if workbench.settings_for_all and "--scenario" in workbench.source.arguments:  # which would win over --set
            last = saving.save_scenario(destination, replace(workbench.study, name="Settings for all"))
            command = compare_command(workbench.source, {}, saved.path, last.path)
        else:
            command = compare_command(workbench.source, workbench.settings_for_all, saved.path)
        told.update(saved_data(session, saved), command=command)
        workbench.mark_saved(option)
        return Outcome(option.id)

    return made(session, asked, save) | {"saved": told}


def export(session: Session, asked: Export) -> dict[str, Any]:
    workbench, sight = session.workbench, asked.sight
    with workbench.lock:
        shown, assessed_base, base = session.option(asked), workbench.base, workbench.base.network
        destination = saving.Destination.of(workbench.source, workbench.settings_for_all)
        options = [one for one in workbench.options.others if asked.what != "picture" or one is shown]
        scenarios = [workbench.priced(option) for option in options]
        has_sheets = sight.layout == "diagram" and session.views.drawings.has_sheets
    if asked.what == "report":
        started = session.jobs.start(saving.save_report, destination, base, scenarios, asked.language)
    elif asked.what == "workbook":
        started = session.jobs.start(saving.save_workbook, destination, base, scenarios)
    else:
        index = "P" if sight.colour_by == LOADING else sight.colour_by
        is_difference = sight.is_change and bool(scenarios) and sight.colour_by != LOADING
        started = session.jobs.start(
            saving.save_picture,
            destination,
            base,
            scenarios[0] if scenarios else None,
            index=index,
            is_difference=is_difference,
            layout=sight.layout or "auto",
            substation=sight.sheet_with if has_sheets else None,
            suffix=asked.suffix,
            language=asked.language,
            bands=None if is_difference else assessed_base.bands(index),
        )
    return {"id": started.id}


def saved_file_route(session: Session) -> Route:
    """By number, so that no request names a path."""

    def saved_file(request: Request) -> Response:
        number = request.path_params["number"]
        if number >= len(session.saved) or not (path := session.saved[number]).is_file():
            return PlainTextResponse("This file is not there any more.", 404)
        if media_type := _SHOWN_IN_THE_BROWSER.get(path.suffix):
            return FileResponse(path, media_type=media_type, headers={"content-security-policy": _SANDBOX})
        return FileResponse(path, media_type="application/octet-stream", filename=path.name)

    return Route("/saved/{number:int}", saved_file)


ANSWERS = (save_scenario, export)
