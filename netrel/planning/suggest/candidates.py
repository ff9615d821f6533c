"""Every measure that the grid and the planner allow, by number, with its price and its footprint."""

from collections.abc import Iterable

from netrel.graph.arrays import NONE
from netrel.planning.suggest.bundles import automation_bundles
from netrel.planning.suggest.changes import Changes, NewBranch, merged
from netrel.planning.suggest.footprints import Footprint
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.measures import Bundle, Measure, Site
from netrel.planning.suggest.no_go import barred_branches
from netrel.planning.suggest.prices import has_price, price_key, price_of
from netrel.planning.suggest.survey import Survey
from netrel.problems import InputError, Notice, count_of, some_of

Plan = frozenset[int]  # of the numbers of its measures
NOTHING: Plan = frozenset()


class Candidates:
    """`options` are what a plan may grow by: each measure alone, and the bundles. Like ones are next to each other.

    With `as_one`, the whole grid is one district. A measure without a price counts as free.
    """

    def __init__(self, survey: Survey, as_one: bool) -> None:
        self.survey, self._as_one = survey, as_one
        self.measures: list[Measure] = []
        self.prices: list[float] = []
        self.footprints: list[Footprint] = []
        self._extents: list[Footprint] = []
        self._number: dict[Measure, int] = {}
        self._follow_ups: dict[int, list[int]] = {}
        self._beside: dict[int, list[int]] = {}
        self._at_site: dict[tuple[str, Site], int] = {}
        self._with_ties: dict[Footprint, Footprint] = {}

        found = [one for kind in survey.kinds for one in self._of_kind(kind)]
        measures = self._allowed([one for one in found if isinstance(one, Measure)])
        rank = survey.topology.node_tree.position.tolist()
        for measure in sorted(measures, key=lambda one: (one.kind, rank[one.site.station], *_settling(one))):
            self._add(measure)
        self.standing_alone = len(self.measures)  # the others are added as they are asked for
        bundles = [*(one for one in found if not isinstance(one, Measure)), *automation_bundles(survey, self.measures)]
        self.options = self._in_order([*((one,) for one in self.measures), *bundles])

    def follow_ups(self, number: int) -> list[int]:
        if number not in self._follow_ups:
            survey, builder = self.survey, self.measures[number]
            found = (one for kind in survey.kinds for one in KINDS[kind].follow_ups(survey, builder))
            self._follow_ups[number] = [self._add(one) for one in found if not survey.exclusions.rules_out(one)]
        return self._follow_ups[number]

    def beside(self, numbers: Iterable[int]) -> dict[int, list[int]]:
        """For each of these: like measures nearby, which are added if they were not found at first."""
        wanted = sorted(set(numbers))
        for kind in self.survey.kinds:
            new = [self.measures[one] for one in wanted if one not in self._beside and self.measures[one].kind == kind]
            self._beside |= {self._number[one]: [] for one in new}
            for measure, near in KINDS[kind].beside(self.survey, new) if new else ():
                if self._is_priced(near):
                    number = self._at_site.get((kind, near.site))
                    self._beside[self._number[measure]].append(self._add(near) if number is None else number)
        return {number: self._beside[number] for number in wanted}

    def changes(self, plan: Iterable[int]) -> Changes:
        """A follow-up has a higher number than what it needs, so it comes after it."""
        return merged(self.measures[number].changes for number in sorted(plan))

    def price(self, plan: Iterable[int]) -> float:
        return sum(self.prices[number] for number in plan)

    def footprint(self, plan: Iterable[int]) -> Footprint:
        return frozenset().union(*(self.footprints[number] for number in plan))

    def extent(self, plan: Iterable[int]) -> Footprint:
        """Its footprint, and any substation that it reaches into."""
        return frozenset().union(*(self._extents[number] for number in plan))

    def shifts_load(self, plan: Plan) -> bool:
        return any(KINDS[self.measures[number].kind].shifts_load for number in plan)

    def is_consistent(self, plan: Plan) -> bool:
        measures = [self.measures[number] for number in plan]
        claims = [claim for one in measures for claim in one.claims]
        has_its_parts = all(one.needs is None or self._number[one.needs] in plan for one in measures)
        return has_its_parts and len(set(claims)) == len(claims)

    def without(self, plan: Plan, numbers: Iterable[int]) -> Plan:
        """What needs these goes too."""
        gone = {self.measures[number] for number in numbers}
        return frozenset(one for one in plan if gone.isdisjoint((self.measures[one], self.measures[one].needs)))

    def _of_kind(self, kind: str) -> list[Measure | Bundle]:
        try:
            return list(KINDS[kind].find(self.survey))
        except InputError as error:
            problem = error.problems[0]
            text = f"The measure {kind} is not tried, as its new part lacks data. {problem.message} {problem.remedy}"
            self.survey.notices.append(Notice("warning", text))
            return []

    def _allowed(self, measures: list[Measure]) -> list[Measure]:
        survey, prices = self.survey, self.survey.settings.costs.measures
        measures = [one for one in measures if not survey.exclusions.rules_out(one)]
        relaid = {one: one.site.branch for one in measures if one.cable_km and isinstance(one.site.branch, int)}
        dropped: set[Measure] = set()
        if relaid and survey.no_go is not None:
            is_barred = barred_branches(survey.network, survey.no_go)
            dropped = {one for one, branch in relaid.items() if is_barred[branch]}
            count = len({relaid[one] for one in dropped})
            survey.note(f"The areas to avoid rule out laying {count_of(count, 'cable')} anew.")
        if prices.per_km_by_type:
            unpriced = [one for one in measures if not self._is_priced(one)]
            for kind in dict.fromkeys(one.kind for one in unpriced):
                types = sorted({one.cable_type or "(no type)" for one in unpriced if one.kind == kind})
                text = f"The measure {kind} is not tried with {some_of(types)}, for lack of a price per km."
                survey.notices.append(Notice("warning", f"{text} Set {price_key(kind)}."))
            dropped.update(unpriced)
        return [one for one in measures if one not in dropped]

    def _is_priced(self, measure: Measure) -> bool:
        """False only where others of its kind are."""
        prices = self.survey.settings.costs.measures
        return price_of(prices, measure) is not None or not has_price(prices, measure.kind)

    def _add(self, measure: Measure) -> int:
        survey = self.survey
        self._number[measure] = self._at_site[measure.kind, measure.site] = len(self.measures)
        self.measures.append(measure)
        self.prices.append(price_of(survey.settings.costs.measures, measure) or 0)
        footprint = frozenset([0]) if self._as_one else survey.footprints.of(measure.changes)
        # Where capacity is checked, a feeder's restoration also depends on the feeders that it is tied to.
        if survey.evaluation.capacity and not self._as_one:
            if footprint not in self._with_ties:
                self._with_ties[footprint] = survey.footprints.tied_to(footprint)
            footprint = self._with_ties[footprint]
        self.footprints.append(footprint)
        self._extents.append(footprint if self._as_one else footprint | survey.footprints.touched(measure.changes))
        return self._number[measure]

    def _in_order(self, bundles: list[Bundle]) -> list[Plan]:
        """By the kind of the last measure, the others that go with it, its footprint, and its place along the grid."""
        keys = {}
        for bundle in bundles:
            if all(one in self._number for one in bundle):
                *others, last = dict.fromkeys(self._number[one] for one in bundle)
                measure, option = self.measures[last], frozenset([*others, last])
                if option not in keys and (not others or self.is_consistent(option)):
                    keys[option] = measure.kind, others, sorted(self.footprints[last]), last
        return sorted(keys, key=keys.__getitem__)


def _settling(measure: Measure) -> tuple[float, int, int]:
    """So that the order of a table's rows does not decide between equals."""
    branch = measure.site.branch
    return measure.cable_km, NONE if isinstance(branch, NewBranch) else branch, measure.site.other_station
