"""How the scenarios in files become options, and follow those files."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.settings.layers import merged_values
from netrel.planning.editing.merging import spelt_out
from netrel.problems import Notice
from netrel.workbench.state.option import Option, changes_of, text_of
from netrel.workbench.state.options import Options


def take_in(options: Options, fitting: dict[str, Scenario], in_the_files: set[str], moment: int) -> list[Notice]:
    """The scenarios go by their `text_of` as read. An option that was changed here never gives way to its file."""
    notices = []
    for as_read, scenario in fitting.items():
        if option := options.read_from(as_read):
            # On another network the same file may come to other changes.
            if not option.follows_its_file or changes_of(option.scenario) == changes_of(scenario):
                options.put(replace(option, in_file=option.in_file or option.as_taken_in))
                continue
        else:
            free = (one for one in options.others if one.as_read not in in_the_files)
            option = next((one for one in free if _follows(one, scenario) or _was_saved_as(one, scenario)), None)
        if option:
            option = option.after("Read its file again", replace(scenario, name=option.name), moment, is_priced=True)
            notices.append(Notice("note", f"'{option.name}' is read from its file again."))
        else:
            option = options.begun(moment, scenario.name, scenario)
            text = f"There is a '{scenario.name}' already, so the one in the file is '{option.name}'."
            notices += [Notice("note", text)] * (option.name != scenario.name)
        options.put(
            replace(option, as_read=as_read, as_taken_in=text_of(option.scenario), in_file=text_of(option.scenario))
        )
    for option in options.others:
        if option.as_read and option.as_read not in in_the_files and option.in_file == option.as_taken_in:
            options.put(replace(option, in_file=""))  # it is gone from its file, and stays as one that is not saved
    return notices


def _follows(option: Option, scenario: Scenario) -> bool:
    """It is an earlier version of this scenario, untouched."""
    return option.follows_its_file and json.loads(option.as_read)["name"] == scenario.name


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
