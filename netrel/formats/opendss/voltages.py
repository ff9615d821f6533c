"""The nominal voltage of each bus, from the sources and the transformers. OpenDSS itself would solve for it."""

import math
from collections import defaultdict

from netrel.formats.opendss.circuit import PHASE_NODES, Circuit, Transformer

_NEAR_A_BASE = 1.12


def bus_voltages(circuit: Circuit) -> dict[str, float]:
    """In kV between phases. A bus that no source leads to has none."""
    steps = defaultdict(list)
    for part in circuit.series:
        for bus, other in (part.buses, part.buses[::-1]):
            steps[bus].append((other, math.nan))
    for transformer in circuit.transformers:
        windings = [(bus, rated_kv(transformer, number)) for number, bus in enumerate(transformer.buses)]
        for other, rated in windings:
            for bus, from_rated in windings:
                steps[bus].append((other, math.nan if math.isclose(rated, from_rated) else rated))

    def nominal(kv: float) -> float:
        near = [base for base in circuit.voltage_bases if kv / _NEAR_A_BASE < base < kv * _NEAR_A_BASE]
        return min(near, key=lambda base: abs(base - kv), default=float(f"{kv:.4g}"))

    kv = {one.buses[0]: nominal(one.kv) for one in circuit.sources}
    waiting = list(kv)
    for bus in waiting:
        for other, rated in steps[bus]:
            if other not in kv:
                kv[other] = nominal(rated) if rated > 0 else kv[bus]
                waiting.append(other)
    return kv


def rated_kv(transformer: Transformer, winding: int) -> float:
    """Between phases. A single coil lies between two of them, or between one and the neutral."""
    coil, nodes = transformer.coils[winding], transformer.nodes[winding][:2]
    is_to_neutral = not all(node in PHASE_NODES for node in nodes) if len(nodes) == 2 else not coil.is_delta
    return coil.kv * (math.sqrt(3) if transformer.phase_count == 1 and is_to_neutral else 1)
