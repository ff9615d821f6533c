"""One component: how much of the time it is down, how often it fails, and how long it lives."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from netrel.assets.sections import Section
from netrel.lifetimes import Lifetime

# Beyond this chance of failing between two tests, first-order formulas are a tenth too high.
_MOST_FAILURES_PER_TEST = 0.3
_MOST_STANDBY_UNITS = 100
_CHECK_UNITS = "Check that the times and rates are in the units that you mean."


@dataclass(frozen=True)
class Unit:
    kind: Literal["fixed", "revealed", "hidden", "on_demand", "standby", "not_repaired"]
    unavailability: float | None  # None for one that is not repaired, as that depends on the time
    frequency: float | None = None  # of failures
    failure_rate: float = 0
    demand_probability: float = 0
    repair_time: float = 0
    test_interval: float = 0
    test_duration: float = 0
    lifetime: Lifetime | None = None
    in_reserve: int = 0

    def life(self) -> Lifetime | None:
        """Without repair. Cold standby units fail one after the other."""
        if self.failure_rate and not self.lifetime:
            return Lifetime("gamma", shape=1 + self.in_reserve, rate=self.failure_rate)
        return self.lifetime


def read_unit(section: Section, *, first_order: bool = False) -> Unit:
    given = section.one_of(
        "probability", "availability", "reliability", "failure_rate", "mtbf", "demand_probability", "distribution"
    )
    if given in ("probability", "availability", "reliability", None):
        value = section.probability(given) if given else 0
        return Unit("fixed", value if given == "probability" else 1 - value)
    if given == "distribution":
        return Unit("not_repaired", None, lifetime=section.lifetime())
    if given == "demand_probability":
        unit = _tested(section, "on_demand", 0, section.probability(given))
    else:
        rate = (
            section.rate(given, positive=True)
            if given == "failure_rate"
            else 1 / section.duration("mtbf", positive=True)
        )
        unit = (
            _tested(section, "hidden", rate, 0) if "test_interval" in section else _untested(section, rate, first_order)
        )
    if unit.unavailability is None:
        return unit
    if "maintenance_interval" in section or "maintenance_duration" in section:
        planned = section.duration("maintenance_duration") / section.duration("maintenance_interval", positive=True)
        unit = replace(unit, unavailability=unit.unavailability + planned)
    if (
        (unit.unavailability or 0) > 1 or (unit.failure_rate * unit.repair_time > 1 and unit.kind != "standby")
    ) and not section.reading.problems:
        section.reject(None, "would be down for longer than it is up.", _CHECK_UNITS)
    return unit


def _untested(section: Section, rate: float, first_order: bool) -> Unit:
    count = section.count("standby_units", 1, most=_MOST_STANDBY_UNITS)
    if "repair_time" not in section:
        return Unit("not_repaired", None, failure_rate=rate, in_reserve=count - 1)
    repair = section.duration("repair_time")
    if count > 1:
        down, last_up = standby_states(min(rate * repair, 1e3), count, section.count("crews"))
        return Unit("standby", down, rate * last_up, rate, repair_time=repair, in_reserve=count - 1)
    down = rate * repair / (1 if first_order else 1 + rate * repair)
    return Unit("revealed", down, rate * (1 - down), rate, repair_time=repair)


def standby_states(load: float, count: int, crews: int) -> tuple[float, float]:
    """The chances that all units have failed, and all but one. `load` is the failure rate over the repair rate.

    This is the steady state of a birth-death process: the flows between two neighbouring states balance.
    """
    weights = [1.0]
    for failed in range(1, count + 1):
        weights.append(weights[-1] * load / min(failed, crews))
    return weights[-1] / sum(weights), weights[-2] / sum(weights)


def _tested(section: Section, kind: Literal["hidden", "on_demand"], rate: float, on_demand: float) -> Unit:
    interval, duration = section.duration("test_interval", positive=True), section.duration("test_duration", 0)
    repair = section.duration("repair_time", 0)
    if duration >= interval and not section.reading.problems:
        section.reject("test_duration", "is not shorter than the test interval.", _CHECK_UNITS)
    if rate * interval > _MOST_FAILURES_PER_TEST:
        text = f"{'.'.join(section.path) or 'The unit'} fails {rate * interval:.2g} times between two tests"
        section.reading.say(f"{text}, so its first-order unavailability is on the high side.", warning=True)
    unit = Unit(kind, 0, None, rate, on_demand, repair, interval, duration)
    down = unavailability_if_tested_every(unit, interval)
    return replace(unit, unavailability=down, frequency=rate * (1 - down) + on_demand / interval)


def unavailability_if_tested_every(unit: Unit, interval: float) -> float:
    """To first order: a hidden failure waits half an interval on average, and then for its repair."""
    hidden = unit.failure_rate * (interval / 2 + unit.repair_time)
    return hidden + unit.demand_probability * (1 + unit.repair_time / interval) + unit.test_duration / interval


def intervals_that_meet(unit: Unit, unavailability: float) -> tuple[float, float] | None:
    """The shortest and the longest test interval that will do, the longest perhaps inf. None if none will.

    They are the roots of rate x T / 2 + per_test / T = room, written so that no near equals are subtracted.
    """
    room = unavailability - unit.demand_probability - unit.failure_rate * unit.repair_time
    per_test = unit.test_duration + unit.demand_probability * unit.repair_time
    square = room**2 - 2 * unit.failure_rate * per_test
    if room <= 0 or square < 0:
        return None
    root = room + math.sqrt(square)
    return 2 * per_test / root, root / unit.failure_rate if unit.failure_rate else math.inf


def pair_unavailability(first: Unit, second: Unit) -> float:
    """Second order, for a redundant pair with one crew.

    Tested units are tested back to back, and the first is repaired before the second is tested. Of two known failures
    the shorter repair goes first. A test waits while the other unit is known to be down.
    """
    shorter = min(first.repair_time, second.repair_time)
    if first.kind == second.kind == "revealed":
        return first.failure_rate * second.failure_rate * shorter * (first.repair_time + second.repair_time)
    if "revealed" in (first.kind, second.kind):
        running, tested = (first, second) if first.kind == "revealed" else (second, first)
        interval, duration = tested.test_interval, tested.test_duration
        while_latent = running.repair_time * (tested.failure_rate * interval / 2 + tested.demand_probability)
        while_attended = duration**2 / 2 + _found_failed(tested) * (duration + tested.repair_time) * shorter
        return running.failure_rate * (while_latent + while_attended / interval)

    interval = first.test_interval
    (rate, chance), (other_rate, other_chance) = (
        (unit.failure_rate, unit.demand_probability) for unit in (first, second)
    )
    both_latent = (
        rate * other_rate * interval**2 / 3
        + (rate * other_chance + other_rate * chance) * interval / 2
        + chance * other_chance
    )
    first_attended = _found_failed(second) * (first.test_duration + _found_failed(first) * first.repair_time)
    # Only a unit that fails on demand can be down straight after its own test.
    second_attended = chance * (second.test_duration + _found_failed(second) * second.repair_time)
    return both_latent + (first_attended + second_attended) / interval


def _found_failed(unit: Unit) -> float:
    return unit.failure_rate * unit.test_interval + unit.demand_probability
