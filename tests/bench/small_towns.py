"""How near the search comes to the best of all plans of up to four, on random small towns.

The search runs with its proofs switched off, and the best comes from trying every plan.
"""

from itertools import count, islice
from unittest.mock import patch

import netrel
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.search import planner, trials
from netrel.planning.suggest.search.exact import every_plan
from tests.planning.exhaustive import MEASURE_PRICES, varied_town

TOWNS = 20
MIXED = "mixed, under a budget"
# Feeders, and stations on each. The number of plans grows with the fourth power of the candidates.
_SIZES = {"open_point": (6, 3), "tie": (2, 3), "reinforce": (4, 4), "replace": (4, 4), MIXED: (2, 3)}


def shares_of_the_best(kind):
    """For towns where anything gains: the share of the best value, on the whole grid and on excerpts, and the seed."""
    return list(islice(filter(None, (_shares(kind, seed) for seed in count())), TOWNS))


def _shares(kind, seed):
    """The seed's lowest bits choose remote feeder breakers, capacity and prices per kW."""
    is_mixed = kind == MIXED
    costs = {"costs": {"measures": MEASURE_PRICES}} if is_mixed else {}
    capacity = bool(seed & 2) or kind == "reinforce"
    town = varied_town(seed, *_SIZES.get(kind, (3, 3)), bool(seed & 1), capacity, bool(seed & 4), **costs)
    asked = (list(KINDS), 4, 9000 + 250 * seed) if is_mixed else (kind, 4, None)

    with (
        patch.object(every_plan, "WORK_FOR_EVERY_PLAN", 1e12),
        patch.object(planner.additive, "adds_up", lambda _: False),
    ):
        best = _value(town, *asked)
    if best <= 0:
        return None
    with patch.object(every_plan, "WORK_FOR_EVERY_PLAN", 0):
        on_whole = _value(town, *asked)
        with patch.object(trials, "MOST_ELEMENTS_TAKEN_WHOLE", 0):
            return on_whole / best, _value(town, *asked) / best, seed


def _value(town, measure, most, budget):
    summary = netrel.suggest(town, measure, most, budget=budget).summary
    by, steps = summary["ranked_by"], summary["steps"]
    return (
        sum(step["npv"] for step in steps) if by == "npv" else summary["base"][by] - [summary["base"], *steps][-1][by]
    )
