"""Check that a network has what a load flow needs, once the capacity check is on."""

from collections.abc import Callable

import numpy as np

from netrel.network.settings.sections import Settings
from netrel.network.table import Table
from netrel.network.validation.findings import Findings
from netrel.network.validation.references import References

_OR_TURN_OFF = "or turn the check off by leaving out [capacity] max_loading_percent."


def check_electrical_data(
    nodes: Table, branches: Table, references: References, settings: Settings, findings: Findings
) -> None:
    for column, blank in (("voltage_ratio", "1"), ("rating_kva", "no limit")):
        if column == "voltage_ratio" or settings.capacity.max_loading_percent is not None:
            remedy = f"Give a value above 0, or leave it blank for {blank}."
            findings.reject(branches, column, branches[column] == 0, _naming(branches, f"has a {column} of 0.", remedy))
    if settings.capacity.max_loading_percent is None:
        return

    is_link = branches.is_in("kind", "link")
    for column in ("r_ohm", "x_ohm"):
        remedy = f"Fill it in, make the branch a link if it has no impedance, {_OR_TURN_OFF}"
        describe = _naming(branches, f"has no {column}, which the capacity check needs.", remedy)
        findings.reject(branches, column, ~is_link & ~branches.filled(column), describe)

    has_impedance = ~is_link | (branches["r_ohm"] > 0) | (np.abs(branches["x_ohm"]) > 0) | (branches["c_uf"] > 0)
    ends = np.concatenate([references["branches", end][has_impedance] for end in ("from", "to")])
    needs_kv = np.isin(np.arange(nodes.length), ends)
    describe = _naming(nodes, "has no voltage, which the capacity check needs.", f"Fill it in, {_OR_TURN_OFF}")
    findings.reject(nodes, "kv", needs_kv & ~(nodes["kv"] > 0), describe)


def _naming(table: Table, complaint: str, remedy: str) -> Callable[[int], tuple[str, str]]:
    return lambda position: (f"{table.label(position)} {complaint}", remedy)
