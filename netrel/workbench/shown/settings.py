"""The settings that can be changed on the page."""

from typing import Any

from netrel.network.network import Network
from netrel.network.settings.sections import Times, flattened
from netrel.workbench.state.option import Option
from netrel.workbench.state.workbench import Workbench

_STEPS = {
    "A signalling": "signal",
    "B crew": "crew",
    "C locating": "locate",
    "D isolating": "isolate",
    "E switching in": "switch_in",
    "E switching over": "switch_over",
    "E generator": "emergency",
}
_OTHERS = (
    "restoration.locate",
    "restoration.locate_per_station_min",
    "restoration.staged",
    "restoration.narrow_search",
    "capacity.max_loading_percent",
    "data.year",
)


def settings_data(workbench: Workbench, option: Option) -> dict[str, Any]:
    """In layers: those of the files, over them those for all, and over those the option's own."""
    times = [
        [
            label,
            *(
                f"restoration.{key}" if key in Times.model_fields else None
                for key in (f"{step}_min", f"{step}_remote_min")
            ),
        ]
        for label, step in _STEPS.items()
    ]
    network = workbench.network_as_read
    return {
        "times": times,
        "inFiles": _of_network(network, [*_OTHERS, *(key for _, *keys in times for key in keys if key)]),
        "forAll": workbench.settings_for_all,
        "own": {} if option.is_base else dict(flattened(option.scenario.settings)),
        "areasWithOwnTimes": list(network.settings.restoration.areas),
    }


def _of_network(network: Network, keys: list[str]) -> dict[str, object]:
    values = dict(flattened(network.settings.as_dict()))
    return {key: values.get(key) for key in keys}
