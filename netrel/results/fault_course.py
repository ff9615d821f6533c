"""The fault of one branch, step by step: what trips, what is isolated, and who returns when and over which switch."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from netrel.engine.capacity.limits import Limit
from netrel.engine.levels.one_level import LevelEvaluation, normal_capacity
from netrel.engine.restoration.ways import PHASE_OF_WAY, Way
from netrel.engine.state import respond
from netrel.engine.switching import STAGED_WAYS, Asked, Switching, switchings
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE
from netrel.problems import refusal
from netrel.results.one_fault import remarks
from netrel.results.one_fault.outcome import Outcome, failure_of, lasting_outcome, saving_breakers, temporary_outcome
from netrel.results.one_fault.positions import Positions
from netrel.results.result import Result

Kind = Literal["trip", "isolate", "restore", "repair"]

_TITLES = {
    Way.STAGED_SWITCH_IN: "Switch in from the control room",
    Way.SWITCH_IN: "Switch in",
    Way.STAGED_SWITCH_OVER: "Switch over from the control room",
    Way.REMOTE_SWITCH_OVER: "Switch over by remote control",
    Way.SWITCH_OVER: "Switch over by hand",
    Way.EMERGENCY_POWER: "Connect an emergency generator",
    Way.REPAIR: "Repair, and switch back to normal",
    Way.SWITCH_BACK: "Switch back",
    Way.RECLOSE: "Reclose",
}
_DECIMALS_OF_A_TIE = 8  # of minutes


@dataclass(frozen=True)
class Stage:
    """Nodes, branches and switches are row positions, in order. Switches are those of `Network.every_switch`."""

    kind: Kind
    minutes: float  # since the fault
    title: str
    opened: list[int]
    closed: list[int]
    isolated_nodes: list[int]  # all that is cut out after this stage, which may be less than before it
    isolated_branches: list[int]
    lost: list[int]
    restored: list[int]
    over: list[int]  # the open points on their paths, or else the switches that close
    steps_min: list[float]  # A to E, or empty for what protection does by itself


@dataclass(frozen=True)
class FaultCourse:
    rate_per_year: float  # of all the branch's faults of this nature, also those that go otherwise
    stages: list[Stage] = field(default_factory=list)  # in order of time
    remarks: list[str] = field(default_factory=list)


def fault_course(result: Result, branch: int, temporary: bool = False) -> FaultCourse:
    """With all protection working, nothing in maintenance, and at the heaviest load level."""
    grid = result.network.grid
    if not 0 <= branch < len(grid.branch_from):
        raise refusal(f"There is no branch in position {branch}.", "Pick a branch of this grid.")
    cause = grid.node_count + branch
    rate = float(grid.branch_temporary_rate[branch] if temporary else grid.element_rate[cause])
    if not result.workings.topology.live[cause]:
        return FaultCourse(rate, remarks=["This branch has no supply, so a fault in it interrupts nobody."])
    if not (temporary or rate or grid.element_repair_min[cause]):
        text = "This branch has no failure rate and no repair time. Give it those, or a type, to see its fault."
        return FaultCourse(rate, remarks=[text])
    stages, said = (_temporary_fault if temporary else _lasting_fault)(result, cause)
    if not rate:
        lacking = "rate of temporary faults" if temporary else "failure rate"
        said.insert(0, f"This branch has no {lacking}, so this counts in no figure. It is what would happen.")
    return FaultCourse(rate, stages, said)


class _Stages:
    """Writes the stages down, each as its difference from the one before."""

    def __init__(self, topology: Topology) -> None:
        self.topology, self.positions, self.listed = topology, Positions.normal(topology), list[Stage]()
        self.dark = np.zeros(topology.grid.node_count, dtype=np.bool_)
        self.cut_out: list[int] = []  # sections

    def add(
        self, kind: Kind, title: str, after: Positions, dark: Flags, steps_min: list[float], way: Way | None = None
    ) -> None:
        """`way` is that in which switching brings nodes back, if it does."""
        before, restored = self.positions, self.dark & ~dark
        over = after.open_points_to(restored) if way and PHASE_OF_WAY[way] == 2 else []
        isolated = np.split(np.isin(self.topology.sections.of_element, self.cut_out), [len(dark)])
        self.listed.append(
            Stage(
                kind=kind,
                minutes=float(np.sum(steps_min)),
                title=title,
                opened=_rows(before.closed & ~after.closed),
                closed=_rows(after.closed & ~before.closed),
                isolated_nodes=_rows(isolated[0]),
                isolated_branches=_rows(isolated[1]),
                lost=_rows(dark & ~self.dark),
                restored=_rows(restored),
                over=over or (after.switched_in_to(restored, before) if way else []),
                steps_min=steps_min,
            )
        )
        self.positions, self.dark = after, dark

    def trip(self, outcome: Outcome, saving: list[int]) -> None:
        """`saving` are the breakers that try first, to save a fuse."""
        normal, tripped = Positions.normal(self.topology), outcome.tripped
        after = normal.operated(tripped).with_infeeds_at(~outcome.lost)
        if saving:
            wide = normal.operated(saving)
            if (self.topology.live_nodes & ~wide.supplied_nodes & ~outcome.lost).any():
                self.add("trip", "Trip, to save the fuse", wide, self.topology.live_nodes & ~wide.supplied_nodes, [])
                self.add("restore", "Reclose, and the fuse blows", after, outcome.lost, [], Way.RECLOSE)
                return
        is_fuse = self.topology.grid.switch_is_fuse[tripped]
        self.add("trip", _trip_title(int((~is_fuse).sum()), int(is_fuse.sum())), after, outcome.lost, [])

    def isolate(self, title: str, plan: Switching, steps_min: list[float]) -> None:
        if set(plan.cut_out) != set(self.cut_out):
            self.cut_out = plan.cut_out
            self.add("isolate", title, self.positions.operated(plan.isolating), self.dark, steps_min)

    def back_to_normal(self, way: Way, steps_min: list[float]) -> None:
        self.cut_out, normal, nobody = [], Positions.normal(self.topology), np.zeros_like(self.dark)
        if way == Way.REPAIR:
            self.add("repair", _TITLES[way], normal, nobody, steps_min)
        else:
            self.add("restore", _TITLES[way], normal, nobody, steps_min, way)


def _temporary_fault(result: Result, cause: int) -> tuple[list[Stage], list[str]]:
    network, topology = result.network, result.workings.topology
    outcome, way = temporary_outcome(topology, network.settings, cause)
    stages = _Stages(topology)
    stages.trip(outcome, saving=[])
    stages.back_to_normal(way, [] if way == Way.RECLOSE else outcome.steps_min(way))
    return stages.listed, list(remarks.on_any_fault(network, outcome))


def _lasting_fault(result: Result, cause: int) -> tuple[list[Stage], list[str]]:
    network, heaviest = result.network, result.workings.evaluation.passes[0].evaluation
    outcome = lasting_outcome(heaviest, heaviest.settings, cause)
    plans, limits = _plans(result, heaviest, outcome)
    stages = _Stages(heaviest.topology)
    stages.trip(outcome, saving_breakers(heaviest.topology, cause))
    on_generator = outcome.way == Way.EMERGENCY_POWER
    for steps_min, is_restoring, way in _timetable(outcome):
        dark = stages.dark & (outcome.way != way)
        if not is_restoring:
            title = "Cut off the zone by remote control" if way in STAGED_WAYS else "Find and isolate the fault"
            stages.isolate(title, plans[way], steps_min)
        elif way == Way.EMERGENCY_POWER:
            stages.add("restore", _TITLES[way], stages.positions, dark, steps_min)
        else:
            after = stages.positions.after(plans[way], outcome.tripped, ~dark & ~on_generator)
            stages.add("restore", _TITLES[way], after, dark, steps_min, way)
    stages.back_to_normal(Way.REPAIR, outcome.steps_min(Way.REPAIR))
    said = [*remarks.on_any_fault(network, outcome), *limits, *remarks.on_other_courses(network, outcome)]
    if stages.listed[1].kind == "restore":
        said.insert(0, "Those who are back on reclosing have a momentary interruption, which counts in MAIFI alone.")
    return stages.listed, said


def _timetable(outcome: Outcome) -> list[tuple[list[float], bool, Way]]:
    """Up to the repair, which no way outlasts: the steps, whether it restores or isolates, and for which way."""

    def when(steps_min: list[float]) -> float:
        return round(sum(steps_min), _DECIMALS_OF_A_TIE)

    def until_isolated(way: Way) -> list[float]:
        return [*outcome.steps_min(way)[:-1], 0.0]

    taken = [way for way in outcome.ways_taken if way != Way.REPAIR]
    # Step B differs by way, and the fault is isolated once: in time for the first.
    isolated = min(until_isolated(Way.SWITCH_IN), until_isolated(Way.REPAIR), key=when)
    entries = [(isolated, False, Way.SWITCH_IN), *((outcome.steps_min(way), True, way) for way in taken)]
    first_stage = next((way for way in taken if way in STAGED_WAYS), None)
    if first_stage and when(until_isolated(first_stage)) <= when(isolated):
        entries.insert(0, (until_isolated(first_stage), False, first_stage))
    return sorted(entries, key=lambda entry: when(entry[0]))


def _plans(result: Result, evaluation: LevelEvaluation, outcome: Outcome) -> tuple[dict[Way, Switching], list[str]]:
    """The switching of each way, as `explain` has it, and the remarks on the limits that it meets."""
    topology, settings = evaluation.topology, evaluation.settings
    # A check of its own, as that works in place, and a result must bear threads.
    capacity = normal_capacity(topology, settings)
    ways = sorted({Way.SWITCH_IN, *(way for way in outcome.ways_taken if PHASE_OF_WAY[way] <= 2)})
    cause, refused, any_node = (np.full(len(ways), value) for value in (outcome.cause, NONE, 0))
    found = switchings(topology, settings, capacity, Asked(cause, refused, np.array(ways), any_node))
    plans, effects = dict(zip(ways, found, strict=True)), outcome.evaluation.effects
    is_limited = outcome.event in effects.shares.event or outcome.event in effects.in_doubt
    if not (capacity and is_limited):
        return plans, []
    from netrel.engine.capacity.explaining import sections_held_back

    response = respond(topology, settings, failure_of(topology, outcome.cause), capacity, with_refusals=False)
    assert response.cascades is not None
    tripping = Limit(int(response.cascades.kind[0]), int(response.cascades.element[0]))
    return plans, list(remarks.on_limits(result.network, outcome, tripping, sections_held_back(capacity, response)))


def _trip_title(breakers: int, fuses: int) -> str:
    if breakers and fuses:
        return "Breakers and fuses trip"
    if fuses:
        return "The fuse blows" if fuses == 1 else "The fuses blow"
    return {0: "The infeed trips", 1: "The breaker trips"}.get(breakers, "The breakers trip")


def _rows(flags: Flags) -> list[int]:
    return np.flatnonzero(flags).tolist()
