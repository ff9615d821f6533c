"""Edits of the option itself: its settings, and taking a change back."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from netrel.network.scenario import Scenario
from netrel.network.scenario_origin import ScenarioOrigin
from netrel.network.settings.sections import flattened
from netrel.planning.editing.kinds.editor import Edited, Editor
from netrel.planning.editing.merging import merged_scenario
from netrel.planning.editing.net.listing import SETTINGS, row_in_words, setting_in_words, value_in_words
from netrel.planning.editing.net.places import Places
from netrel.planning.editing.net.taking_back import take_back
from netrel.planning.editing.requests import SettingsRequest, TakeBackRequest
from netrel.problems import InputError, Notice, Problem, refusal, some_of

_MOST_PARTS_OF_A_KEY = 5


def take_back_row(editor: Editor, request: TakeBackRequest) -> Edited:
    net, key = editor.net, (request.table, request.id)
    if request.table == SETTINGS:
        own = [setting_in_words(name, value) for name, value in flattened(net.settings) if name == request.id]
    else:
        places = Places(net)
        own = [row_in_words(places, *row) for row in net.rows() if row[1:3] == key]
    if not own:
        raise refusal(f"This option does not change '{request.id}'.", "Choose one of its own changes.", "id")
    count = len(list(net.rows()))
    take_back(net, *key)
    others = count - len(list(net.rows())) - len(own)
    notices = (Notice("note", "What belongs to it is taken back too."),) if others > 0 else ()
    return Edited(net.scenario(), f"Take back: {own[0]}", notices)


def change_settings(editor: Editor, request: SettingsRequest) -> Edited:
    net, now = editor.net, dict(flattened(editor.survey.settings.as_dict()))
    given = {key: _whole(value) for key, value in request.values.items() if value is not None}
    own = dict(flattened(net.settings))
    dropped = [key for key, value in request.values.items() if value is None and key in own]
    if request.values.get(key := "capacity.max_loading_percent", "") is None and key in now and key not in own:
        message = "The network's own settings turn the capacity check on, and an option cannot turn it off."
        raise refusal(message, "Give a higher limit, or take it out of the network's settings.", key)
    for key in dropped:
        take_back(net, SETTINGS, key)
    nested: dict[str, Any] = {}
    for key, value in given.items():
        _put(nested, key, value)
    try:
        step = Scenario(SETTINGS, settings=nested, _origin=ScenarioOrigin(SETTINGS))
        scenario = merged_scenario(editor.base, net.scenario(), step)
    except InputError as error:
        raise InputError(_at_its_field(problem, list(given)) for problem in error.problems) from None
    words = [_setting(key, value) for key, value in given.items() if now.get(key) != value]
    words += [f"take back {key}" for key in dropped]
    text = ", ".join(words) if len(words) < 3 else f"change {len(words)} settings"
    return Edited(scenario, text[:1].upper() + text[1:], tuple(_overruled_in_areas(editor, given)))


def _setting(key: str, value: Any) -> str:
    return f"turn {key} {value_in_words(value)}" if isinstance(value, bool) else f"set {key} to {value_in_words(value)}"


def _whole(value: Any) -> Any:
    """JSON does not tell 2030 from 2030.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _put(nested: dict[str, Any], key: str, value: Any) -> None:
    *tables, last = key.split(".", _MOST_PARTS_OF_A_KEY)
    for table in tables:
        if not isinstance(nested := nested.setdefault(table, {}), dict):
            raise refusal(f"There is no setting '{key}'.", "Check its name.", key)
    nested[last] = value


def _at_its_field(problem: Problem, keys: list[str]) -> Problem:
    key = next((key for key in sorted(keys, key=len, reverse=True) if key in problem.message), None)
    return replace(problem, file=None, row=None, column=key)


def _overruled_in_areas(editor: Editor, given: dict[str, Any]) -> Iterator[Notice]:
    for key in given:
        section, _, name = key.partition(".")
        areas = [
            area
            for area, times in editor.survey.settings.restoration.areas.items()
            if dict(times).get(name) is not None
        ]
        if section == "restoration" and areas:
            yield Notice("note", f"These areas keep their own {name}: {some_of(areas)}.")
