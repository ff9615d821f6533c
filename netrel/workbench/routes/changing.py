"""Changes. Each is answered with the new view, so that a click takes one request."""

from collections.abc import Callable
from typing import Any

from pydantic import Field

from netrel.planning.editing.requests import EditRequest, SettingsRequest
from netrel.problems import refusal
from netrel.workbench.routes.answering import AboutAnOption, Session
from netrel.workbench.shown.figures import notices_data
from netrel.workbench.shown.view import Sight
from netrel.workbench.state.option import Option
from netrel.workbench.state.workbench import Outcome

_LONGEST_NAME = 100


class Change(AboutAnOption):
    sight: Sight = Sight()


class Edit(Change):
    edit: EditRequest
    for_all: bool = False


class Name(Change):
    name: str = Field(max_length=_LONGEST_NAME)


class Price(Change):
    investment: float | None = None
    yearly_cost: float | None = None
    lifetime_years: float | None = None


def made(session: Session, asked: Change, change: Callable[[Option], Outcome]) -> dict[str, Any]:
    with session.workbench.lock:
        outcome = change(session.option(asked))
        view = session.views.of(outcome.option, asked.sight)
        return view | {"done": {"words": outcome.words, "notices": notices_data(outcome.notices)}}


def edit(session: Session, asked: Edit) -> dict[str, Any]:
    workbench, request = session.workbench, asked.edit
    if not asked.for_all:
        return made(session, asked, lambda option: workbench.edit(option, request))
    if not isinstance(request, SettingsRequest):
        raise refusal("Only settings can be changed for the base.", "Make this change in an option.")
    return made(session, asked, lambda option: workbench.set_for_all(option, request))


def undo(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.undo)


def redo(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.redo)


def add_option(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.add_option)


def copy_option(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.copy)


def rename(session: Session, asked: Name) -> dict[str, Any]:
    return made(session, asked, lambda option: session.workbench.rename(option, asked.name))


def set_price(session: Session, asked: Price) -> dict[str, Any]:
    amounts = asked.model_dump(exclude=set(Change.model_fields))
    return made(session, asked, lambda option: session.workbench.set_price(option, amounts))


def delete(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.delete)


def leave_out_misfits(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.leave_out_misfits)


def reload(session: Session, asked: Change) -> dict[str, Any]:
    return made(session, asked, session.workbench.reload)


ANSWERS = (edit, undo, redo, add_option, copy_option, rename, set_price, delete, leave_out_misfits, reload)
