"""Tell a cable from an overhead line, where the source does not say."""

import math

import numpy as np

from netrel.graph.array_types import Floats
from netrel.network.voltage_levels import HV_TYPES_FROM_KV

KINDS_BY_IMPEDANCE = (
    "Lines that the source calls neither cable nor overhead are told apart by their impedance or voltage."
)
# An overhead line has about 0.01 µF and 0.4 ohm a km, and a cable 0.3 µF and 0.1 ohm.
_CABLE_FROM_UF_PER_KM, _OVERHEAD_FROM_OHM_PER_KM = 0.1, 0.25


def line_kinds(x_ohm_per_km: Floats, c_uf_per_km: Floats, kv: Floats) -> np.ndarray:
    """The values are those of one phase, and NaN or 0 where they are not known."""
    is_overhead = np.where(x_ohm_per_km > 0, x_ohm_per_km >= _OVERHEAD_FROM_OHM_PER_KM, kv >= HV_TYPES_FROM_KV)
    return np.where(is_overhead & ~(c_uf_per_km >= _CABLE_FROM_UF_PER_KM), "line", "cable").astype(object)


def microfarads(siemens: Floats) -> Floats:
    """The `c_uf` with that susceptance. netrel takes it at 50 Hz, whatever the grid's frequency."""
    return siemens * 1e6 / (2 * math.pi * 50)
