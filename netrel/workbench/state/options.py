"""The options side by side: their ids and names, and how they come from files and from an earlier run."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.settings.layers import merged_values
from netrel.network.settings.sections import flattened
from netrel.planning.comparison import BASE
from netrel.planning.editing.merging import spelt_out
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

    def take_in(self, as_read: str, scenario: Scenario, moment: int) -> list[Notice]:
        """An option that was changed here never gives way to its file. If the file changed too, there are two."""
        namesakes = (one for one in self.others if one.name == scenario.name and one.changed_at < moment)
        if option := self.read_from(as_read):
            # On another network the same file may come to other changes.
            if not option.follows_its_file or changes_of(option.scenario) == changes_of(scenario):
                self.put(replace(option, in_file=option.in_file or option.as_taken_in))
                return []
        else:
            option = next((one for one in namesakes if one.follows_its_file or _was_saved_as(one, scenario)), None)
        notices = [Notice("note", f"'{option.name}' is read from its file again.")] if option else []
        if option:
            option = option.after("Read its file again", replace(scenario, name=option.name), moment, is_priced=True)
        else:
            option = self.begun(moment, scenario.name, scenario)
        text = text_of(option.scenario)
        self.put(replace(option, as_read=as_read, as_taken_in=text, in_file=text))
        return notices

    def mark_orphans(self, in_the_files: set[str]) -> None:
        """One that is gone from its file stays, as one that is not saved."""
        for option in self.others:
            if option.as_read and option.as_read not in in_the_files and option.in_file == option.as_taken_in:
                self.put(replace(option, in_file=""))


def _was_saved_as(option: Option, scenario: Scenario) -> bool:
    """Saving adds a standard price, and the settings for all."""
    own, saved = (text_of(one, without=("investment", "settings")) for one in (option.scenario, scenario))
    return option.is_saved and own == saved


def ready_to_edit(network: Network, scenario: Scenario) -> Scenario:
    """Spelt out, but with all the settings that it names: those that change nothing yet win over the ones for all."""
    own = spelt_out(network, scenario)
    named = _named_in(scenario.settings, network.settings.as_dict())
    return replace(own, settings=merged_values(named, own.settings), _origin=None)


def _named_in(keys: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    shared = {key: values[key] for key in keys if key in values}
    return {key: _named_in(keys[key], value) if isinstance(value, Mapping) else value for key, value in shared.items()}
