"""What each option would add to a package, or to the grid as it is.

Where a district has more options than the work allows, only every so many along the grid are tried, and then those
around the best, in halving steps.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Floats, Ints
from netrel.planning.suggest.candidates import NOTHING, Plan
from netrel.planning.suggest.search.gains import Gains
from netrel.planning.suggest.search.goal import Goal

WORK_FOR_A_DISTRICT = 14_000
_LEAST_WORK_FOR_ALL = 200_000  # a grid of few districts has more for each
_USUAL_EXCERPT, _MOST_SCALE = 80, 4
_WIDE_FOOTPRINT = 6  # districts. Work in a substation is like no other, so no sample may stand in for it
_LEAST_SAMPLE = 6
_PEAKS = 2
_STEP_TRIED_IN_FULL = 3


class Additions(NamedTuple):
    """Only those that gain."""

    options: list[Plan]
    gain: Floats
    measures: Ints
    price: Floats


@dataclass
class _Row:
    """Options of one kind for one package, in their order along the grid."""

    package: Plan
    options: list[Plan]
    step: int = 1
    gain: dict[int, float] = field(default_factory=dict)  # by the place of each that was tried


class Offers:
    def __init__(self, gains: Gains, widest: Goal, effort: float) -> None:
        """Options that `widest` does not allow are never tried."""
        self._gains, self._candidates, self._widest = gains, gains.candidates, widest
        self._in_district: dict[int, list[int]] = defaultdict(list)
        self._first_in: dict[int, list[Plan]] = defaultdict(list)
        candidates = self._candidates
        self._options = [one for one in candidates.options if widest.allows(len(one), candidates.price(one))]
        for number, option in enumerate(self._options):
            footprint = candidates.footprint(option)
            self._first_in[min(footprint)].append(option)
            for district in footprint:
                self._in_district[district].append(number)
        some = self._options[:: len(self._options) // 20 + 1]
        usual_size = np.median([gains.trials.size_of(candidates.footprint(option)) for option in some] or [0])
        self.scale = float(np.clip(usual_size / _USUAL_EXCERPT, 1, _MOST_SCALE))  # long feeders get more work
        work = max(WORK_FOR_A_DISTRICT, self.scale * _LEAST_WORK_FOR_ALL / max(len(self._first_in), 1)) * effort
        self._work = math.inf if gains.trials.takes_whole else work
        self._known: dict[Plan, Additions] = {}
        self._sampled: set[Plan] = set()

    def look_closer(self, factor: float) -> None:
        """From now on, try so many times more of the options."""
        self._work *= factor
        while self._sampled:
            del self._known[self._sampled.pop()]

    def to(self, packages: Iterable[Plan]) -> dict[Plan, Additions]:
        wanted = list(dict.fromkeys(packages))
        rows = {package: self._rows(package) for package in wanted if package not in self._known}
        self._sampled |= {package for package, some in rows.items() if any(row.step > 1 for row in some)}
        self._explore([row for some in rows.values() for row in some])
        for package, some in rows.items():
            (before,) = self._gains.of([package])
            added = [
                (row.options[at] - package, gain - before) for row in some for at, gain in sorted(row.gain.items())
            ]
            added = [(option, gain) for option, gain in dict(added).items() if gain > self._gains.resolution / 2]
            options = [option for option, _ in added]
            columns = [gain for _, gain in added], list(map(len, options)), list(map(self._candidates.price, options))
            self._known[package] = Additions(options, *map(np.array, columns))
        return {package: self._known[package] for package in wanted}

    def _rows(self, package: Plan) -> list[_Row]:
        candidates = self._candidates
        if package == NOTHING:
            return [row for options in self._first_in.values() for row in self._by_kind(package, options)]
        numbers = sorted(
            {number for district in candidates.footprint(package) for number in self._in_district[district]}
        )
        options = [self._options[number] for number in numbers]
        options += [frozenset([later]) for number in sorted(package) for later in candidates.follow_ups(number)]
        count, price = len(package), candidates.price(package)
        fitting = [
            option
            for option in options
            if (new := option - package) and self._widest.allows(count + len(new), price + candidates.price(new))
        ]
        return self._by_kind(package, fitting)

    def _by_kind(self, package: Plan, options: Sequence[Plan]) -> list[_Row]:
        candidates, by_kind = self._candidates, defaultdict(list)
        if candidates.survey.evaluation.capacity:  # most moves overload, and a sample must not be spent on those
            moves = [option for option in options if candidates.shifts_load(option)]
            is_viable = dict(zip(moves, self._gains.are_viable([package | move for move in moves]), strict=True))
            options = [option for option in options if is_viable.get(option, True)]
        for option in options:
            last, is_wide = candidates.measures[max(option)], len(candidates.footprint(option)) > _WIDE_FOOTPRINT
            by_kind[last.kind, len(option) > 1, last.needs is None, is_wide].append(option)
        work_of = self._gains.trials.work_of
        work = sum(len(some) * work_of(candidates.extent(package | some[len(some) // 2])) for some in by_kind.values())
        step = math.ceil(work / self._work)
        return [_Row(package, some, max(min(step, len(some) // _LEAST_SAMPLE), 1)) for some in by_kind.values()]

    def _explore(self, rows: list[_Row]) -> None:
        wanted = [(row, at) for row in rows for at in range(row.step // 2, len(row.options), row.step)]
        while wanted:
            gains = self._gains.of([row.package | row.options[at] for row, at in wanted])
            for (row, at), gain in zip(wanted, gains, strict=True):
                row.gain[at] = gain
            wanted = [(row, at) for row in rows for at in self._around_the_best(row)]

    def _around_the_best(self, row: _Row) -> list[int]:
        while row.step > 1:
            is_last = row.step <= _STEP_TRIED_IN_FULL
            reach = range(1 - row.step, row.step) if is_last else (-(row.step // 2), row.step // 2)
            row.step = 1 if is_last else math.ceil(row.step / 2)
            near = {peak + shift for peak in self._peaks(row) for shift in reach}
            if places := sorted(at for at in near - row.gain.keys() if 0 <= at < len(row.options)):
                return places
        return []

    def _peaks(self, row: _Row) -> list[int]:
        """By gain, and where prices differ also by gain for the money."""
        (before,) = self._gains.of([row.package])
        gaining = {at: gain - before for at, gain in row.gain.items() if gain > before}
        price = {at: self._candidates.price(row.options[at] - row.package) + 1 for at in gaining}
        by_gain = sorted(gaining, key=lambda at: -gaining[at])
        return [*by_gain[:_PEAKS], *sorted(by_gain, key=lambda at: -gaining[at] / price[at])[:_PEAKS]]
