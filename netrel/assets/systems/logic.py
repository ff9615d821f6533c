"""Failure logic: gates over named events. Block diagrams and fault trees both come down to this."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from netrel.problems import some_of
from netrel.spelling import did_you_mean, nearest


class Gate(NamedTuple):
    kind: str  # and, or, at_least, not or xor. `and` of nothing is true, and `or` of nothing is false
    inputs: tuple[str, ...]
    least: int = 0


@dataclass(frozen=True)
class Logic:
    gates: Mapping[str, Gate]
    top: str

    def bottom_up(self, key: Callable[[str], Any] | None = None) -> list[str]:
        """Every event and gate under the top, each after its inputs. `key` orders the inputs of a gate."""
        order, seen = [], {self.top}
        path = [(self.top, self._inputs(self.top, key))]
        while path:
            name = next((name for name in path[-1][1] if name not in seen), None)
            if name is None:
                order.append(path.pop()[0])
            else:
                seen.add(name)
                path.append((name, self._inputs(name, key)))
        return order

    def _inputs(self, name: str, key: Callable[[str], Any] | None) -> Iterator[str]:
        inputs = self.gates[name].inputs if name in self.gates else ()
        return iter(sorted(inputs, key=key) if key else inputs)

    @property
    def events(self) -> list[str]:
        return [name for name in self.bottom_up() if name not in self.gates]


def mistakes(gates: Mapping[str, Gate], events: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    """For each: the gate, what is wrong with it, and the remedy."""
    for name, gate in gates.items():
        if name in events:
            yield name, "is also the name of an event.", "Rename one of them."
        for unknown in [one for one in gate.inputs if one not in gates and one not in events]:
            near = nearest(unknown, [*events, *gates][:2000])
            yield name, f"uses '{unknown}', which is not defined.", f"{did_you_mean(near)}Define it, or take it out."
        if gate.kind == "at_least" and gate.least > len(gate.inputs):
            yield name, f"needs {gate.least} out of {len(gate.inputs)}.", "Ask for no more than there are."
        if gate.kind in ("at_least", "xor") and len(set(gate.inputs)) < len(gate.inputs):
            yield name, "counts the same input twice.", "Give each unit a name of its own."
        if (wanted := {"not": 1, "xor": 2}.get(gate.kind)) and len(gate.inputs) != wanted:
            yield (
                name,
                f"has {len(gate.inputs)} inputs, and {gate.kind} takes {wanted}.",
                "Split it into several gates.",
            )
    if cycle := _cycle(gates):
        shown = cycle if len(cycle) < 12 else [*cycle[:5], "...", *cycle[-5:]]
        yield cycle[0], f"is part of a cycle: {' -> '.join(shown)}.", "Break it: a gate cannot depend on itself."


def _cycle(gates: Mapping[str, Gate]) -> list[str] | None:
    from graphlib import CycleError, TopologicalSorter

    try:
        TopologicalSorter({name: gate.inputs for name, gate in gates.items()}).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return None


def unused_gates(gates: Mapping[str, Gate]) -> list[str]:
    used = {name for gate in gates.values() for name in gate.inputs}
    return [name for name in gates if name not in used]


def unused_notice(logic: Logic, defined: list[str]) -> str | None:
    used = set(logic.bottom_up())
    unused = [name for name in defined if name not in used]
    return f"Defined, but not under '{logic.top}', and so left out: {some_of(unused)}." if unused else None
