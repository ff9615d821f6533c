"""How a function of a request's body becomes a route."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from netrel.problems import InputError, Problem
from netrel.workbench.jobs import Jobs
from netrel.workbench.shown.figures import problems_data
from netrel.workbench.shown.view import Views
from netrel.workbench.state.assessment import Assessment
from netrel.workbench.state.option import Option
from netrel.workbench.state.workbench import OutOfDate, Workbench
from netrel.workbench.tiles import TileTemplate

REFUSED, OUT_OF_DATE = 422, 409


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class AboutAnOption(Body):
    option: str
    seen: int  # the moment that the tab shows


@dataclass
class Session:
    """What the routes share."""

    workbench: Workbench
    views: Views
    jobs: Jobs
    saved: list[Path] = field(default_factory=list)
    tiles: TileTemplate | None = None  # never kept, so that each start is without them

    def tile_origin(self) -> str | None:
        return tiles.origin if (tiles := self.tiles) else None

    def option(self, about: AboutAnOption) -> Option:
        return self.workbench.option(about.option, about.seen)

    def assessed(self, about: AboutAnOption) -> Assessment:
        """It never changes, so slow questions about it need not hold up the edits."""
        with self.workbench.lock:
            return self.workbench.assessed(self.option(about))


def route(session: Session, answer: Callable[[Session, Any], Any]) -> Route:
    """At `api/` and the function's name. The annotation of its second argument checks the body."""
    _, model, *_ = get_type_hints(answer).values()

    def respond(body: bytes) -> Response:
        try:
            return _json(answer(session, _checked(model, body)))
        except InputError as error:
            return _json({"problems": problems_data(error)}, REFUSED)
        except OutOfDate:
            return _json({}, OUT_OF_DATE)

    async def endpoint(request: Request) -> Response:
        return await run_in_threadpool(respond, await request.body())

    return Route(f"/api/{answer.__name__}", endpoint, methods=["POST"])


def _checked(model: type[BaseModel], body: bytes) -> BaseModel:
    try:
        return model.model_validate_json(body)
    except ValidationError as invalid:
        names = [(str(error["loc"][-1]) if error["loc"] else "request", error["msg"]) for error in invalid.errors()]
        raise InputError(Problem(f"The {name} will not do.", f"{why}.", column=name) for name, why in names) from None


def _json(document: Any, status: int = 200) -> Response:
    return Response(json.dumps(document, separators=(",", ":"), allow_nan=False), status, media_type="application/json")
