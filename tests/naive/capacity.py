"""The limits on current and voltage in one state of the grid, and the overloads that trip."""

import math

from tests.naive.switching import after_trip

SLACK = 1e-5  # keeps a branch at exactly its rating within the limit
TOO_CLOSE = 1e-5  # nearer to a limit than this, two correct load flows may decide differently
CURRENT_LEEWAY = 1.02
VOLTAGE_LEEWAY_PU = 0.005


class NoNormalFlow(Exception):
    """The load flow has no solution even without a fault."""


class NoFlowAfterTrip(Exception):
    """The method does not fix what trips next, so the naive version has no answer."""


class Capacity:
    def __init__(self, topology, counted, load_flow, settings, doubts):
        """`counted` holds the normally live nodes. Reasons to doubt the outcome are added to `doubts`."""
        self.topology, self.counted, self.load_flow, self.doubts = topology, counted, load_flow, doubts
        state = after_trip(topology, frozenset())
        normal = load_flow.flow(state, state.nodes)
        if normal is None:
            raise NoNormalFlow

        self.highest_currents, self.overloaded = {}, set()
        for name in topology.branches:
            allowed = self.rating_kva(name) / 1000 * settings["max_loading_percent"] / 100 * (1 + SLACK)
            if self.exceeds(normal.currents.get(name, 0) / allowed):
                allowed = normal.currents[name] * CURRENT_LEEWAY
                self.overloaded.add(name)
            self.highest_currents[name] = allowed
        self.min_voltage_pu = settings.get("min_voltage_pu", 0.9) * (1 - SLACK)
        self.lowest_voltages = self.eased(dict.fromkeys(topology.nodes, self.min_voltage_pu), normal)

    def rating_kva(self, branch):
        return self.topology.branches[branch].get("rating_kva", math.inf)

    def exceeds(self, share_of_limit):
        if abs(share_of_limit - 1) < TOO_CLOSE:
            self.doubts.add("at a limit")
        return share_of_limit > 1

    def eased(self, lowest_voltages, flow):
        """The voltage limits, with leeway for the nodes that are too low in this flow."""
        too_low = [node for node, voltage in flow.voltages.items() if self.exceeds(lowest_voltages[node] / voltage)]
        return lowest_voltages | {node: flow.voltages[node] - VOLTAGE_LEEWAY_PU for node in too_low}

    def loadings(self, flow):
        return {name: current / self.highest_currents[name] for name, current in flow.currents.items()}

    def flow_after(self, tripped):
        state = after_trip(self.topology, tripped)
        flow = self.load_flow.flow(state, state.nodes)
        if flow is None:
            raise NoFlowAfterTrip
        return flow

    def cascade(self, tripped):
        """All that trips in the end, and the branches that did so on overload."""
        loadings = self.loadings(self.flow_after(tripped))
        if not self.exceeds(max(loadings.values(), default=0)):
            return tripped, ()
        worst = min(loadings, key=lambda name: (-round(loadings[name], 6), -self.rating_kva(name), name))
        group = self.topology.groups([("branch", worst)])
        for name, loading in loadings.items():
            # Below 1e-9 they are equal by symmetry, and the rule between equals decides.
            if ("branch", name) not in group and 1e-9 < abs(loading - loadings[worst]) < TOO_CLOSE:
                self.doubts.add("almost equal overloads")
        tripped, later = self.cascade(tripped | group)
        return tripped, (worst, *later)

    def obstacle(self, state, generating, lowest_voltages):
        """Why this state does not fit, or None if it does."""
        flow = self.load_flow.flow(state, generating)
        if flow is None:
            return "no solution"
        loading = max(self.loadings(flow).values(), default=0)
        sag = max((lowest_voltages[node] / voltage for node, voltage in flow.voltages.items()), default=0)
        if not self.exceeds(max(loading, sag)):
            return None
        return "overload" if loading > 1 else "low voltage"
