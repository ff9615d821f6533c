"""Capacity applied to the events of one state: overloads that trip, and restoration that stops at a limit."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from netrel.engine.capacity.budget import shares_by_isolation
from netrel.engine.capacity.flow.base_case import BaseCase
from netrel.engine.capacity.flow.circuit import KVA_PER_UNIT
from netrel.engine.capacity.limits import WITHIN_LIMITS, CapacityEffects, Cascades, LimitShares
from netrel.engine.capacity.overloads import cascade
from netrel.engine.capacity.restorations import NO_SHORTCUTS, Restorations, Shortcuts, plan_restorations
from netrel.engine.capacity.reuse.earlier_searches import Searches
from netrel.engine.capacity.search.stages import EARLY, END_STATE, STAGED_SWITCH_IN, STAGED_SWITCH_OVER, SWITCH_IN
from netrel.engine.capacity.search.tables import Effort, SearchTables, new_search
from netrel.engine.failures import cause_offsets
from netrel.engine.outages.layers import Layer, Patches
from netrel.engine.restoration.links import find_links
from netrel.engine.restoration.ways import AHEAD_OF_ZONE, CONNECTED, fits_generator, ways_open, with_first_stage
from netrel.engine.topology import Topology
from netrel.engine.tripping import Protection, Trips
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Members, any_by, distinct, look_up, stack, take, total_by
from netrel.network.settings.sections import Capacity

if TYPE_CHECKING:
    from netrel.engine.state import Response

MOST_WORK = 300_000  # about 20 ms; a dark part of a few dozen sections with one tie needs a hundredth
MOST_SMALL_SECTIONS = 16
# A larger grid is not edited by hand, and needs the memory.
_MOST_NODES_REMEMBERED = 50_000


class CapacityCheck:
    """It works in place on its own tables, so it serves one thread at a time.

    `share_of_work` scales the search. Elements that are `left_out` have no load flow, and no fault among them is
    checked. Nor is the restoration of a cause that is `known_to_be_limited`, if it loses what is `too_coarse`.
    `restore` uses up the `shortcuts`, and leaves its `searches` for a later version of the grid.
    """

    def __init__(self, topology: Topology, settings: Capacity, share_of_work: float = 1) -> None:
        self.topology, self.base = topology, BaseCase(topology, settings)
        self._settings, self._share_of_work = settings, share_of_work
        self.left_out, self.too_coarse = np.zeros((2, topology.grid.element_count), dtype=np.bool_)
        self.known_to_be_limited = np.zeros(cause_offsets(topology.grid).total, dtype=np.bool_)
        self.shortcuts = NO_SHORTCUTS
        self.searches: Searches | None = None

    def __reduce__(self) -> tuple[type, tuple[Topology, Capacity, float]]:
        """The tables are mostly working space, and quicker to make anew than to copy."""
        return CapacityCheck, (self.topology, self._settings, self._share_of_work)

    @cached_property
    def search(self) -> SearchTables:
        circuit = self.base.circuit
        return new_search(self.topology, find_links(self.topology), circuit.node.load, circuit.branch.charging)

    def forget_search(self) -> None:
        """Its tables are large, and are made again when asked for."""
        vars(self).pop("search", None)

    def cascade(self, protection: Protection, trips: Trips) -> tuple[Trips, Cascades]:
        return cascade(self.base.circuit, protection, trips, ~self._loses(trips, self.left_out))

    def is_checked(self, response: "Response") -> Flags:
        """By fault."""
        left_out, too_coarse = (
            self._loses(response.trips, one)[response.faults.trip] for one in (self.left_out, self.too_coarse)
        )
        return (response.isolation != NONE) & ~left_out & ~(too_coarse & self.known_to_be_limited[response.cause])

    def restorations(
        self, response: "Response", faults: Ints, wants_switching: bool = False, shortcuts: Shortcuts = NO_SHORTCUTS
    ) -> Restorations:
        work = (
            MOST_WORK * shares_by_isolation(self.topology, response.isolations.sections, self._share_of_work)
        ).astype(np.int64)
        effort = Effort(0, MOST_SMALL_SECTIONS, wants_switching)
        return plan_restorations(
            self.topology, self.base.circuit, self.search, effort, work, response, faults, shortcuts
        )

    def restore(self, response: "Response", generator_kva: float) -> tuple[Layer, CapacityEffects]:
        """An event whose restoration meets a limit gets a pattern in the layer, in place of its islands."""
        is_checked = self.is_checked(response)
        planned = self.restorations(response, np.flatnonzero(is_checked), shortcuts=self.shortcuts)
        self.shortcuts = NO_SHORTCUTS
        if self.topology.grid.node_count <= _MOST_NODES_REMEMBERED:
            self.searches = planned.searches
        case = np.full(len(is_checked), NONE)
        case[is_checked] = planned.case_of_fault
        pattern = np.where(look_up(planned.is_limited, case, False), case, NONE)
        effects = CapacityEffects(
            shares=self._shares(planned, pattern, response),
            in_doubt=np.flatnonzero(look_up(planned.is_in_doubt, case, False)),
            unchecked=np.flatnonzero(~is_checked & (response.isolation != NONE)),
        )
        return self._layer(planned, pattern, generator_kva), effects

    def _loses(self, trips: Trips, elements: Flags) -> Flags:
        groups = self.topology.groups
        return (
            self.topology.group_tree.total_in(trips.lost, any_by(groups.of_element, elements, groups.count), len(trips))
            > 0
        )

    def _layer(self, planned: Restorations, pattern_of_event: Ints, generator_kva: float) -> Layer:
        tree, outcomes = self.topology.section_tree, planned.outcomes

        def supplies(stage: int) -> Flags:
            return outcomes["misses"] & (1 << stage) == 0

        peak, is_staged = outcomes["island_peak"] * KVA_PER_UNIT, planned.is_staged[outcomes["case"]]
        small_island = fits_generator(peak.real, peak.imag, generator_kva)
        ways = ways_open(supplies(SWITCH_IN), supplies(EARLY), supplies(END_STATE), small_island)
        ways = with_first_stage(ways, is_staged & supplies(STAGED_SWITCH_IN), is_staged & supplies(STAGED_SWITCH_OVER))
        start, replaced = tree.position[outcomes["section"]], np.where(is_staged, AHEAD_OF_ZONE, CONNECTED)
        patches = Patches(outcomes["case"], start, start + 1, ways, replaced)
        return Layer(tree.position[self.topology.sections.of_node], tree.size, pattern_of_event, patches)

    def _shares(self, planned: Restorations, pattern: Ints, response: "Response") -> LimitShares:
        """An overload that trips bears all of its event. Other limits share it by the load that they keep waiting."""
        assert response.cascades is not None
        first = take(response.cascades, response.faults.trip)
        widened = np.flatnonzero(first.kind != WITHIN_LIMITS)
        tripping = LimitShares(widened, first.kind[widened], first.element[widened], np.ones(len(widened)))

        waiting = planned.outcomes[planned.outcomes["limit_kind"] != WITHIN_LIMITS]
        number, example = distinct(waiting["case"], waiting["limit_kind"], waiting["limit_element"])
        # A trace keeps a share for sections with customers but no load.
        load = total_by(number, self.search.section.milliwatts[waiting["section"]] + 1e-3, len(example))
        limits, case_count = waiting[example], len(planned.is_limited)
        share = load / total_by(limits["case"], load, case_count)[limits["case"]]
        event = np.flatnonzero((pattern != NONE) & (first.kind == WITHIN_LIMITS))
        owner, row = Members(limits["case"], case_count).of_each(pattern[event])
        stopping = LimitShares(event[owner], limits["limit_kind"][row], limits["limit_element"][row], share[row])
        return stack([tripping, stopping])
