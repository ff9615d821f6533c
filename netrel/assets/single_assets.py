"""Models of one asset: its lifetime, a life table, and its availability."""

import math
from itertools import pairwise
from typing import Any

from netrel.assets.outcome import OutputOptions
from netrel.assets.sections import Section
from netrel.assets.units import Unit, intervals_that_meet, read_unit, unavailability_if_tested_every
from netrel.lifetimes import Lifetime


def analyse_lifetime(model: Section, _: OutputOptions) -> tuple[dict[str, Any], Lifetime]:
    lifetime, times = model.lifetime(), model.durations("times")
    given = model.duration("given") if "given" in model else None
    model.reading.finish()
    assert lifetime is not None
    if (before_birth := float(lifetime.failure_probability(0))) > 0.001:
        model.reading.say(
            f"This normal distribution has {before_birth:.1%} of the units fail before age 0.", warning=True
        )
    rows = [
        {
            "time": time,
            "reliability": float(lifetime.reliability(time)),
            "failure_probability": float(lifetime.failure_probability(time)),
            "density": float(lifetime.density(time)),
            "hazard": float(lifetime.hazard(time)),
            "fails_in_next_unit": float(1 - lifetime.reliability(time + 1, given=time)),
            **({} if given is None else {"conditional_reliability": float(lifetime.reliability(time, given))}),
        }
        for time in times or [lifetime.mean_life * share for share in (0.25, 0.5, 1, 1.5)]
    ]
    figures = {
        "distribution": lifetime.distribution,
        **lifetime.parameters,
        "mean_life": lifetime.mean_life,
        "given": given,
    }
    return figures | {"reliability": rows}, lifetime


def analyse_life_table(model: Section, _: OutputOptions) -> tuple[dict[str, Any], None]:
    units, step, failures = model.count("units"), model.duration("interval", positive=True), model.raw("failures")
    given = model.duration("given") if "given" in model else None
    if not (isinstance(failures, list) and failures and all(type(count) is int and count >= 0 for count in failures)):
        model.reject(
            "failures", "is not a list of counts.", "Write the number that failed in each interval, as [20, 15]."
        )
    elif sum(failures) > units:
        model.reject("failures", f"add up to {sum(failures)}, of {units} units.", "Check both.")
    elif given is not None and not (
        math.isclose(given / step, round(given / step))
        and sum(failures[: round(given / step)]) < units
        and given <= step * len(failures)
    ):
        model.reject(
            "given", "is not an age in the table at which units still work.", "Choose a multiple of the interval."
        )
    model.reading.finish()
    working = [units]
    for count in failures:
        working.append(working[-1] - count)
    rows = [
        {
            "time": at * step,
            "working": left,
            "reliability": left / units,
            "density": None if lost is None else lost / units / step,
            "hazard": lost / left / step if left and lost is not None else None,
            **({} if given is None else {"conditional_reliability": min(left / working[round(given / step)], 1)}),
        }
        for at, (left, lost) in enumerate(zip(working, [*failures, None], strict=True))
    ]
    if working[-1]:
        model.reading.say(
            f"{working[-1]} units still work at the end, so the table gives no mean life. 'netrel asset fit' does."
        )
    mean_life = None if working[-1] else step * sum(one + other for one, other in pairwise(working)) / 2 / units
    return {"mean_life": mean_life, "given": given, "reliability": rows}, None


def analyse_component(model: Section, _: OutputOptions) -> tuple[dict[str, Any], Unit | None]:
    if "failures" in model or "period" in model:
        return _from_records(model), None
    unit = read_unit(model, first_order=model.flag("first_order"))
    target = (
        model.probability("target_unavailability") if unit.test_interval and "target_unavailability" in model else None
    )
    if unit.frequency is None and not model.reading.problems:
        model.reject(
            None, "has no repair.", "Give failure_rate or mtbf with repair_time, or give records: period and failures."
        )
    model.reading.finish()
    down, frequency = unit.unavailability or 0.0, unit.frequency or 0.0
    figures: dict[str, Any] = {"probability": down, "availability": 1 - down, "frequency": frequency}
    if frequency:
        waiting = unit.test_interval / 2 if unit.kind == "hidden" else unit.test_interval
        figures |= {
            "mtbf": (1 - down) / frequency,
            "down_time": down / frequency if unit.kind == "standby" else waiting + unit.repair_time,
        }
    return figures | (_intervals(model, unit, target) if unit.test_interval else {}), unit


def _intervals(model: Section, unit: Unit, target: float | None) -> dict[str, float | None]:
    planned = (unit.unavailability or 0) - unavailability_if_tested_every(unit, unit.test_interval)
    figures: dict[str, float | None] = {"target_unavailability": target}
    if unit.failure_rate and unit.test_duration:
        best = math.sqrt(2 * unit.test_duration / unit.failure_rate)
        figures |= {
            "best_test_interval": best,
            "best_unavailability": unavailability_if_tested_every(unit, best) + planned,
        }
    else:
        better = (
            "shorter, as a test takes no time"
            if unit.failure_rate
            else "longer, as testing does not prevent a failure on demand"
        )
        model.reading.say(f"There is no best test interval: it is always better {better}.")
    if target is not None:
        if span := intervals_that_meet(unit, target - planned):
            shortest, longest = span
            figures |= {
                "shortest_test_interval": shortest,
                "longest_test_interval": longest if longest < math.inf else None,
            }
        else:
            model.reading.say("No test interval meets the target.", warning=True)
    return figures


def _from_records(model: Section) -> dict[str, Any]:
    """MTBF counts up-time only. A hidden failure waits half a test interval to be found."""
    observed, failures = (
        model.duration("period", positive=True) * model.count("units", 1),
        model.count("failures", least=0),
    )
    each, planned = model.duration("repair_time"), 0.0
    if "test_interval" in model:
        interval = model.duration("test_interval", positive=True)
        each, planned = each + interval / 2, observed * model.duration("test_duration", 0) / interval
    if "maintenance_interval" in model or "maintenance_duration" in model:
        planned += (
            observed * model.duration("maintenance_duration") / model.duration("maintenance_interval", positive=True)
        )
    down = failures * each + planned
    if down >= observed and not model.reading.problems:
        model.reject(
            "period",
            "is shorter than the time that the units were down.",
            "Check that the times are in the units that you mean.",
        )
    model.reading.finish()
    if failures < 5:
        model.reading.say(
            f"An MTBF from {failures} failures is very uncertain." if failures else "Without failures there is no MTBF."
        )
    figures = {
        "probability": down / observed,
        "availability": 1 - down / observed,
        "total_down_time": down,
        "down_time": each,
    }
    return figures | {"frequency": failures / observed, "mtbf": (observed - down) / failures if failures else None}
