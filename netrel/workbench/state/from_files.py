"""How the scenarios in files become options, and follow those files."""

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


def take_in(options: Options, as_read: str, scenario: Scenario, moment: int) -> list[Notice]:
    """An option that was changed here never gives way to its file. If the file changed too, there are two."""
    namesakes = (one for one in options.others if one.name == scenario.name and one.changed_at < moment)
    if option := options.read_from(as_read):
        # On another network the same file may come to other changes.
        if not option.follows_its_file or changes_of(option.scenario) == changes_of(scenario):
            options.put(replace(option, in_file=option.in_file or option.as_taken_in))
            return []
    else:
        option = next((one for one in namesakes if one.follows_its_file or _was_saved_as(one, scenario)), None)
    notices = [Notice("note", f"'{option.name}' is read from its file again.")] if option else []
    if option:
        option = option.after("Read its file again", replace(scenario, name=option.name), moment, is_priced=True)
    else:
        option = options.begun(moment, scenario.name, scenario)
    text = text_of(option.scenario)
    options.put(replace(option, as_read=as_read, as_taken_in=text, in_file=text))
    return notices


def mark_orphans(options: Options, in_the_files: set[str]) -> None:
    """One that is gone from its file stays, as one that is not saved."""
    for option in options.others:
        if option.as_read and option.as_read not in in_the_files and option.in_file == option.as_taken_in:
            options.put(replace(option, in_file=""))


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
