"""The figures of a system of units, whether it was drawn as a fault tree or as a block diagram."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from netrel.assets.outcome import OutputOptions
from netrel.assets.sections import Reading
from netrel.assets.systems.diagrams import Chances, LogicFigures, LogicQuery
from netrel.assets.systems.evaluator import evaluate
from netrel.assets.systems.logic import Logic
from netrel.assets.units import Unit, pair_unavailability
from netrel.problems import InputError, Problem, some_of

MOST_GATES_DRAWN = 60
# Mean life is the integral of t R(t) over ln t. That dies out at both ends, so the trapezoid rule in these steps is
# exact to about 1e-7 for smooth lifetimes.
_LOG_STEP = 0.02
_YOUNGEST, _OLDEST = 1e-8, 1e4


@dataclass
class System:
    logic: Logic
    units: Mapping[str, Unit]
    mission_time: float | None = None
    times: Sequence[float] = ()
    pairs: Sequence[Sequence[str]] = ()
    chances: Chances = field(default_factory=dict)  # for the picture: of events, and of the gates near the top


def system_figures(system: System, reading: Reading, options: OutputOptions) -> dict[str, Any]:
    units = {name: system.units[name] for name in system.logic.events}
    chances = _chances(units, system.mission_time, reading)
    ages = _ages(units, system, reading) if options.cut_sets is not None else []
    lives = {
        name: life.failure_probability(ages).tolist() for name, unit in units.items() if ages and (life := unit.life())
    }
    none_failed = dict.fromkeys(units, 0.0)
    cases = [chances or dict.fromkeys(units, 0.5)]
    cases += [
        none_failed | dict.fromkeys(failed, 1.0) for pair in system.pairs for failed in (pair, pair[:1], pair[1:])
    ]
    cases += [{name: values[at] for name, values in lives.items()} for at in range(len(ages))]
    gates = _gates_near_top(system.logic) if options.for_picture and chances else ()
    found = evaluate(LogicQuery(system.logic, cases, options.cut_sets, gates), reading.label)

    figures: dict[str, Any] = {"top": system.logic.top, "events": len(units), "cut_set_count": found.cut_set_count}
    if chances is not None:
        system.chances = chances | found.gate_probabilities
        figures |= {
            "probability": found.probabilities[0],
            "availability": 1 - found.probabilities[0],
            "mission_time": system.mission_time,
        }
    if options.cut_sets is None:
        return figures
    if found.cut_set_count is None:
        reading.say("With its negations the tree has no minimal cut sets or frequency. The probability is exact.")
    elif chances is not None:
        figures |= {"rare_event_probability": found.rare_event_sum, **_in_time(units, found, reading)}
        figures |= _second_order(system, chances, found, reading.label)
    if ages:
        survival = [1 - failed for failed in found.probabilities[-len(ages) :]]
        asked = len(system.times)
        figures["reliability"] = [
            {"time": time, "reliability": chance} for time, chance in zip(system.times, survival, strict=False)
        ]
        if survival[-1] < 1e-12:
            figures["mean_life"] = _LOG_STEP * sum(
                age * chance for age, chance in zip(ages[asked:], survival[asked:], strict=True)
            )
    figures["cut_sets"] = [
        {"events": events, "probability": chance if chances else None} for chance, events in found.likeliest
    ]
    if chances:
        rows = [
            {"event": name, "probability": chances[name], "birnbaum": found.importance.get(name, 0.0)} for name in units
        ]
        figures["importance"] = sorted(rows, key=lambda row: -float(f"{row['birnbaum']:.10g}"))
    return figures


def _chances(units: Mapping[str, Unit], mission_time: float | None, reading: Reading) -> Chances | None:
    """None for a system without any repair that is not given a mission time: it has only a life."""
    ageing = [name for name, unit in units.items() if unit.unavailability is None]
    if ageing and mission_time is None:
        if len(ageing) == len(units):
            return None
        message = f"There is no repair_time for {some_of(ageing)}, so the chance of failure depends on the time."
        raise InputError([Problem(message, "Give a repair_time, or put a mission_time at the top.", reading.label)])
    if mission_time is not None and not ageing:
        reading.say("mission_time has no effect, as every unit has a repair time or a fixed probability.")
    lives = {name: life for name in ageing if (life := units[name].life())}
    return {
        name: float(lives[name].failure_probability(mission_time)) if name in lives else unit.unavailability or 0.0
        for name, unit in units.items()
    }


def _ages(units: Mapping[str, Unit], system: System, reading: Reading) -> list[float]:
    """The times that were asked for, and then those to integrate over. Empty unless the system has a life."""
    if not units or not (system.times or all(unit.unavailability is None for unit in units.values())):
        return []
    lives = {name: unit.life() for name, unit in units.items()}
    if ageless := [name for name, life in lives.items() if life is None]:
        message = f"R(t) needs a failure rate or a lifetime, and there is none for {some_of(ageless)}."
        raise InputError([Problem(message, "Give one, or leave out times.", reading.label)])
    if any(unit.unavailability is not None for unit in units.values()):
        reading.say("R(t) and the mean life are without repair.")
    means = [min(life.mean_life, 1e200) for life in lives.values() if life]
    low, high = math.log(_YOUNGEST * min(means) / len(means)), math.log(_OLDEST * max(means))
    return [*system.times, *(math.exp(low + _LOG_STEP * step) for step in range(math.ceil((high - low) / _LOG_STEP)))]


def _in_time(units: Mapping[str, Unit], found: LogicFigures, reading: Reading) -> dict[str, float]:
    """Failure frequency, MTBF and down time, after IEC 61078."""
    if not units or any(unit.frequency is None for unit in units.values()):
        return {}
    frequency = sum(found.importance.get(name, 0) * (unit.frequency or 0) for name, unit in units.items())
    if any(unit.test_duration for unit in units.values()):
        reading.say("The frequency counts outages that a failure starts, and not those that a test starts.")
    down = found.probabilities[0]
    return {
        "frequency": frequency,
        **({"mtbf": (1 - down) / frequency, "down_time": down / frequency} if frequency else {}),
    }


def _second_order(system: System, chances: Chances, found: LogicFigures, label: str) -> dict[str, Any]:
    rows, total = [], found.rare_event_sum or 0.0
    for number, (first, second) in enumerate(system.pairs):
        if found.probabilities[1 + 3 * number : 4 + 3 * number] != [1, 0, 0]:
            message = f"The pair '{first}', '{second}' is not a minimal cut set."
            raise InputError(
                [Problem(message, "List only pairs that fail the system together, and neither alone.", label)]
            )
        independent, in_turn = (
            chances[first] * chances[second],
            pair_unavailability(system.units[first], system.units[second]),
        )
        rows.append({"events": [first, second], "independent": independent, "second_order": in_turn})
        total += in_turn - independent
    return {"second_order_probability": total, "pairs": rows} if rows else {}


def _gates_near_top(logic: Logic) -> tuple[str, ...]:
    near = [logic.top] if logic.top in logic.gates else []
    for name in near:
        near += [one for one in logic.gates[name].inputs if one in logic.gates and one not in near][
            : MOST_GATES_DRAWN - len(near)
        ]
    return tuple(near)
