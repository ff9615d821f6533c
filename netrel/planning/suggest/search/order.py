"""The order to build a plan in: the most gain for the money first, and a grid that can be run after every step."""

import math
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from netrel.planning.suggest.candidates import NOTHING, Plan
from netrel.planning.suggest.search.gains import Gains

# In a larger package only those that gained most last time are tried again for the next place.
MOST_TRIED_FOR_A_PLACE = 12


class Step(NamedTuple):
    number: int
    gain: float
    outlay: float
    overloads: bool  # until a later step


@dataclass
class _Chain:
    """A package, as far as it has been put in order."""

    left: dict[int, float]  # with the last known gain for the outlay
    built: Plan = NOTHING
    gain: float = 0
    steps: list[Step] = field(default_factory=list)
    tries_all: bool = True


def build_order(gains: Gains, plan: Plan, by_price: bool) -> list[Step] | None:
    """None if nodes would be cut off on the way."""
    chains = [_Chain(dict.fromkeys(sorted(package), 0)) for package in gains.packages(plan)]
    while going := [chain for chain in chains if chain.left]:
        tries = [(chain, number) for chain in going for number in _next_to_try(chain)]
        plans = [chain.built | {number} for chain, number in tries]
        found: dict[int, list[Step]] = {id(chain): [] for chain in going}
        for (chain, number), larger, gain in zip(tries, plans, gains.of(plans), strict=True):
            outlay = max(gains.candidates.prices[number], 0.01) if by_price else 1
            if gain > -math.inf:
                chain.left[number] = (gain - chain.gain) / outlay
                found[id(chain)].append(Step(number, gain - chain.gain, outlay, overloads=False))
            elif gains.overloads(larger):
                found[id(chain)].append(Step(number, 0, outlay, overloads=True))
        for chain in going:
            step = max(found[id(chain)], key=lambda one: (not one.overloads, one.gain / one.outlay), default=None)
            if step is None and chain.tries_all:
                return None
            chain.tries_all = step is None or (step.overloads and not chain.tries_all)
            if step and not chain.tries_all:
                del chain.left[step.number]
                chain.built, chain.gain = chain.built | {step.number}, chain.gain + step.gain
                chain.steps.append(step)
    runs = [run for chain in chains for run in _runs(chain.steps)]
    return [step for _, steps in sorted(runs, key=lambda run: -run[0]) for step in steps]


def _next_to_try(chain: _Chain) -> list[int]:
    ranked = sorted(chain.left, key=lambda number: -chain.left[number])
    return ranked if chain.tries_all else ranked[:MOST_TRIED_FOR_A_PLACE]


def _runs(steps: list[Step]) -> list[tuple[float, list[Step]]]:
    """Cut a chain where its gain for the money peaks, so that a step that only prepares another stays with it."""
    runs: list[tuple[float, list[Step]]] = []
    while steps:
        totals = zip(accumulate(one.gain for one in steps), accumulate(one.outlay for one in steps), strict=True)
        rates = [
            -math.inf if one.overloads else gain / outlay for one, (gain, outlay) in zip(steps, totals, strict=True)
        ]
        last = rates.index(max(rates))
        runs.append((min([rates[last], *(rate for rate, _ in runs[-1:])]), steps[: last + 1]))
        steps = steps[last + 1 :]
    return runs
