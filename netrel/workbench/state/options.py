"""The options side by side: their ids and names, whose turn it is to be undone, and how they are kept."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any

from netrel.network.scenario import Scenario
from netrel.network.settings.sections import flattened
from netrel.planning.comparison import BASE
from netrel.problems import Notice
from netrel.version import FORMAT
from netrel.workbench.state.option import Option, Step, changes_of, text_of

NO_CHANGES = Scenario(BASE)


class Options:
    """The base is one too: its scenario holds the settings that count for all."""

    def __init__(self) -> None:
        self._by_id = {BASE: Option(BASE, (Step("", NO_CHANGES, 0),), 0)}

    @property
    def base(self) -> Option:
        return self._by_id[BASE]

    @property
    def others(self) -> list[Option]:
        return [one for one in self._by_id.values() if not (one.is_base or one.is_deleted)]

    @property
    def last_change(self) -> int:
        return max(option.changed_at for option in self._by_id.values())

    def get(self, option_id: str) -> Option | None:
        """Also one that is deleted."""
        return self._by_id.get(option_id)

    def put(self, option: Option) -> None:
        self._by_id[option.id] = option

    def begun(self, moment: int, name: str | None = None, scenario: Scenario = NO_CHANGES) -> Option:
        """A new one, which is yet to be `put`."""
        first = Step("", replace(scenario, name=self.free_name(name), _origin=None), moment)
        return Option(str(len(self._by_id)), (first,), moment)

    def free_name(self, wanted: str | None, but_for: Option | None = None) -> str:
        taken = {one.name.casefold() for one in (self.base, *self.others) if not but_for or one.id != but_for.id}
        names = (f"Option {n}" if wanted is None else f"{wanted} ({n})" if n > 1 else wanted for n in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def with_free_name(self, option: Option) -> Option:
        return option.called(self.free_name(option.name, but_for=option))

    def as_document(self) -> dict[str, Any]:
        return {"format": FORMAT, "options": [one.as_document() for one in (self.base, *self.others)]}

    def to_undo(self, shown: Option) -> list[Option]:
        """Those with the latest step. The settings for all bear on every option, so they take their turn with it."""
        deleted = {one.changed_at: [one] for one in self._by_id.values() if one.is_deleted and shown.is_base}
        by_moment = deleted | self._by_last_moment(shown, lambda option: option.done[1:])
        return by_moment[max(by_moment)] if by_moment else []

    def to_redo(self, shown: Option) -> list[Option]:
        by_moment = self._by_last_moment(shown, lambda option: option.undone)
        return by_moment[max(by_moment)] if by_moment else []

    def _by_last_moment(self, shown: Option, steps: Callable[[Option], tuple[Step, ...]]) -> dict[int, list[Option]]:
        found: dict[int, list[Option]] = {}
        for option in filter(steps, [shown] if shown.is_base else [shown, self.base]):
            found.setdefault(steps(option)[-1].moment, []).append(option)
        return found

    def recover(self, document: dict[str, Any]) -> list[Notice]:
        """Raises if it makes no sense. Of several earlier runs, the first with any decides the settings for all."""
        base, *others = map(Option.from_document, document["options"])
        if len(self.base.done) == 1:
            self.put(replace(base, id=BASE))
        known = {text_of(one.scenario) for one in self.others}
        for option in (one for one in others if text_of(one.scenario) not in known):
            self.put(self.with_free_name(replace(option, id=str(len(self._by_id)))))
        if not base.scenario.settings or changes_of(base.scenario) == changes_of(self.base.scenario):
            return []
        own = ", ".join(f"{key}={value}" for key, value in flattened(base.scenario.settings))
        return [Notice("warning", f"Two workbenches were open at once. The settings of one no longer hold: {own}.")]

    def read_from(self, as_read: str) -> Option | None:
        return next((option for option in self._by_id.values() if option.as_read == as_read), None)
