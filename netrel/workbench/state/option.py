"""An option with its history."""

import json
from dataclasses import dataclass, replace
from typing import Any

from netrel.network.scenario import AMOUNTS, Scenario
from netrel.network.scenario_origin import ScenarioOrigin
from netrel.planning.comparison import BASE

_MOST_STEPS = 200
# Each step holds the whole scenario, and all are written at every edit.
_MOST_STEPS_KEPT = 20


def text_of(scenario: Scenario, *, without: tuple[str, ...] = ()) -> str:
    """Equal for equal scenarios."""
    document = {key: value for key, value in scenario.as_document().items() if key not in without}
    return json.dumps(document, sort_keys=True)


def changes_of(scenario: Scenario) -> str:
    return text_of(scenario, without=("name", *AMOUNTS))


@dataclass(frozen=True)
class Step:
    words: str
    scenario: Scenario  # the whole option after it
    moment: int  # when it was last done or undone
    has_old_price: bool = False  # the planner's own price was given for other changes


@dataclass(frozen=True)
class Option:
    id: str
    done: tuple[Step, ...]  # the first is where it began, and cannot be undone
    changed_at: int
    undone: tuple[Step, ...] = ()
    is_deleted: bool = False
    in_file: str = ""  # the `text_of` it when it was last read or saved
    as_read: str = ""  # the same of the file that it came from
    as_taken_in: str = ""  # and of what that file came to on the network
    saved_under: str = ""  # the settings for all that went into the file that it was saved as

    @property
    def scenario(self) -> Scenario:
        return self.done[-1].scenario

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def is_base(self) -> bool:
        return self.id == BASE

    @property
    def has_old_price(self) -> bool:
        return self.done[-1].has_old_price

    @property
    def is_saved(self) -> bool:
        return self.in_file == text_of(self.scenario)

    @property
    def follows_its_file(self) -> bool:
        return self.as_taken_in == text_of(self.scenario)

    @property
    def last_words(self) -> str:
        return f"Delete '{self.name}'" if self.is_deleted else self.done[-1].words

    def after(self, words: str, scenario: Scenario, moment: int, *, is_priced: bool = False) -> "Option":
        has_own_price = scenario.investment is not None and not is_priced
        is_old = has_own_price and (self.has_old_price or changes_of(scenario) != changes_of(self.scenario))
        done = (*self.done, Step(words, scenario, moment, is_old))[-_MOST_STEPS:]
        return replace(self, done=done, undone=(), changed_at=moment)

    def called(self, name: str) -> "Option":
        """Without a step of its own."""
        last = replace(self.done[-1], scenario=replace(self.scenario, name=name))
        return replace(self, done=(*self.done[:-1], last))

    def undo(self, moment: int) -> "Option":
        if self.is_deleted:
            return replace(self, is_deleted=False, changed_at=moment)
        undone = (*self.undone, replace(self.done[-1], moment=moment))
        return replace(self, done=self.done[:-1], undone=undone, changed_at=moment)

    def redo(self, moment: int) -> "Option":
        done = (*self.done, replace(self.undone[-1], moment=moment))
        return replace(self, done=done, undone=self.undone[:-1], changed_at=moment)

    def as_document(self) -> dict[str, Any]:
        def steps(some: tuple[Step, ...]) -> list[dict[str, Any]]:
            return [vars(step) | {"scenario": step.scenario.as_document()} for step in some[-_MOST_STEPS_KEPT:]]

        return vars(self) | {"done": steps(self.done), "undone": steps(self.undone)}

    @classmethod
    def from_document(cls, document: dict[str, Any]) -> "Option":
        def steps(some: list[dict[str, Any]]) -> tuple[Step, ...]:
            return tuple(replace(Step(**step), scenario=_scenario_from(step["scenario"])) for step in some)

        first, *later = steps(document["done"])
        return replace(cls(**document), done=(first, *later), undone=steps(document["undone"]))


def _scenario_from(document: dict[str, Any]) -> Scenario:
    name = document["name"]
    return Scenario.from_document(document, name, ScenarioOrigin(f"scenario '{name}'"))
