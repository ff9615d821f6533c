"""All that a planner has open, and every way to change it. A change is first tried, and then made whole or not at all."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from threading import RLock
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.comparison import BASE
from netrel.planning.editing.edits import edit
from netrel.planning.editing.merging import merged_scenario, spelt_out, without_misfits
from netrel.planning.editing.requests import EditRequest
from netrel.problems import InputError, Notice, Problem
from netrel.version import FORMAT
from netrel.workbench.disk.keeping import Keeper
from netrel.workbench.disk.watching import Watcher
from netrel.workbench.source import Source
from netrel.workbench.state.assessment import Assessment, Assessments
from netrel.workbench.state.option import Option, Step, changes_of, text_of

_NOTHING = Scenario(BASE)


class OutOfDate(Exception):
    """The tab that asks has not seen the latest change to what it asks about."""


@dataclass(frozen=True)
class Outcome:
    option: str  # the one to show now
    words: str = ""
    notices: tuple[Notice, ...] = ()


def refusal(message: str, remedy: str) -> InputError:
    return InputError([Problem(message, remedy)])


class Workbench:
    """The base is an option too: its scenario holds the settings that count for all. Hold `lock` to use it."""

    def __init__(self, source: Source, keeper: Keeper) -> None:
        self.source, self.lock, self._keeper = source, RLock(), keeper
        self.watcher = Watcher(source.inputs, source.folder)
        self.moment = self.read_at = 0  # the moment goes up with every change
        self.not_kept = ""  # why not
        self._options = {BASE: Option(BASE, (Step("", _NOTHING, 0),), 0)}
        recovered = [option for document in keeper.recovered for option in self._recover(document)]
        self.opening_notices = [*keeper.notices, *self._read(is_first=True)]
        if recovered:
            self.opening_notices.append(Notice("note", "Your options are back as you left them."))

    @property
    def options(self) -> list[Option]:
        """The base comes first."""
        return [option for option in self._options.values() if not option.is_deleted]

    @property
    def base(self) -> Assessment:
        return self._assessments.base

    @property
    def network_as_read(self) -> Network:
        return self._assessments.network

    @property
    def study(self) -> Scenario:
        return self._options[BASE].scenario

    def option(self, option_id: str, seen: int) -> Option:
        """`seen` is the moment that the tab shows."""
        option = self._options.get(option_id)
        if not option or option.is_deleted or max(option.changed_at, self._options[BASE].changed_at) > seen:
            raise OutOfDate
        return option

    def assessed(self, option: Option) -> Assessment:
        """Raises InputError if the option no longer fits the network."""
        return self.base if option.id == BASE else self._assessments.of(option.scenario)

    def priced(self, option: Option) -> Scenario:
        try:
            return self.assessed(self._own(option)).priced(option.scenario)
        except InputError as error:
            if option.id == BASE:
                raise
            raise refusal(f"'{option.name}' does not fit the network.", "Mend or delete it first.") from error

    def standing_alone(self, option: Option) -> Scenario:
        """With the settings for all, so that it has the same figures on the network as it is in the files."""
        own = self.priced(option)
        under_its_own = Scenario(own.name, settings=self.study.settings)
        settings = merged_scenario(self.network_as_read, under_its_own, Scenario(own.name, settings=own.settings))
        return replace(own, settings=settings.settings)

    def edit(self, option: Option, request: EditRequest) -> Outcome:
        """An edit of the base starts an option."""
        current = self.assessed(option)
        option = self._begun() if option.id == BASE else option
        edited = edit(self.base.network, option.scenario, current.result, request)
        self._assessments.of(edited.scenario, like=[current])
        return self._commit(option.after(edited.words, edited.scenario, self._next), edited.words, edited.notices)

    def set_for_all(self, shown: Option, request: EditRequest) -> Outcome:
        edited = edit(self.network_as_read, self.study, self.base.result, request)
        self._commit(self._options[BASE].after(edited.words, edited.scenario, self._next))
        return Outcome(shown.id, edited.words, tuple(edited.notices))

    def become(self, option: Option | None, words: str, scenario: Scenario, settings: dict[str, Any]) -> Outcome:
        """Without an option a new one is made. The `settings` are for the base and all options."""
        option = option or self._begun(scenario.name)
        scenario, study = replace(scenario, name=option.name), self.study
        assessments = self._assessments_with(replace(study, settings=settings)) if settings else self._assessments
        assessments.of(scenario)
        if assessments is not self._assessments:
            self._assessments = assessments
            self._commit(self._options[BASE].after("Turn on what the plan needs", assessments.study, self._next))
        return self._commit(option.after(words, scenario, self._next), words)

    def to_undo(self, shown: Option) -> Option | None:
        """The settings for all bear on every option, so their steps are undone in turn with its own."""
        both = [one for one in (shown, self._options[BASE]) if len(one.done) > 1]
        return max(both, key=lambda one: one.done[-1].moment, default=None)

    def to_redo(self, shown: Option) -> Option | None:
        both = [one for one in (shown, self._options[BASE]) if one.undone]
        return max(both, key=lambda one: one.undone[-1].moment, default=None)

    def undo(self, shown: Option) -> Outcome:
        if not (option := self.to_undo(shown)):
            raise refusal("There is nothing to undo.", "")
        self._commit(option.undo(self._next))
        return Outcome(shown.id, f"Undone: {option.done[-1].words}")

    def redo(self, shown: Option) -> Outcome:
        if not (option := self.to_redo(shown)):
            raise refusal("There is nothing to redo.", "")
        self._commit(option.redo(self._next))
        return Outcome(shown.id, option.undone[-1].words)

    def add_option(self, like: Option) -> Outcome:
        return self._commit(self._begun() if like.id == BASE else self._begun(like.name, like.scenario))

    def rename(self, option: Option, name: str) -> Outcome:
        if not (name := name.strip()):
            raise refusal("An option needs a name.", "Type one.")
        if self._free_name(name, but_for=option) != name:
            raise refusal(f"There is an option '{name}' already.", "Choose another name.")
        words = f"Name it '{name}'"
        return self._commit(self._own(option).after(words, replace(option.scenario, name=name), self._next), words)

    def set_price(self, option: Option, amounts: dict[str, float | None]) -> Outcome:
        scenario, words = replace(option.scenario, **amounts), "Set the price"  # type: ignore[arg-type]
        return self._commit(self._own(option).after(words, scenario, self._next, is_priced=True), words)

    def delete(self, option: Option) -> Outcome:
        self._commit(replace(self._own(option), is_deleted=True, changed_at=self._next))
        return Outcome(BASE, f"Deleted '{option.name}'")

    def bring_back(self, option_id: str) -> Outcome:
        if not (option := self._options.get(option_id)) or not option.is_deleted:
            raise OutOfDate
        if (name := self._free_name(option.name)) != option.name:
            option = option.after(f"Name it '{name}'", replace(option.scenario, name=name), self._next)
        return self._commit(replace(option, is_deleted=False, changed_at=self._next))

    def leave_out_misfits(self, option: Option) -> Outcome:
        scenario, left_out = without_misfits(self.base.network, self._own(option).scenario)
        words, notices = "Leave out what no longer fits", [Notice("note", f"Left out: {one}") for one in left_out]
        self._assessments.of(scenario)
        return self._commit(option.after(words, scenario, self._next), words, notices)

    def mark_saved(self, option: Option) -> None:
        self._commit(replace(option, in_file=text_of(option.scenario)))

    def reload(self, shown: Option) -> Outcome:
        notices = self._read(is_first=False)
        self._commit()
        return Outcome(shown.id, "Read the files again", tuple(notices))

    @property
    def _next(self) -> int:
        return self.moment + 1

    def _commit(self, option: Option | None = None, words: str = "", notices: Iterable[Notice] = ()) -> Outcome:
        if option and option.id == BASE:
            self._assessments = self._assessments_with(option.scenario)
        if option:
            self._options[option.id] = option
        self.moment = self._next
        try:
            self._keeper.keep({"format": FORMAT, "options": [one.as_document() for one in self.options]})
            self.not_kept = ""
        except InputError as error:
            self.not_kept = str(error)
        return Outcome(option.id if option else BASE, words, tuple(notices))

    def _assessments_with(self, study: Scenario) -> Assessments:
        is_same = changes_of(study) == changes_of(self._assessments.study)
        return self._assessments if is_same else Assessments(self.network_as_read, study)

    def _own(self, option: Option) -> Option:
        if option.id == BASE:
            raise refusal("The base is the grid as it is.", "Choose an option first.")
        return option

    def _begun(self, name: str | None = None, scenario: Scenario = _NOTHING) -> Option:
        first = Step("", replace(scenario, name=self._free_name(name), _origin=None), self.moment)
        return Option(str(len(self._options)), (first,), self.moment)

    def _free_name(self, wanted: str | None, but_for: Option | None = None) -> str:
        taken = {one.name.casefold() for one in self.options if one is not but_for}
        names = (f"Option {n}" if wanted is None else f"{wanted} ({n})" if n > 1 else wanted for n in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def _recover(self, document: dict[str, Any]) -> list[Option]:
        """Of several earlier runs, the first that is given decides the settings for all."""
        try:
            base, *options = map(Option.from_document, document["options"])
        except (KeyError, TypeError, ValueError):
            self._keeper.leave(document)
            return []
        is_first = len(self._options) == 1 and not self.study.settings
        self.moment = max(self.moment, *(one.changed_at for one in (base, *options)))
        if is_first:
            self._options[BASE] = base
        for option in options:
            if all(text_of(one.scenario) != text_of(option.scenario) for one in self.options):
                if (name := self._free_name(option.name)) != option.name:
                    option = option.after(f"Name it '{name}'", replace(option.scenario, name=name), self.moment)
                self._options[number] = replace(option, id=(number := str(len(self._options))))
        return options

    def _read(self, is_first: bool) -> list[Notice]:
        """If the files are wrong it raises, and nothing has changed."""
        snapshot, notices = self.watcher.mark(), []
        network, scenarios = self.source.read()
        base = self._options[BASE]
        try:
            assessments = Assessments(network, base.scenario)
        except InputError as error:
            assessments = Assessments(network, _NOTHING)
            base = base.after("Go back to the settings in the files", _NOTHING, self._next)
            notices.append(Notice("warning", f"Your settings are undone, as they no longer fit the files. {error}"))
        scenarios, unfit = _spelt_out(assessments.base.network, scenarios)
        is_known = {option.as_read for option in self.options}
        if is_first and (problems := [one for text, found in unfit.items() if text not in is_known for one in found]):
            raise InputError(problems)
        notices += [Notice("warning", f"An option's file no longer fits. {found[0]}") for found in unfit.values()]

        self.watcher.accept(snapshot)
        self.moment = self.read_at = self._next
        self._assessments, self._options[BASE] = assessments, replace(base, changed_at=self.moment)
        for as_read, scenario in scenarios.items():
            self._take_in(as_read, scenario)
        return notices

    def _take_in(self, as_read: str, scenario: Scenario) -> None:
        """An option that has been edited here never gives way to its file."""
        if any(option.as_read == as_read for option in self._options.values()):
            return
        namesake = next((one for one in self.options[1:] if one.name == scenario.name and one.is_saved), None)
        if namesake:
            option = namesake.after("Read its file again", scenario, self.moment, is_priced=True)
        else:
            option = self._begun(scenario.name, scenario)
        self._options[option.id] = replace(option, as_read=as_read, in_file=text_of(option.scenario))


def _spelt_out(base: Network, scenarios: list[Scenario]) -> tuple[dict[str, Scenario], dict[str, tuple[Problem, ...]]]:
    """Those that fit, and the problems of the others, each by the scenario's text."""
    fitting, unfit = {}, {}
    for scenario in scenarios:
        try:
            fitting[text_of(scenario)] = replace(spelt_out(base, scenario), _origin=None)
        except InputError as error:
            unfit[text_of(scenario)] = error.problems
    return fitting, unfit
