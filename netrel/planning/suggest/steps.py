"""The figures after each step of a plan, each from an analysis of the whole grid, and who gains by it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netrel.engine.failures import cause_offsets
from netrel.graph.array_types import Floats
from netrel.graph.arrays import NONE
from netrel.planning.comparing.changes import noticeably_higher
from netrel.planning.costs import appraise
from netrel.planning.pricing.charges import COST, Prices, yearly_costs
from netrel.planning.suggest.changes import NewBranch, Row, merged, part_ids
from netrel.planning.suggest.measures import Measure
from netrel.planning.suggest.prices import price_of
from netrel.planning.suggest.search.objective import nodes_that_count
from netrel.planning.suggest.survey import Survey
from netrel.planning.suggest.wording import Wording
from netrel.problems import count_of, some_of
from netrel.results.causes import share_out
from netrel.results.result import Result
from netrel.results.worst_served import worst_served

_FEEDERS_NAMED = 3


def summary_of(result: Result, prices: Prices | None) -> dict[str, Any]:
    return result.summary | yearly_costs(prices, result.workings.outages)


class StepFigures:
    """Add the steps in order. A result may be of a changed grid, while its network is the one that was surveyed."""

    def __init__(self, survey: Survey, prices: Prices | None, measures: Sequence[Measure]) -> None:
        self._survey, self._prices, self._wording = survey, prices, Wording(survey.network)
        self._ids = part_ids(survey.network, merged(one.changes for one in measures))
        self.base = summary_of(survey.result, prices)
        self.steps: list[dict[str, Any]] = []
        self._p_min, self._built = survey.result.workings.p_min_per_year, list[Measure]()
        self._nodes = survey.result.nodes[["node", "name", "feeder"]].astype(str).to_numpy()

    def add(self, measure: Measure, result: Result) -> None:
        self._built.append(measure)
        is_own = result.network is not self._survey.network
        before = self.steps[-1] if self.steps else self.base
        after = summary_of(result, self._prices) if is_own else self._summary_of_changed(result)
        kwh, costs = before["nge_kwh_per_year"] - after["nge_kwh_per_year"], self._survey.settings.costs
        saved = before[COST] - after[COST] if self._prices else None
        step = {"step": len(self._built), "name": measure.in_words(self._wording), "measure": measure.kind}
        step |= {"nge_gain_kwh_per_year": kwh, "saidi_gain_min": before["saidi_min"] - after["saidi_min"]}
        step |= after | appraise(costs, kwh, saved, price_of(costs.measures, measure))
        p_min = result.workings.p_min_per_year
        self.steps.append(step | self._site(measure) | self._who_gains(self._p_min - p_min))
        self._p_min = p_min

    def _summary_of_changed(self, result: Result) -> dict[str, Any]:
        """Without a network of its own it has no checks, so its notices are those on the model."""
        survey, workings = self._survey, result.workings
        figures = {"worst_served": worst_served(workings, survey.settings)}
        notices = {"notices": [str(one) for one in survey.result.checks.about_the_model]}
        costs = yearly_costs(self._prices, workings.outages)
        return self.base | result.indices | figures | self._assumed_shares(result) | notices | costs

    def _assumed_shares(self, result: Result) -> dict[str, float]:
        """The data of a new part, or of one with a new type, are not assumed."""
        survey, workings = self._survey, result.workings
        if not survey.result.workings.is_assumed.any():
            return {}
        is_assumed, old, new = (
            survey.result.workings.is_assumed.copy(),
            *map(cause_offsets, (survey.grid, workings.topology.grid)),
        )
        for part, data in merged(one.changes for one in self._built).items():
            if isinstance(part, Row) and "type" in data.cells:
                is_assumed[getattr(old, part.table) + part.position] = False
        added = np.diff(new) - np.diff(old)
        is_assumed = np.insert(is_assumed, np.repeat(old[1:], added), False)
        live, weight = workings.topology.live_nodes, workings.weighting.by_node
        shares = share_out(survey.network, workings.outages, live, weight, False, new.total).due_to(is_assumed)
        return dict(zip(("assumed_share_of_saidi", "assumed_share_of_nge"), shares, strict=True))

    def _site(self, measure: Measure) -> dict[str, str]:
        """The feeder is the one that the work is for: at a substation, that of the cable."""
        survey, (station, branch, other_station) = self._survey, measure.site
        node_id, name, feeder = self._nodes[station]
        feeders, branch_id = survey.result.workings.feeders, ""
        if isinstance(branch, NewBranch):
            branch_id = self._ids[branch]
        elif branch != NONE:
            branch_id = str(survey.network.ids("branches").iloc[branch])
            if feeders.of_element[station] <= 0:
                feeder = feeders.names[max(feeders.of_element[survey.grid.node_count + branch], 0)]
        return {
            "station": node_id,
            "station_name": name,
            "feeder": feeder,
            "branch": branch_id,
            "other_station": "" if other_station == NONE else self._nodes[other_station][0],
        }

    def _who_gains(self, saved_min: Floats) -> dict[str, Any]:
        grid, saved_min = self._survey.grid, np.where(nodes_that_count(self._survey.result), saved_min, 0)
        texts, figures = [], {}
        for key, verb, change in (("customers_gaining", "gain", saved_min), ("customers_losing", "lose", -saved_min)):
            nodes = noticeably_higher(change)
            figures[key] = customers = float(grid.node_customers[nodes].sum())
            if len(nodes):
                who = count_of(len(nodes), "station") + (
                    f" ({count_of(round(customers), 'customer')})" if customers else ""
                )
                where = some_of(list(dict.fromkeys(self._nodes[nodes, 2])), _FEEDERS_NAMED)
                texts.append(
                    f"{who} on {where} {verb}{'s' if len(nodes) == 1 else ' up to'} {change[nodes[0]]:.3g} min a year"
                )
        return figures | {"who_gains": "; ".join(texts) or "No station's P changes"}
