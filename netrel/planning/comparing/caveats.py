"""What makes a comparison say less than it seems to."""

from collections.abc import Iterator
from typing import Any

from netrel.network.network import Network
from netrel.network.settings.costs import Costs
from netrel.planning.costs import terms_notice
from netrel.problems import Notice, some_of


def about_own_settings(name: str, base: Network, changed: Network) -> Iterator[Notice]:
    method = _method(base)
    for what in [what for what, choice in _method(changed).items() if choice != method[what]]:
        yield Notice("warning", f"'{name}' {what}, and its change includes that. Use --set to give the base the same.")
    if changed.settings.worst_served != base.settings.worst_served:
        text = f"'{name}' has a [worst_served] of its own, so those figures are not set beside the base's."
        yield Notice("warning", f"{text} Use --set to give all the same.")
    if changed.settings.costs != base.settings.costs:
        text = f"'{name}' has prices of its own, so it gets no net present value, and the rank is not by money."
        yield Notice("warning", text)


def about_the_money(options: list[dict[str, Any]], costs: Costs) -> Iterator[Notice]:
    if all(option["npv"] is None for option in options):
        return
    if unvalued := [option["name"] for option in options if option["comparable"] and option["investment"] is None]:
        text = f"The rank leaves investments out, as there is none for {some_of(unvalued)}."
        yield Notice("warning", f"{text} Write investment = 0 in a scenario that is free.")
    yield terms_notice(costs)


def other_yardsticks(base: Network, changed: Network) -> list[str]:
    """Another year, or another meaning of an outage, changes the figures though nothing is built."""
    return [what for what, value in _yardsticks(changed).items() if value != _yardsticks(base)[what]]


def _yardsticks(network: Network) -> dict[str, object]:
    settings = network.settings
    return {
        "has a restoration.momentary_max_min of its own": settings.restoration.momentary_max_min,
        "has a data.year of its own": settings.data.year,
    }


def _method(network: Network) -> dict[str, object]:
    """The settings that choose how outages are worked out, by the words for changing them."""
    settings = network.settings
    restoration, is_checked = settings.restoration, settings.capacity.max_loading_percent is not None
    return {
        "turns staged restoration or the capacity check on or off": (restoration.staged, is_checked),
        "turns restoration.narrow_search on or off": restoration.narrow_search,
        **_yardsticks(network),
        "has capacity.levels of its own": settings.capacity.levels,
    }
