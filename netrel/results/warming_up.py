"""Getting the compiled loops ready ahead of need, for a process that answers clicks.

Otherwise it stalls once it has done enough work to switch to them, and again for each that it has not used before.
"""

import numpy as np
import pandas as pd

from netrel.engine.capacity.flow.circuit import load_flow_kernel
from netrel.graph.compiled import kernel
from netrel.graph.numbering import number_in_order
from netrel.network.network import Network
from netrel.results.explanation import explain
from netrel.results.result import analyse


def warm_up() -> None:
    """Call it once, in a thread of its own: with nothing in numba's cache it takes about a minute."""
    network = _ring()
    with kernel.readying():
        _rehearse(network)
        _rehearse(network.replace(settings={"restoration": {"staged": True, "narrow_search": True}}))
        number_in_order(np.arange(2))  # only for large tables
    with load_flow_kernel.readying():
        _rehearse(network.replace(settings={"capacity": {"max_loading_percent": 100}}))


def _rehearse(network: Network) -> None:
    result = analyse(network)
    _ = result.summary, result.tables(), explain(result, "B").causes


def _ring() -> Network:
    """Two transformers, and a ring whose cables cannot carry all of it. One of each is maintained."""
    failing = {"failure_rate": 0.1, "repair_min": 600}
    maintained = {"maintenance_rate": 1, "maintenance_min": 300}
    sizes = {"r_ohm": 0.1, "x_ohm": 0.1, **failing}
    transformer = {"from": "grid", "to": "bar", "kind": "transformer", "rating_kva": 1000, **sizes}
    cable = {"kind": "cable", "rating_kva": 250, "temporary_rate": 0.1, **sizes}
    branches = [{"id": "T1", **transformer, **maintained}, {"id": "T2", **transformer}]
    for number, (start, end) in enumerate([("bar", "A"), ("A", "B"), ("B", "C"), ("C", "bar")]):
        branches.append({"id": f"K{number}", "from": start, "to": end, **cable, **(maintained if number == 0 else {})})
    breaker = {"kind": "breaker", "refusal": 0.01, "remote_control": True, "remote_signal": True, **failing}
    ends = [(name, node) for name in ("T1", "T2") for node in ("grid", "bar")] + [("K0", "bar"), ("K3", "bar")]
    switches = [{"id": f"{branch} {node}", "branch": branch, "node": node, **breaker} for branch, node in ends]
    switches.append({"id": "open point", "branch": "K2", "node": "C", "kind": "load_switch", "open": True})
    return Network(
        nodes=pd.DataFrame({"id": ["grid", "bar", *"ABC"], "kv": 10, **failing}),
        branches=pd.DataFrame(branches),
        infeed=pd.DataFrame([{"id": "grid", "node": "grid", **failing}]),
        switches=pd.DataFrame(switches),
        loads=pd.DataFrame({"id": [*"ABC"], "node": [*"ABC"], "p_kw": 100, "customers": 10}),
        settings={"data": {"default_switch": "load_switch"}},
    )
