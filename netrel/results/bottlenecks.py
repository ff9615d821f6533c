"""What each limit of capacity costs. Together they make up the difference from a run without the check."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netrel.engine.capacity.limits import LIMIT_KINDS
from netrel.engine.evaluation import evaluate
from netrel.engine.failures import cause_offsets
from netrel.engine.outages.layers import Events, Outages
from netrel.engine.state import Evaluation
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, any_by, distinct, largest_first, look_up, total_by
from netrel.network.network import Network
from netrel.network.settings.sections import Capacity
from netrel.results.causes import labels, name_causes
from netrel.results.weighting import Weighting

GENERATOR, GENERATOR_KIND = "emergency generator", "peak load"

_ROUNDING = 1e-9


def bottleneck_table(network: Network, evaluation: Evaluation, weighting: Weighting) -> pd.DataFrame:
    grid, limits = network.grid, evaluation.effects.shares
    settings = network.settings.model_copy(update={"capacity": Capacity()})
    weights = weighting.by_node / weighting.total, np.where(evaluation.topology.live_nodes, grid.node_p_kw, 0) / 60
    # Without the check the load only sizes the generator, so this grid tells that limit from the others.
    at_peak = replace(grid, node_p_kw=grid.node_peak_kw, node_q_kvar=grid.node_peak_kvar)
    limit, example = distinct(limits.kind, limits.element)
    costs = np.zeros((len(weights), len(example) + 1))
    if len(example):
        cause = evaluation.outages.events.cause[limits.event]
        among = any_by(cause, np.ones(len(cause), dtype=np.bool_), cause_offsets(grid).total)
        unlimited = evaluate(at_peak, settings, among).outages
        counterpart = _counterparts(evaluation.outages.events, limits.event, unlimited.events)
        for row, weight in enumerate(weights):
            costs[row, :-1] = total_by(
                limit, _extra(evaluation, unlimited, counterpart, weight, len(among)), len(example)
            )
    if evaluation.capacity and settings.restoration.emergency_max_kva and (grid.node_peak_kw != grid.node_p_kw).any():
        for sign, sized in ((1, at_peak), (-1, grid)):
            minutes = evaluate(sized, settings).outages.frequency_and_minutes()[1]
            costs[:, -1] += [sign * minutes @ weight for weight in weights]

    saidi_min, nge = costs
    order = largest_first(nge, saidi_min)
    order = order[(np.abs(nge) + np.abs(saidi_min))[order] > _ROUNDING]
    names = [*name_causes(network, limits.element[example])["cause"], GENERATOR]
    kind = np.append(limits.kind[example], len(LIMIT_KINDS))
    return pd.DataFrame(
        {
            "bottleneck": labels(names, order),
            "kind": labels((*LIMIT_KINDS, GENERATOR_KIND), kind[order]),
            "saidi_min": saidi_min[order],
            "nge_kwh_per_year": nge[order],
        }
    )


def _extra(evaluation: Evaluation, unlimited: Outages, counterpart: Ints, weight: Floats, cause_count: int) -> Floats:
    """For each row of the limits' shares: its part of what the event adds.

    A limit also changes which states of maintenance a failure moves to. What that adds to a cause goes to its limits.
    """
    limits, events = evaluation.effects.shares, evaluation.outages.events
    minutes, unlimited_minutes = evaluation.outages.weighted_minutes(weight), unlimited.weighted_minutes(weight)
    cause, rate = events.cause[limits.event], events.rate[limits.event] * limits.share
    extra = rate * (minutes[limits.event] - look_up(unlimited_minutes, counterpart, 0))
    rest = total_by(events.cause, events.rate * minutes, cause_count) - total_by(cause, extra, cause_count)
    rest -= total_by(unlimited.events.cause, unlimited.events.rate * unlimited_minutes, cause_count)
    part = rate + 1e-30  # a limit that binds only in a state that nothing moves to has no rate
    return extra + rest[cause] * part / total_by(cause, part, cause_count)[cause]


def _counterparts(events: Events, wanted: Ints, others: Events) -> Ints:
    """The same events among `others`. Where maintenance makes no difference there, those of the normal state."""
    cause, refused = events.cause[wanted], events.refused_switch[wanted]
    number, example = distinct(
        np.concatenate([others.cause, cause, cause]),
        np.concatenate([others.refused_switch, refused, refused]),
        np.concatenate([others.maintained, events.maintained[wanted], np.full_like(cause, NONE)]),
    )
    known = np.full(len(example), NONE)
    known[number[: len(others.cause)]] = np.arange(len(others.cause))
    same, normal = np.split(known[number[len(others.cause) :]], 2)
    return np.where(same != NONE, same, normal)
