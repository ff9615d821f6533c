"""What each limit of capacity costs."""

import numpy as np
import pandas as pd

from netrel.engine.capacity.limits import LIMIT_KINDS
from netrel.engine.evaluation import evaluate
from netrel.engine.failures import cause_offsets
from netrel.engine.outages import Events
from netrel.engine.state import Evaluation
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, distinct, largest_first, look_up, total_by
from netrel.network.network import Network
from netrel.network.settings.sections import Capacity
from netrel.results.causes import labels, name_causes
from netrel.results.weighting import Weighting

_ROUNDING = 1e-9


def bottleneck_table(network: Network, evaluation: Evaluation, weighting: Weighting) -> pd.DataFrame:
    limits, outages = evaluation.limits, evaluation.outages
    limit, example = distinct(limits.kind, limits.element)
    saidi_min, nge = np.zeros((2, len(example)))
    if len(example):
        among = np.isin(np.arange(cause_offsets(network.grid).total), outages.events.cause[limits.event])
        unlimited = evaluate(network.grid, network.settings.model_copy(update={"capacity": Capacity()}), among).outages
        counterpart = _counterparts(outages.events, limits.event, unlimited.events)
        rate = outages.events.rate[limits.event] * limits.share

        def extra(weight: Floats) -> Floats:
            minutes = outages.weighted_minutes(weight)[limits.event] - look_up(
                unlimited.weighted_minutes(weight), counterpart, 0
            )
            return total_by(limit, rate * minutes, len(example))

        saidi_min = extra(weighting.by_node / weighting.total)
        nge = extra(np.where(evaluation.topology.live_nodes, network.grid.node_p_kw, 0) / 60)
    order = largest_first(nge, saidi_min)
    order = order[(np.abs(nge) + np.abs(saidi_min))[order] > _ROUNDING]
    return pd.DataFrame(
        {
            "bottleneck": name_causes(network, limits.element[example[order]])["cause"],
            "kind": labels(LIMIT_KINDS, limits.kind[example[order]]),
            "saidi_min": saidi_min[order],
            "nge_kwh_per_year": nge[order],
        }
    )


def _counterparts(events: Events, wanted: Ints, others: Events) -> Ints:
    """The same events among `others`. Where maintenance makes no difference there, those of the normal state."""
    known = pd.MultiIndex.from_arrays([others.cause, others.refused_switch, others.maintained])
    cause, refused = events.cause[wanted], events.refused_switch[wanted]
    same, normal = (
        known.get_indexer(pd.MultiIndex.from_arrays([cause, refused, maintained]))
        for maintained in (events.maintained[wanted], np.full_like(cause, NONE))
    )
    return np.where(same != NONE, same, normal)
