"""Event trees with the cost of their outcomes, and the cheapest amount of redundancy."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from netrel.assets.outcome import OutputOptions
from netrel.assets.sections import Section
from netrel.spelling import did_you_mean, nearest

_MOST_BARRIERS = 14
_MOST_UNITS = 1000


def read_occurrence(section: Section, default: float | None = None) -> tuple[str, float]:
    """Whether something has a probability or a frequency, and its value."""
    if default is not None and "probability" not in section and "frequency" not in section:
        return "probability", default
    kind = section.one_of("probability", "frequency") or "probability"
    return kind, section.rate(kind) if kind == "frequency" else section.probability(kind, 1)


@dataclass(frozen=True)
class _Outcome:
    name: str
    cost: float
    when: dict[str, bool]  # by barrier: whether it failed
    failed: int | None

    def is_possible(self, states: dict[str, bool], complete: bool) -> bool:
        fits = all(states.get(barrier, state) == state for barrier, state in self.when.items())
        return fits and not (complete and self.failed not in (None, sum(states.values())))

    def is_certain(self, states: dict[str, bool], complete: bool) -> bool:
        return complete or (self.failed is None and self.when.keys() <= states.keys())


def analyse_event_tree(model: Section, _: OutputOptions) -> tuple[dict[str, Any], None]:
    kind, start = read_occurrence(model, default=1)
    listed = model.table("barriers")
    barriers = {name: listed.probability(name) for name in listed.keys()}  # noqa: SIM118
    if not 0 < len(barriers) <= _MOST_BARRIERS:
        model.reject(
            "barriers", f"has {len(barriers)} entries.", f"Give 1 to {_MOST_BARRIERS}, each with its chance of failing."
        )
    outcomes = [_read_outcome(name, section, barriers) for name, section in model.tables("outcomes")]
    model.reading.finish()

    sequences, totals = [], dict.fromkeys((outcome.name for outcome in outcomes), 0.0)
    for states, outcome in _leaves({}, list(barriers), outcomes):
        failed = [name for name, state in states.items() if state]
        if outcome is None:
            model.reject(
                "outcomes",
                f"has none for the case that {', '.join(failed) or 'nothing'} fails.",
                "End with one that has no conditions.",
            )
            model.reading.finish()
            break
        chance = start * math.prod(barriers[name] if state else 1 - barriers[name] for name, state in states.items())
        sequences.append(
            {
                "failed": failed,
                "worked": [name for name in states if name not in failed],
                "outcome": outcome.name,
                kind: chance,
            }
        )
        totals[outcome.name] += chance
    for name in totals.keys() - {sequence["outcome"] for sequence in sequences}:
        model.reading.say(f"The outcome '{name}' never occurs, as earlier ones take all its cases.", warning=True)
    rows = [
        {"outcome": one.name, kind: totals[one.name], "cost": one.cost, "risk_cost": totals[one.name] * one.cost}
        for one in outcomes
    ]
    figures = {f"initiator_{kind}": start, "risk_cost": sum(totals[one.name] * one.cost for one in outcomes)}
    return figures | {
        "barriers": [{"barrier": name, "probability": chance} for name, chance in barriers.items()],
        "outcomes": rows,
        "sequences": sequences,
    }, None


def _read_outcome(name: str, section: Section, barriers: dict[str, float]) -> _Outcome:
    when = {}
    for key in (key for key in ("fails", "works") if key in section):
        for barrier in section.names(key):
            if barrier not in barriers or barrier in when:
                remedy = f"{did_you_mean(nearest(barrier, barriers))}Name each barrier once."
                section.reject(key, f"has '{barrier}', which is not defined or is named twice.", remedy)
            when[barrier] = key == "fails"
    failed = section.count("failed", least=0, most=len(barriers)) if "failed" in section else None
    return _Outcome(name, section.number("cost", 0), when, failed)


def _leaves(
    states: dict[str, bool], rest: list[str], outcomes: list[_Outcome]
) -> Iterator[tuple[dict[str, bool], _Outcome | None]]:
    """The first outcome that fits counts. A branch ends as soon as its outcome is certain."""
    first = next((outcome for outcome in outcomes if outcome.is_possible(states, not rest)), None)
    if first is None or first.is_certain(states, not rest):
        yield states, first
    else:
        for state in (False, True):
            yield from _leaves(states | {rest[0]: state}, rest[1:], outcomes)


def analyse_redundancy(model: Section, _: OutputOptions) -> tuple[dict[str, Any], None]:
    """Units in parallel against one loss. The total is convex in their number, so the first rise ends the search."""
    price, chance = model.number("unit_cost", least=1e-100), model.probability("failure_probability")
    at_stake = model.number("loss") * model.number("demands", 1)
    model.reading.finish()

    def total(count: int) -> float:
        return count * price + at_stake * chance**count

    best = next((count for count in range(_MOST_UNITS) if total(count + 1) >= total(count)), None)
    if best is None:
        model.reject("unit_cost", f"is so low that more than {_MOST_UNITS} units would pay.", "Check the amounts.")
        model.reading.finish()
        best = 0
    counts = range(max(best - 5, 0), best + 3)
    rows = [
        {
            "units": n,
            "probability": chance**n,
            "cost": n * price,
            "risk_cost": at_stake * chance**n,
            "total_cost": total(n),
        }
        for n in counts
    ]
    return {"best_units": best, "total_cost": total(best), "probability": chance**best, "choices": rows}, None
