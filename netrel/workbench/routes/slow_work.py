"""Following and cancelling a job, and the suggestions that one finds."""

from typing import Any

from pydantic import Field

from netrel.problems import InputError, refusal
from netrel.workbench.disk.saving import Saved
from netrel.workbench.jobs import Job
from netrel.workbench.routes.answering import AboutAnOption, Body, Session
from netrel.workbench.routes.changing import Change, made
from netrel.workbench.routes.saving import saved_data
from netrel.workbench.shown.figures import notices_data, problems_data
from netrel.workbench.state.suggesting import Asked, Plan, find_plan, take_plan


class AboutAJob(Body):
    id: str


class Wish(AboutAnOption):
    kinds: list[str] = Field(min_length=1)
    count: int | None = None
    budget: float | None = None


class Steps(Change):
    job: str
    steps: int = Field(ge=1)


def suggest(session: Session, asked: Wish) -> dict[str, Any]:
    workbench = session.workbench
    with workbench.lock:
        option = session.option(asked)
        network, grid = workbench.assessed(option).network, Asked.about(workbench, option)
    return {"id": session.jobs.start(find_plan, grid, network, asked.kinds, asked.count, asked.budget).id}


def take(session: Session, asked: Steps) -> dict[str, Any]:
    plan = _job(session, asked.job).outcome
    if not (isinstance(plan, Plan) and asked.steps <= len(plan.steps)):
        raise refusal("There is no such plan.", "Ask for suggestions again.")
    return made(session, asked, lambda option: take_plan(session.workbench, option, plan, asked.steps))


def job(session: Session, asked: AboutAJob) -> dict[str, Any]:
    found = _job(session, asked.id)
    state, outcome = found.state, found.outcome
    if isinstance(outcome, Plan):
        outcome = {"steps": outcome.steps, "notices": notices_data(outcome.notices)}
    elif isinstance(outcome, Saved):
        outcome = saved_data(session, outcome)
    problems = problems_data(InputError(found.problems))
    return {"state": state, "progress": found.progress._asdict(), "outcome": outcome, "problems": problems}


def cancel(session: Session, asked: AboutAJob) -> dict[str, Any]:
    _job(session, asked.id).cancel()
    return {}


def _job(session: Session, job_id: str) -> Job:
    if not (found := session.jobs.get(job_id)):
        raise refusal("This work is too long ago.", "Ask for it again.")
    return found


ANSWERS = (suggest, take, job, cancel)
