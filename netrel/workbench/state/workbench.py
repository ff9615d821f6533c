"""All that a planner has open, and every way to change it. A change is tried first, and made whole or not at all."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import RLock
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.settings.layers import merged_values
from netrel.network.settings.sections import flattened
from netrel.planning.comparison import BASE
from netrel.planning.editing.edits import edit
from netrel.planning.editing.net.misfits import without_misfits
from netrel.planning.editing.requests import EditRequest, SettingsRequest
from netrel.problems import InputError, Notice, Problem, refusal
from netrel.workbench.disk.command_line import assignment_texts
from netrel.workbench.disk.keeping import Keeper
from netrel.workbench.disk.watching import Watcher
from netrel.workbench.source import Source
from netrel.workbench.state.assessment import Assessment, Assessments
from netrel.workbench.state.from_files import ready_to_edit, take_in
from netrel.workbench.state.option import Option, changes_of, text_of
from netrel.workbench.state.options import NO_CHANGES, Options


class OutOfDate(Exception):
    """The tab that asks has not seen the latest change to what it asks about."""


@dataclass(frozen=True)
class Outcome:
    option: str  # the one to show now
    words: str = ""
    notices: tuple[Notice, ...] = ()


class Workbench:
    """Hold `lock` to use it."""

    _assessments: Assessments

    def __init__(self, source: Source, keeper: Keeper) -> None:
        self.source, self.lock, self.options, self._keeper = source, RLock(), Options(), keeper
        self.watcher = Watcher(source.inputs, source.folder)
        self.not_kept = ""  # why not
        dropped: list[Notice] = []
        for document in list(keeper.recovered):
            try:
                dropped += self.options.recover(document)
            except (KeyError, TypeError, ValueError):
                keeper.leave(document)
        back = [Notice("note", "Your options are back as you left them.")] if self.options.others else []
        self.moment = self.read_at = self.options.last_change  # it goes up with every change
        self.opening_notices = [*back, *dropped, *keeper.notices, *self._read(is_first=True)]
        if kept := ", ".join(assignment_texts(self.settings_for_all)):
            text = f"These settings of last time still hold, and win over the files and the command: {kept}."
            self.opening_notices.append(Notice("warning", text))

    @property
    def base(self) -> Assessment:
        return self._assessments.base

    @property
    def network_as_read(self) -> Network:
        return self._assessments.network

    @property
    def study(self) -> Scenario:
        """The settings that count for the base and all options."""
        return self.options.base.scenario

    @property
    def settings_for_all(self) -> dict[str, object]:
        """The same, by dotted key."""
        return dict(flattened(self.study.settings))

    def option(self, option_id: str, seen: int) -> Option:
        """`seen` is the moment that the tab shows."""
        option = self.options.get(option_id)
        if not option or option.is_deleted or self.changed_at(option) > seen:
            raise OutOfDate
        return option

    def changed_at(self, option: Option) -> int:
        return max(option.changed_at, self.options.base.changed_at)

    def assessed(self, option: Option) -> Assessment:
        """Raises InputError if the option no longer fits the network."""
        return self.base if option.is_base else self._assessments.of(option.scenario)

    def priced(self, option: Option) -> Scenario:
        scenario = _own(option).scenario
        try:
            return self.assessed(option).priced(scenario)
        except InputError as error:
            raise refusal(f"'{option.name}' does not fit the network.", "Mend or delete it first.") from error

    def standing_alone(self, option: Option) -> Scenario:
        """With the settings for all, so that it has the same figures on the network as it is in the files."""
        scenario = self.priced(option)
        return replace(scenario, settings=merged_values(self.study.settings, scenario.settings))

    def edit(self, option: Option, request: EditRequest) -> Outcome:
        """An edit of the base starts an option."""
        current = self.assessed(option)
        option = self.options.begun(self._next) if option.is_base else option
        edited = edit(self.base.network, option.scenario, current.result, request)
        self._assessments.of(edited.scenario, like=[current])
        return self._commit(option.after(edited.words, edited.scenario, self._next), edited.words, edited.notices)

    def set_for_all(self, shown: Option, request: SettingsRequest) -> Outcome:
        """The option that is shown gives up the same values as its own, so that it follows a later change."""
        edited = edit(self.network_as_read, self.study, self.base.result, request)
        words, also = f"{edited.words}, for the base and every option", []
        own = {} if shown.is_base else dict(flattened(shown.scenario.settings))
        if same := [key for key, value in request.values.items() if key in own and own[key] == value]:
            with suppress(InputError):  # it does not fit the network, and stays as it is
                back = SettingsRequest(values=dict.fromkeys(same))
                without = edit(self.base.network, shown.scenario, self.assessed(shown).result, back).scenario
                also.append(shown.after(words, without, self._next, is_priced=not shown.has_old_price))
        self._commit(self.options.base.after(words, edited.scenario, self._next), also=also)
        return Outcome(shown.id, words, tuple(edited.notices))

    def become(self, option: Option | None, words: str, scenario: Scenario, study: Scenario) -> Outcome:
        """Without an option a new one is made."""
        option = option or self.options.begun(self._next, scenario.name)
        scenario, assessments = replace(scenario, name=option.name), self._assessments_with(study)
        assessments.of(scenario)
        self._assessments, base = assessments, self.options.base
        also = (
            []
            if changes_of(study) == changes_of(self.study)
            else [base.after("Turn on what the plan needs", study, self._next)]
        )
        return self._commit(option.after(words, scenario, self._next), words, also=also)

    def undo(self, shown: Option) -> Outcome:
        if not (latest := self.options.to_undo(shown)):
            raise refusal("There is nothing to undo.", "")
        first, *also = (self.options.with_free_name(option.undo(self._next)) for option in latest)
        self._commit(first, also=also)
        return Outcome(first.id if latest[0].is_deleted else shown.id, f"Undone: {latest[0].last_words}")

    def redo(self, shown: Option) -> Outcome:
        if not (latest := self.options.to_redo(shown)):
            raise refusal("There is nothing to redo.", "")
        first, *also = (self.options.with_free_name(option.redo(self._next)) for option in latest)
        self._commit(first, also=also)
        return Outcome(shown.id, first.last_words)

    def add_option(self, _shown: Option) -> Outcome:
        return self._commit(self.options.begun(self._next))

    def copy(self, option: Option) -> Outcome:
        new = self.options.begun(self._next, _own(option).name, option.scenario)
        return self._commit(replace(new, done=(replace(new.done[0], has_old_price=option.has_old_price),)))

    def rename(self, option: Option, name: str) -> Outcome:
        if not (name := name.strip()):
            raise refusal("An option needs a name.", "Type one.")
        if self.options.free_name(name, but_for=option) != name:
            raise refusal(f"There is an option '{name}' already.", "Choose another name.")
        words = f"Name it '{name}'"
        return self._commit(_own(option).after(words, replace(option.scenario, name=name), self._next), words)

    def set_price(self, option: Option, amounts: dict[str, Any]) -> Outcome:
        scenario, words = replace(_own(option).scenario, **amounts), "Set the price"
        return self._commit(option.after(words, scenario, self._next, is_priced=True), words)

    def delete(self, option: Option) -> Outcome:
        self._commit(replace(_own(option), is_deleted=True, changed_at=self._next))
        return Outcome(BASE, f"Deleted '{option.name}'. Undo, on the base, brings it back.")

    def leave_out_misfits(self, option: Option) -> Outcome:
        scenario, left_out = without_misfits(self.base.network, _own(option).scenario)
        words, notices = "Leave out what no longer fits", [Notice("note", f"Left out: {one}") for one in left_out]
        self._assessments.of(scenario)
        return self._commit(option.after(words, scenario, self._next), words, notices)

    def mark_saved(self, option: Option) -> None:
        self._commit(replace(option, in_file=text_of(option.scenario), saved_under=changes_of(self.study)))

    def is_saved(self, option: Option) -> bool:
        return option.is_saved and option.saved_under in ("", changes_of(self.study))

    def reload(self, shown: Option) -> Outcome:
        notices = self._read(is_first=False)
        self._keep()
        return Outcome(shown.id, "Read the files again", tuple(notices))

    @property
    def _next(self) -> int:
        return self.moment + 1

    def _commit(
        self, option: Option, words: str = "", notices: Iterable[Notice] = (), also: Sequence[Option] = ()
    ) -> Outcome:
        for base in (one for one in (option, *also) if one.is_base):
            self._assessments = self._assessments_with(base.scenario)
        for one in (option, *also):
            self.options.put(one)
        self.moment = self._next
        self._keep()
        return Outcome(option.id, words, tuple(notices))

    def _keep(self) -> None:
        try:
            self._keeper.keep(self.options.as_document())
            self.not_kept = ""
        except InputError as error:
            self.not_kept = str(error)

    def _assessments_with(self, study: Scenario) -> Assessments:
        is_same = changes_of(study) == changes_of(self._assessments.study)
        return self._assessments if is_same else Assessments(self.network_as_read, study)

    def _read(self, is_first: bool) -> list[Notice]:
        """If the files are wrong it raises, and nothing has changed."""
        snapshot, base, notices = self.watcher.mark(), self.options.base, []
        network, scenarios = self.source.read()
        try:
            assessments = Assessments(network, base.scenario)
        except InputError as error:
            assessments, dropped = Assessments(network, NO_CHANGES), ", ".join(assignment_texts(self.settings_for_all))
            base = Options().base  # without its history, which could not be undone into
            notices.append(
                Notice("warning", f"Your settings are dropped, as they no longer fit the files: {dropped}. {error}")
            )
        fitting, problems = {}, list[Problem]()
        for scenario in scenarios:
            try:
                fitting[text_of(scenario)] = ready_to_edit(network, scenario)
            except InputError as error:
                # One that is known stays as an option, which then says what does not fit.
                problems += () if self.options.read_from(text_of(scenario)) else error.problems
        if problems and is_first:
            raise InputError(problems)
        self.watcher.accept(snapshot)
        self.moment = self.read_at = self._next
        self._assessments = assessments
        self.options.put(replace(base, changed_at=self.moment))
        notices += take_in(self.options, fitting, set(map(text_of, scenarios)), self.moment)
        return [*notices, *(Notice("warning", f"An option's file was not read. {one}") for one in problems)]


def _own(option: Option) -> Option:
    if option.is_base:
        raise refusal("The base is the grid as it is.", "Choose an option first.")
    return option
