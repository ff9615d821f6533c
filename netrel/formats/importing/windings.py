"""A transformer's windings as branches: one for two windings, and a star for more."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

STAR_POINT = "star point of "

Impedances = Mapping[tuple[int, int], complex]  # between two windings, the lower number first; per unit on 1 MVA


class Winding(NamedTuple):
    point: Any
    point_kv: float
    rated_kv: float  # between phases
    kva: float
    tap: float  # the factor on its voltage

    @property
    def off_nominal(self) -> float:
        ratio = self.rated_kv / self.point_kv
        return self.tap * (ratio if ratio > 0 else 1)


def star_impedances(between_1_2: complex, between_1_3: complex, between_2_3: complex) -> Sequence[complex]:
    """The three legs of a three-winding transformer, from the impedances between its windings on one base.

    A load flow takes a negative reactance, as one leg often has, but not a negative resistance.
    """
    half = (between_1_2 + between_1_3 + between_2_3) / 2
    legs = (half - opposite for opposite in (between_2_3, between_1_3, between_1_2))
    return [complex(max(leg.real, 0), leg.imag) for leg in legs]


def legs_between(impedances: Impedances, winding_count: int) -> list[complex]:
    """The impedance of each winding to the star point. That is exact for up to three windings."""

    def between(first: int, second: int) -> complex:
        return impedances.get((first, second), complex(math.nan, math.nan))

    if winding_count == 2:
        return [between(0, 1), 0j]
    legs = list(star_impedances(between(0, 1), between(0, 2), between(1, 2)))
    return legs + [between(0, other) - legs[0] for other in range(3, winding_count)]


def transformer_rows(
    name: str, windings: Sequence[Winding], legs: Sequence[complex], star: Hashable
) -> list[dict[str, Any]]:
    """Rows of `branches`, of which only the first can fail. If there are several they meet at `star`.

    The star point has the voltage of the first winding's point. No rows are given if all windings share one point.
    """
    (first, first_leg), *others = _one_for_each_point(windings, legs)
    if len(others) == 1:
        ((second, second_leg),) = others
        ratio, kva = second.off_nominal / first.off_nominal, min(first.kva, second.kva)
        ohms = (first_leg + second_leg) * (second.point_kv * second.off_nominal) ** 2
        return [_row(name, first.point, second.point, ohms, kva, ratio)]
    rows = [_row(name, first.point, star, first_leg * first.point_kv**2, first.kva, 1 / first.off_nominal)]
    for number, (winding, leg) in enumerate(others, start=2):
        ohms = leg * (winding.point_kv * winding.off_nominal) ** 2
        row = _row(f"{name} {number}", star, winding.point, ohms, winding.kva, winding.off_nominal)
        rows.append(row | {"never_fails": True})
    return rows if others else []


def _one_for_each_point(windings: Sequence[Winding], legs: Sequence[complex]) -> list[tuple[Winding, complex]]:
    """The two halves of a centre-tapped winding share the load."""
    joined: dict[Hashable, tuple[Winding, complex]] = {}
    for winding, leg in zip(windings, legs, strict=True):
        if winding.point in joined:
            other, other_leg = joined[winding.point]
            both = leg * other_leg / (leg + other_leg) if leg + other_leg else 0j
            winding, leg = other._replace(kva=other.kva + winding.kva), both
        joined[winding.point] = winding, leg
    return list(joined.values())


def _row(name: str, start: Hashable, end: Hashable, ohms: complex, kva: float, ratio: float) -> dict[str, Any]:
    return {
        "id": name,
        "from": start,
        "to": end,
        "kind": "transformer",
        "r_ohm": 0.0 if ohms.real < 0 else ohms.real,
        "x_ohm": ohms.imag,
        "rating_kva": kva if kva > 0 else math.nan,
        "voltage_ratio": ratio if ratio > 0 and abs(ratio - 1) > 1e-9 else math.nan,
        "never_fails": False,
    }
