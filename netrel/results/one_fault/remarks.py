"""What there is to say about the course of a fault, beside its stages."""

from collections.abc import Iterator

import numpy as np

from netrel.engine.capacity.limits import LOW_VOLTAGE, NO_SOLUTION, OVERLOAD, OVERLOAD_TRIP, WITHIN_LIMITS, Limit
from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.network.settings.load_levels import heaviest_first, shares_of_time
from netrel.problems import count_of
from netrel.results.causes import name_causes, named
from netrel.results.one_fault.outcome import Outcome

_NEGLIGIBLE_SHARE = 1e-12
_MOST_LIMITS = 5
_LIMITS = {
    OVERLOAD: "The loading limit of {}",
    LOW_VOLTAGE: "A low voltage at {}",
    NO_SOLUTION: "A load flow without a solution, with supply over {},",
}


def on_any_fault(network: Network, outcome: Outcome) -> Iterator[str]:
    if not outcome.lost.any():
        yield "No node loses supply."
    if outcome.lost[network.grid.infeed_nodes].any():
        infeeds = named(network, "infeed", outcome.lost[network.grid.infeed_nodes])
        yield f"No breaker or fuse clears this fault, so the infeed {infeeds} trips."
    if (brief := np.isin(outcome.way, [way for way in outcome.ways_taken if outcome.is_momentary(way)])).any():
        yield f"The interruption of {_nodes(network, brief)} is momentary, and counts in none of F, D, P and NGE."


def on_other_courses(network: Network, outcome: Outcome) -> Iterator[str]:
    """Of a lasting fault."""
    events, rate = outcome.evaluation.outages.events, network.grid.element_rate[outcome.cause]
    if rate:
        refusals = (events.cause == outcome.cause) & (events.refused_switch != NONE)
        refused = events.rate[refusals].sum() / rate
        if refused:
            switches = named(network, "switches", events.refused_switch[refusals])
            yield f"In {_percent(refused)} of its faults a switch refuses to trip ({switches}), and more trips."
        if (moved := 1 - refused - events.rate[outcome.event] / rate) > _NEGLIGIBLE_SHARE:
            yield f"In {_percent(moved)} of its faults it goes otherwise, as something else is out for maintenance."
    if len(order := heaviest_first(levels := network.settings.capacity.levels_in_use)) > 1:
        yield (
            f"This is the heaviest load level: {_percent(levels[order[0]].load)} of the peak, for "
            f"{_percent(shares_of_time(levels)[order[0]])} of the year. At the others it may go otherwise."
        )


def on_limits(network: Network, outcome: Outcome, tripping: Limit, held_back: dict[Limit, list[int]]) -> Iterator[str]:
    """`tripping` is the first limit that widens the trip, and `held_back` gives the sections that wait for each."""
    if tripping.kind == OVERLOAD_TRIP:
        yield f"The trip overloads {_element(network, tripping)}, which trips too."
    elif tripping.kind != WITHIN_LIMITS:
        yield f"After the trip the load flow has no solution, so {_element(network, tripping)} trips too."
    section = outcome.evaluation.topology.sections.of_node
    waiting = [(limit, np.isin(section, sections) & outcome.lost) for limit, sections in held_back.items()]
    waiting = sorted((one for one in waiting if one[1].any()), key=lambda one: -network.grid.node_p_kw[one[1]].sum())
    for limit, nodes in waiting[:_MOST_LIMITS]:
        yield f"{_LIMITS[limit.kind].format(_element(network, limit))} keeps {_nodes(network, nodes)} waiting."
    if rest := [nodes for _, nodes in waiting[_MOST_LIMITS:]]:
        yield f"Other limits keep {_nodes(network, np.logical_or.reduce(rest))} waiting."
    if outcome.event in outcome.evaluation.effects.in_doubt:
        yield "There are too many ways to switch to be sure of the best. A better plan may restore more."


def _element(network: Network, limit: Limit) -> str:
    return f"'{name_causes(network, np.array([limit.element]))['cause'].iloc[0]}'"


def _nodes(network: Network, nodes: Flags) -> str:
    return f"{count_of(int(nodes.sum()), 'node')} ({named(network, 'nodes', nodes)})"


def _percent(share: float) -> str:
    return "under 0.01%" if share < 1e-4 else f"{100 * share:.3g}%"
