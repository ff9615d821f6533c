"""Why one node has the figures it has."""

from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from netrel.engine.evaluation import WholeEvaluation
from netrel.engine.restoration.ways import PHASE_OF_WAY, WAY_NAMES, Way
from netrel.engine.timing import Steps
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.problems import InputError, Notice, Problem, some_of
from netrel.results.causes import labels, name_causes
from netrel.results.result import Result, analyse
from netrel.results.switching import switching_columns

_MOST_IDS_TO_COMPARE = 20_000


@dataclass(frozen=True, eq=False)
class Explanation:
    """What `explain` gives.

    Attributes
    ----------
    node, feeder : str
        The node's id, and the name of its feeder.
    supplied : bool
        False for a node that is never supplied, whose indices are NaN.
    f_per_year, d_min, p_min_per_year, nge_kwh_per_year : float
        F, D, P and NGE.
    causes : DataFrame
        A row for every event that interrupts the node, with its steps and its switching, the largest P first.
    notices : tuple of Notice
        What looks wrong, and what was assumed.

    Examples
    --------
    >>> import netrel
    >>> explanation = netrel.explain(netrel.read("networks/two_feeders"), "A6")
    >>> round(explanation.d_min, 1)
    77.5
    """

    node: str
    supplied: bool
    feeder: str
    f_per_year: float
    d_min: float
    p_min_per_year: float
    nge_kwh_per_year: float
    causes: pd.DataFrame
    notices: tuple[Notice, ...]


def explain(study: Network | Result, node: str) -> Explanation:
    """List the causes of a node's outages, with what trips, opens and closes, and the minutes of steps A to E.

    Parameters
    ----------
    study : Network or Result
        A result spares the analysis, when explaining many nodes.
    node : str
        The node's id.

    Returns
    -------
    Explanation
        The node's indices, and a row for each event.

    Examples
    --------
    >>> import netrel
    >>> causes = netrel.explain(netrel.read("networks/two_feeders"), "A6").causes.set_index("cause")
    >>> causes.loc["cable A2", "switches_opened"]
    ('cable A2@A1', 'cable A2@A2')
    """
    network = study.network if isinstance(study, Result) else study
    position = node_position(network, str(node))
    result = study if isinstance(study, Result) else analyse(network)
    row = result.nodes.iloc[position]
    indices = (float(row[name]) for name in ("f_per_year", "d_min", "p_min_per_year", "nge_kwh_per_year"))
    f_per_year, d_min, p_min_per_year, nge = indices
    causes, notices = _causes(network, result.workings.evaluation, position)
    return Explanation(
        row["node"],
        bool(row["supplied"]),
        row["feeder"],
        f_per_year,
        d_min,
        p_min_per_year,
        nge,
        causes,
        (*result.notices, *notices),
    )


def node_position(network: Network, node: str) -> int:
    ids = network.ids("nodes")
    found = np.flatnonzero((ids == node).to_numpy())
    if len(found):
        return int(found[0])
    same = (ids.str.lower() == node.lower()) | (network.column("nodes", "name").str.lower() == (node.lower() or None))
    near = ids[same].tolist() or get_close_matches(node, ids.iloc[:_MOST_IDS_TO_COMPARE].tolist())
    remedy = f"Did you mean {some_of(near)}?" if near else f"Give the id of a node, such as {some_of(ids.array, 3)}."
    raise InputError([Problem(f"There is no node '{node}'.", remedy)])


def _causes(network: Network, evaluation: WholeEvaluation, node: int) -> tuple[pd.DataFrame, tuple[Notice, ...]]:
    outages = evaluation.outages
    events = outages.events
    event, ways = outages.events_losing(node)
    circumstances = events.circumstances[event]
    way = outages.timing.quickest_of_each(ways, circumstances)[1]
    steps = np.zeros((len(Steps._fields), len(event)))
    for taken in np.unique(way).tolist():
        steps[:, way == taken] = np.array(outages.timing.steps(Way(taken)))[:, circumstances[way == taken]]

    rate, minutes = events.rate[event], steps.sum(axis=0)
    refused, maintained = events.refused_switch[event], events.maintained[event]
    refusing = network.ids("switches").take(refused[refused != NONE]).tolist()
    table = pd.DataFrame(
        {
            **name_causes(network, events.cause[event]),
            "refused_switch": labels(refusing, np.where(refused == NONE, NONE, np.cumsum(refused != NONE) - 1)),
            "in_maintenance": name_causes(network, np.maximum(maintained, 0))["cause"].where(maintained != NONE, ""),
            "f_per_year": rate,
            "d_min": minutes,
            "p_min_per_year": rate * minutes,
            "share": rate * minutes / ((rate * minutes).sum() or np.nan),
            "phase": PHASE_OF_WAY[way],
            "way": [WAY_NAMES[Way(taken)] for taken in way.tolist()],
            **dict(zip(Steps._fields, steps, strict=True)),
            "tripped_switches": pd.Series(_tripped_switches(network, evaluation, events.trip[event]), dtype=object),
        }
    )
    order = ["p_min_per_year", "f_per_year", "cause", "refused_switch", "in_maintenance"]
    table = table.sort_values(order, ascending=[False, False, True, True, True])
    rows = table.index.to_numpy()
    columns, notices = switching_columns(network, evaluation, node, event[rows], way[rows])
    return table.reset_index(drop=True).assign(**columns), notices


def _tripped_switches(network: Network, evaluation: WholeEvaluation, trip: Ints) -> list[tuple[str, ...]]:
    feeding, ids = evaluation.feeding, network.ids("switches").array
    trips, number = np.unique(trip, return_inverse=True)
    ends = zip(*(np.searchsorted(feeding.trip, trips, side).tolist() for side in ("left", "right")), strict=True)
    switches = [tuple(sorted(ids[switch] for switch in feeding.switch[start:stop].tolist())) for start, stop in ends]
    return [switches[one] for one in number.tolist()]
