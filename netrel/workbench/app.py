"""Putting the workbench together."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from starlette.routing import Router

from netrel.problems import Notice
from netrel.workbench.disk.keeping import Keeper
from netrel.workbench.jobs import Jobs
from netrel.workbench.routes import background, changing, looking, saving, slow_work
from netrel.workbench.routes.answering import Session, route
from netrel.workbench.routes.files import file_routes
from netrel.workbench.shown.view import Views
from netrel.workbench.source import Source
from netrel.workbench.state.workbench import Workbench


@dataclass(frozen=True)
class Opened:
    app: Router
    notices: list[Notice]
    tile_origin: Callable[[], str | None]


@contextmanager
def opened(source: Source) -> Iterator[Opened]:
    """Raises InputError if the files are wrong."""
    with Keeper(source.folder, source.inputs[0]) as keeper, Jobs() as jobs:
        workbench = Workbench(source, keeper)
        session = Session(workbench, Views(workbench), jobs)
        answers = [one for part in (looking, changing, slow_work, saving, background) for one in part.ANSWERS]
        routes = [*(route(session, answer) for answer in answers), saving.saved_file_route(session), *file_routes()]
        notices = [*workbench.base.figures.notices, *workbench.opening_notices]
        # A redirect would lose the secret.
        yield Opened(Router(routes, redirect_slashes=False), notices, session.tile_origin)
