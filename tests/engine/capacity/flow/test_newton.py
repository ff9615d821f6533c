"""Transmission grids with fixed reactive power, against pandapower."""

import numpy as np
import pandapower as pp
import pandapower.networks as pn

import netrel
from netrel.engine.capacity.check import CapacityCheck
from netrel.engine.capacity.overloads import is_within_limits
from netrel.engine.topology import Topology


def with_fixed_generation(net):
    pp.runpp(net, numba=False)
    for table, sign in (("gen", 1), ("shunt", -1)):
        for bus, solved in zip(net[table]["bus"], net[f"res_{table}"].itertuples(), strict=True):
            pp.create_sgen(net, bus, sign * solved.p_mw, sign * solved.q_mvar)
        net[table] = net[table].iloc[:0]
    return net


def test_a_mesh_near_its_limit_is_not_rejected():
    net = with_fixed_generation(pn.create_cigre_network_hv())
    network = netrel.from_pandapower(net, settings={"capacity": {"max_loading_percent": 100}})
    assert CapacityCheck(Topology(network.grid), network.settings.capacity).base.is_solved.all()


def test_the_solution_near_nominal_voltage_is_found():
    net = with_fixed_generation(pn.case39())
    voltage = net.res_bus["vm_pu"].to_numpy()
    network = netrel.from_pandapower(net, settings={"capacity": {"max_loading_percent": 100}})
    check = CapacityCheck(Topology(network.grid), network.settings.capacity)
    assert check.base.circuit.node.is_accelerated.any()
    np.testing.assert_allclose(check.base.voltage[: len(voltage)], voltage, atol=2e-3)


def test_after_switching_the_flow_stays_on_that_solution():
    """Without line 4 or 11 overloaded, as on the other solution. The line that carries least is opened."""
    net = with_fixed_generation(pn.case39())
    line = int(net.res_line["p_from_mw"].abs().idxmin())
    network = netrel.from_pandapower(net, settings={"capacity": {"max_loading_percent": 100}})
    circuit = CapacityCheck(Topology(network.grid), network.settings.capacity).base.circuit
    net.line.loc[line, "in_service"] = False
    pp.runpp(net, numba=False, init="results")
    assert net.res_line["loading_percent"].max() < 100
    assert net.res_bus["vm_pu"].min() > 0.9
    assert is_within_limits(circuit, line, line)
