"""Who is lost in every event, and which ways are open to them, without an events x nodes matrix.

An event points to one pattern in each layer. A pattern is a few patches, and a patch is a range of nodes in the
layer's own order. The first layer says who is lost; the patches of later layers replace the ways of some of those
nodes. Every result is a sum over events and nodes, so a patch counts as plus its ways and minus those it replaces.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from netrel.engine.restoration.ways import NOT_LOST
from netrel.engine.timing import Timing
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import look_up, running_total, take, total_by
from netrel.graph.sum_kernels import add_patches

_ROUNDING_MIN = 1e-11


@dataclass(frozen=True)
class Events:
    cause: Ints
    rate: Floats
    refused_switch: Ints  # or NONE
    trip: Ints  # NONE for the infeed
    circumstances: Ints
    maintained: Ints  # the element that is out for maintenance, or NONE


@dataclass(frozen=True)
class Patches:
    pattern: Ints
    start: Ints
    stop: Ints
    ways: Ints
    replaced: Ints  # NOT_LOST where the patch is the first to lose these nodes


@dataclass(frozen=True, eq=False)
class Layer:
    position: Ints  # by node; NONE if it is not live
    size: int
    pattern_of_event: Ints  # or NONE
    patches: Patches

    @cached_property
    def pattern_count(self) -> int:
        return int(max(self.patches.pattern.max(initial=0), self.pattern_of_event.max(initial=0))) + 1

    @cached_property
    def terms(self) -> dict[int, tuple[Ints, Ints, Ints]]:
        """For each set of ways: pattern, start and stop. A patch that replaces them counts with its ends swapped."""
        patches, terms = self.patches, {}
        for ways in self.ways_present:
            plus, minus = np.flatnonzero(patches.ways == ways), np.flatnonzero(patches.replaced == ways)
            terms[ways] = (
                np.concatenate([patches.pattern[plus], patches.pattern[minus]]),
                np.concatenate([patches.start[plus], patches.stop[minus]]),
                np.concatenate([patches.stop[plus], patches.start[minus]]),
            )
        return terms

    def losing(self) -> "Layer | None":
        """Only the patches that change who is lost, with all ways counted as one."""
        patches = take(
            self.patches, np.flatnonzero((self.patches.ways == NOT_LOST) != (self.patches.replaced == NOT_LOST))
        )
        patches = replace(patches, ways=np.sign(patches.ways), replaced=np.sign(patches.replaced))
        return replace(self, patches=patches) if len(patches.ways) else None

    @cached_property
    def ways_present(self) -> list[int]:
        present = np.zeros(max(self.patches.ways.max(initial=0), self.patches.replaced.max(initial=0)) + 1, np.bool_)
        present[self.patches.ways] = present[self.patches.replaced] = True
        present[NOT_LOST] = False
        return np.flatnonzero(present).tolist()

    def spread(self, by_event: Callable[[int], Floats]) -> Floats:
        """By node: the sum over the events of `by_event(ways)`, for the ways that each leaves it."""
        patches, present, pattern = self.patches, self.ways_present, self.pattern_of_event + 1
        column = np.zeros(max(present, default=NOT_LOST) + 1, dtype=np.int64)
        amount, steps = np.zeros((len(present) + 1, self.pattern_count)), np.zeros(self.size + 1)
        for at, ways in enumerate(present, 1):
            column[ways], amount[at] = at, total_by(pattern, by_event(ways), self.pattern_count + 1)[1:]
        add_patches(patches.pattern, patches.start, patches.stop, patches.ways, patches.replaced, column, amount, steps)
        return look_up(np.cumsum(steps)[:-1], self.position, 0.0)

    def gather(self, by_node: Floats | Flags) -> Iterator[tuple[int, Floats]]:
        """For each set of ways, by event: the sum over the nodes that it leaves those ways."""
        total = running_total(total_by(self.position + 1, by_node, self.size + 1)[1:])
        for ways, (pattern, start, stop) in self.terms.items():
            yield ways, total_by(pattern, total[stop] - total[start], self.pattern_count + 1)[self.pattern_of_event]


@dataclass(frozen=True, eq=False)
class Outages:
    events: Events
    timing: Timing
    layers: list[Layer]

    def minutes(self, ways: int) -> Floats:
        """By event: how long a node with these ways is out."""
        return self.timing.quickest(ways)[0][self.events.circumstances]

    def way_taken(self, ways: int) -> Ints:
        return self.timing.quickest(ways)[1][self.events.circumstances]

    def sum_by_node(self, by_event: Callable[[int], Floats]) -> Floats:
        """Sum, for each node, what `by_event(ways)` gives for the events that lose it."""
        once = cache(by_event)
        return np.sum([layer.spread(once) for layer in self.layers], axis=0)

    def sum_by_event(self, by_node: Floats | Flags) -> dict[int, Floats]:
        """For each set of ways, by event: the sum of `by_node` over the lost nodes that have those ways."""
        totals: dict[int, Floats] = {}
        for layer in self.layers:
            for ways, amounts in layer.gather(by_node):
                totals[ways] = totals[ways] + amounts if ways in totals else amounts
        return totals

    def lost(self, by_node: Floats | Flags) -> Floats:
        """By event: the sum of `by_node` over the nodes that it loses."""
        return np.sum(list(self.sum_by_event(by_node).values()), axis=0)

    def weighted_minutes(self, by_node: Floats) -> Floats:
        """By event: the sum over its lost nodes of `by_node` times their minutes without supply."""
        return np.sum([self.minutes(ways) * total for ways, total in self.sum_by_event(by_node).items()], axis=0)

    def events_losing(self, node: int) -> tuple[Ints, Ints]:
        """The events that lose one node, and the ways that each leaves it."""
        ways = np.zeros(len(self.events.rate), dtype=np.int64)
        for layer in self.layers:
            patches, position = layer.patches, layer.position[node]
            covers = (patches.start <= position) & (position < patches.stop)
            change = total_by(
                patches.pattern[covers], (patches.ways - patches.replaced)[covers], layer.pattern_count + 1
            )
            ways += change.astype(np.int64)[layer.pattern_of_event]
        event = np.flatnonzero((ways != NOT_LOST) & (self.events.rate > 0))
        return event, ways[event]

    def frequency_and_minutes(self) -> tuple[Floats, Floats]:
        """F and P by node."""
        rate = self.events.rate
        frequency, count = np.zeros((2, len(self.layers[0].position)))
        for layer in self.layers:
            losing = layer.losing()
            if losing is not None:
                frequency += losing.spread(lambda _: rate)
                count += losing.spread(lambda _: np.sign(rate))
        minutes = self.sum_by_node(lambda ways: rate * self.minutes(ways))
        # Running sums leave rounding behind, and a node that is never lost must show exactly 0.
        return np.where(count > 0, frequency, 0.0), np.where((count > 0) & (minutes > _ROUNDING_MIN), minutes, 0.0)
