"""What any plan gains. Nothing here goes stale: a gain is kept under the very measures that it was worked out for.

A plan falls into packages, of measures whose footprints overlap. Each is tried as a whole, and their gains add up.
"""

import math
from collections.abc import Iterable, Sequence

from netrel.graph.array_types import Floats, Ints
from netrel.planning.suggest.candidates import NOTHING, Candidates, Plan
from netrel.planning.suggest.footprints import Footprint
from netrel.planning.suggest.search.trials import Outcome, Trials

# Of the total. Gains are rounded to this, so that the last digits do not decide between equals.
_RESOLUTION = 1e-9


class Gains:
    def __init__(self, candidates: Candidates, trials: Trials, total: float) -> None:
        self.candidates, self.trials, self.resolution = candidates, trials, _RESOLUTION * total or _RESOLUTION
        self._known: dict[Plan, Outcome] = {NOTHING: Outcome(0, False)}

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

    def of(self, plans: Sequence[Plan], may_overload: bool = False) -> list[float]:
        """-inf for a plan that cannot be built or run."""
        parts = [self.packages(plan) for plan in plans]
        self._try(package for packages in parts for package in packages)

        def gain(package: Plan) -> float:
            outcome = self._known[package]
            return -math.inf if outcome.overloads and not may_overload else outcome.gain

        return [sum(map(gain, packages)) for packages in parts]

    def by_element(self, numbers: Sequence[int]) -> list[tuple[Ints, Floats] | None]:
        """The gain of each of these measures alone, by where the failure is."""
        return [one.by_element for one in self._tried([frozenset([number]) for number in numbers], by_element=True)]

    def _try(self, packages: Iterable[Plan]) -> None:
        new = [package for package in dict.fromkeys(packages) if package not in self._known]
        self._known |= dict.fromkeys(new, Outcome(-math.inf, False))
        self._tried([package for package in new if self.candidates.is_consistent(package)])

    def _tried(self, packages: list[Plan], by_element: bool = False) -> list[Outcome]:
        tries = [(self.candidates.footprint(package), self.candidates.changes(package)) for package in packages]
        outcomes = self.trials.outcomes(tries, by_element)
        for package, (gain, overloads, _) in zip(packages, outcomes, strict=True):
            rounded = round(gain / self.resolution) * self.resolution if math.isfinite(gain) else gain
            self._known[package] = Outcome(rounded, overloads)
        return outcomes
