"""What any plan gains. Nothing here goes stale: a gain is kept under the very measures that it was worked out for.

A plan falls into packages, of measures whose footprints overlap. Each is tried as a whole, and their gains add up.
"""

import math
from collections.abc import Iterable, Sequence

from netrel.graph.array_types import Floats, Ints
from netrel.planning.suggest.candidates import NOTHING, Candidates, Plan
from netrel.planning.suggest.footprints import Footprint
from netrel.planning.suggest.search.outcomes import Outcome, Wanted
from netrel.planning.suggest.search.trials import Trials

# Of the total. Gains are rounded to this, so that the last digits do not decide between equals.
_RESOLUTION = 1e-9
_VIABLE = Outcome(0)


class Gains:
    def __init__(self, candidates: Candidates, trials: Trials, total: float) -> None:
        self.candidates, self.trials, self.resolution = candidates, trials, _RESOLUTION * total or _RESOLUTION
        self._known: dict[Plan, Outcome] = {NOTHING: _VIABLE}
        self._tried_together: set[Plan] = set()

    def packages(self, plan: Plan) -> list[Plan]:
        if len(plan) < 2 or self.trials.takes_whole:
            return [plan] if plan else []
        of_district: dict[int, tuple[Plan, Footprint]] = {}
        for number in sorted(plan):
            measures, districts = frozenset([number]), self.candidates.footprints[number]
            for others, theirs in {of_district[one] for one in districts if one in of_district}:
                measures, districts = measures | others, districts | theirs
            of_district |= dict.fromkeys(districts, (measures, districts))
        return sorted({measures for measures, _ in of_district.values()}, key=min)

    def of(self, plans: Sequence[Plan]) -> list[float]:
        """-inf for a plan that cannot be built or run."""
        parts = self._tried_in_parts(plans, Wanted.GAIN)
        return [sum(self._known.get(part, _VIABLE).gain for part in some) for some in parts]

    def are_viable(self, plans: Sequence[Plan]) -> list[bool]:
        """It takes a load flow, where a gain takes hundreds."""
        parts = self._tried_in_parts(plans, Wanted.VIABILITY)
        return [all(self._known.get(part, _VIABLE).gain > -math.inf for part in some) for some in parts]

    def overloads(self, plan: Plan) -> bool:
        """Whether that is all that is wrong with a plan."""
        outcomes = (self._known.get(part, _VIABLE) for part in self._tried_in_parts([plan], Wanted.GAIN)[0])
        failed = [outcome for outcome in outcomes if outcome.gain == -math.inf]
        return bool(failed) and all(outcome.overloads for outcome in failed)

    def by_element(self, numbers: Sequence[int]) -> list[tuple[Ints, Floats] | None]:
        """The gain of each of these measures alone, by where the failure is."""
        return [one.by_element for one in self._tried([frozenset([one]) for one in numbers], Wanted.GAIN_BY_ELEMENT)]

    def _tried_in_parts(self, plans: Sequence[Plan], wanted: Wanted) -> list[list[Plan]]:
        """By plan: its packages, and then those of them that shift load as one, which can only fail or add nothing.

        Moves that each fit may together overload a transformer.
        """
        parts = [self.packages(plan) for plan in plans]
        self._try((package for packages in parts for package in packages), wanted)
        if self.candidates.survey.evaluation.capacity:
            joint = []
            for packages in parts:
                if len(shifting := list(filter(self.candidates.shifts_load, packages))) > 1:
                    joint.append(NOTHING.union(*shifting))
                    packages.append(joint[-1])
            self._try((plan for plan in joint if plan not in self._tried_together), Wanted.VIABILITY)
            self._tried_together.update(joint)
        return parts

    def _try(self, packages: Iterable[Plan], wanted: Wanted) -> None:
        new = {one: self.candidates.is_consistent(one) for one in dict.fromkeys(packages) if one not in self._known}
        self._known |= {package: Outcome(-math.inf) for package, is_consistent in new.items() if not is_consistent}
        self._tried([package for package, is_consistent in new.items() if is_consistent], wanted)

    def _tried(self, packages: list[Plan], wanted: Wanted) -> list[Outcome]:
        tries = [(self.candidates.extent(package), self.candidates.changes(package)) for package in packages]
        outcomes = self.trials.outcomes(tries, wanted)
        for package, (gain, overloads, *_) in zip(packages, outcomes, strict=True):
            if gain == -math.inf:
                self._known[package] = Outcome(gain, overloads)
            elif wanted is not Wanted.VIABILITY:
                self._known[package] = Outcome(round(gain / self.resolution) * self.resolution)
        return outcomes
