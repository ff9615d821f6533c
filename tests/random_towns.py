"""Seeded small towns with tight ratings: feeders from a busbar, spurs, and ties between them."""

import random

from tests.random_ratings import set_tight_limits

TOWN_SEEDS = range(8000, 8072)


def random_town(seed):
    """The tables and settings of a town, which has each of the extras by chance."""
    rng = random.Random(seed)
    town = TownBuilder(rng, remote_share=rng.choice([0, 0.4, 0.4, 0.7, 1]))
    busbar = town.add_substation(transformers=rng.choice([0, 0, 1, 2, 2, 3]))
    town.add_feeders(busbar, rng.randint(2, 4))
    if town.chance(0.25):
        town.close_a_ring()
    if town.chance(0.3):
        town.add_feeders(town.add_substation(transformers=rng.choice([0, 1])), 1)
    if town.chance(0.3):
        town.add_generation()
    town.add_ties(rng.choice([1, 2, 3, 4, 5, 5, 6, 7, 7]))
    if town.chance(0.25):
        town.add_unused_station()
    if town.chance(0.25):
        town.add_maintenance()
    restoration = {"staged": town.chance(0.4), "emergency_max_kva": rng.choice([0, 250, 600, 1200])}
    return town.tables, {"restoration": restoration, "capacity": set_tight_limits(rng, town.tables)}


def random_radial_town(seed, remote_share, may_start_over_limit=True):
    """A town without loops, generators, maintenance or staging. That share of its open points has remote control."""
    rng = random.Random(seed)
    town = TownBuilder(rng, remote_share)
    town.add_feeders(town.add_substation(transformers=rng.choice([0, 1])), rng.randint(2, 4))
    town.add_ties(rng.randint(2, 6))
    capacity = set_tight_limits(rng, town.tables, may_start_over_limit)
    return town.tables, {"restoration": {"emergency_max_kva": 0}, "capacity": capacity}


class TownBuilder:
    def __init__(self, rng, remote_share):
        self.rng, self.remote_share = rng, remote_share
        self.tables = {name: [] for name in ("nodes", "branches", "switches", "loads", "generators", "infeed")}
        self.feeders = []
        self.automated_share = rng.choice([0, 0.3, 0.7])
        self.microfarad_per_km = rng.choice([0, 0.4, 2])

    def chance(self, share):
        return self.rng.random() < share

    def add(self, table, **cells):
        name = f"{table[0]}{len(self.tables[table])}"
        self.tables[table].append({"id": name, **cells})
        return name

    def failure(self, share):
        if not self.chance(share):
            return {}
        return {"failure_rate": self.rng.uniform(0.01, 0.1), "repair_min": self.rng.choice([180, 480, 480, 1800])}

    def stations(self):
        return [station for feeder in self.feeders for station in feeder]

    def add_switch(self, branch, node, kind):
        if kind == "open":
            cells = {"kind": "load_switch", "open": True, "remote_control": self.chance(self.remote_share)}
        elif kind == "breaker":
            cells = {"kind": kind, "remote_control": self.chance(0.7), "refusal": 0.05 if self.chance(0.15) else 0}
        else:
            cells = {"kind": kind, "remote_control": self.chance(self.automated_share)}
        self.add("switches", branch=branch, node=node, **cells)

    def add_branch(self, start, end, switches, **cells):
        """`switches` has the kind at each end: "open" for an open point, None for a solid end."""
        branch = self.add("branches", **{"from": start, "to": end}, **cells)
        for node, kind in zip((start, end), switches, strict=True):
            if kind:
                self.add_switch(branch, node, kind)

    def add_cable(self, start, end, switches, failing_share=0.6):
        km = self.rng.uniform(0.5, 4)
        cells = {"length_km": km, "r_ohm": 0.3 * km, "x_ohm": 0.1 * km, "c_uf": self.microfarad_per_km * km}
        self.add_branch(start, end, switches, kind="cable", **cells, **self.failure(failing_share))

    def add_substation(self, transformers):
        """Returns the busbar."""
        busbar = self.add("nodes", kv=10, **self.failure(0.1))
        top = self.add("nodes", kv=50) if transformers else busbar
        self.add("infeed", node=top, **self.failure(0.7))
        tap, taps_differ = self.rng.choice([1, 1.02]), self.chance(0.4)
        for _ in range(transformers):
            ratio = tap + (self.rng.uniform(-0.015, 0.015) if taps_differ else 0)
            cells = {"kind": "transformer", "r_ohm": 0.03, "x_ohm": 0.8, "voltage_ratio": ratio}
            self.add_branch(top, busbar, ("breaker", "breaker"), **cells, **self.failure(0.7 * (transformers > 1)))
        return busbar

    def add_station(self):
        """No two loads are equal, so that one set of nodes is the best to pick up."""
        rng = self.rng
        node = self.add("nodes", kv=10, remote_signal=self.chance(self.automated_share), **self.failure(0.1))
        p_kw = rng.uniform(60, 600)
        peak = {"peak_kw": p_kw * rng.uniform(1, 2)} if self.chance(0.6) else {}
        self.add(
            "loads", node=node, p_kw=p_kw, q_kvar=p_kw * rng.uniform(0, 0.4), customers=rng.randint(1, 200), **peak
        )
        return node

    def add_feeders(self, busbar, count):
        for _ in range(count):
            feeder = [self.add_station()]
            self.add_cable(busbar, feeder[0], ("breaker", "load_switch"), failing_share=0.9)
            for _ in range(self.rng.randint(0 if self.feeders else 2, 4 if count < 4 else 2)):
                parent = self.rng.choice(feeder) if self.chance(0.35) else feeder[-1]
                feeder.append(self.add_station())
                switches = self.rng.choices(["load_switch", None, "breaker"], weights=[16, 3, 1], k=2)
                self.add_cable(parent, feeder[-1], switches)
            self.feeders.append(feeder)

    def close_a_ring(self):
        first, second = self.rng.sample(self.feeders, 2)
        self.add_cable(first[-1], second[-1], (self.rng.choice(["breaker", "load_switch"]), "load_switch"))

    def add_ties(self, count):
        for _ in range(count):
            if self.chance(0.15):
                ends = self.rng.sample(self.feeders[0], 2)
            else:
                ends = [self.rng.choice(feeder) for feeder in self.rng.sample(self.feeders, 2)]
            self.add_cable(*ends, (self.rng.choice(["load_switch", "load_switch", None, "open"]), "open"), 0.1)

    def add_unused_station(self):
        """Never supplied, but a way from one feeder to another."""
        station = self.add_station()
        for feeder in self.rng.sample(self.feeders, 2):
            self.add_cable(station, self.rng.choice(feeder), ("load_switch", "open"), failing_share=0)

    def add_generation(self):
        for node in self.rng.sample(self.stations(), 2):
            self.add("generators", node=node, p_kw=self.rng.uniform(100, 900), q_kvar=self.rng.uniform(-100, 100))

    def add_maintenance(self):
        transformers = [row for row in self.tables["branches"] if row["kind"] == "transformer"]
        for row in transformers[:1] + self.rng.sample(self.tables["branches"] + self.tables["nodes"], 1):
            row |= {"maintenance_rate": 1, "maintenance_min": self.rng.randint(9000, 52_000)}
            if self.chance(0.6):
                row["maintenance_abort_min"] = self.rng.choice([45, 120])
