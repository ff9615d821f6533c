"""The awkward random grids with several supply areas, and small ones with electrical data."""

import random

from tests.random_grids import GridBuilder, random_settings, random_times
from tests.random_ratings import set_tight_limits

AREA_SEEDS = range(4000, 4100)
MESH_SEEDS = range(6000, 6060)


def random_areas(seed):
    """The tables and settings of a grid with two or three supply areas. Odd seeds have maintenance and staging."""
    rng = random.Random(seed)
    builder = AreaBuilder(rng)
    builder.control_share = rng.choice([0, 0.4, 0.85, 0.85, 1])
    builder.add_supply_areas([rng.randint(1, 7), *(rng.randint(2, 7) for _ in range(rng.randint(1, 2)))])
    builder.add_loads()
    settings = random_settings(rng)
    if seed % 2:
        builder.add_rival_ties()
        builder.add_maintenance()
        builder.add_areas()
        settings["restoration"] |= {"staged": builder.chance(0.7), "areas": {"city": random_times(rng, 0.5)}}
    return builder.tables, settings


def random_mesh(seed):
    """The same, with the capacity check on, and few enough nodes to try every way to switch."""
    rng = random.Random(seed)
    builder = AreaBuilder(rng)
    builder.failing_share = rng.choice([0.3, 0.6])
    builder.protective_share = rng.choice([0.25, 0.5, 1, 1])
    builder.add_supply_areas(rng.choice([[4], [5], [6], [4, 2], [3, 3]]), least_loops=1)
    builder.add_electrical_data()
    settings = random_settings(rng)
    settings["restoration"]["staged"] = builder.chance(0.5)
    if builder.chance(0.3):
        builder.add_maintenance()
    settings["capacity"] = set_tight_limits(rng, builder.tables, tight=["feeders", "feeders", "voltage"])
    return builder.tables, settings


class AreaBuilder(GridBuilder):
    def add_supply_areas(self, sizes, least_loops=0):
        rng = self.rng
        areas = [self.add_supply_area(size, least_loops) for size in sizes]
        nodes = [node for area in areas for node in area]
        for _ in range(rng.randint(1, 4) if len(areas) > 1 else 0):
            self.add_tie([rng.choice(area) for area in rng.sample(areas, 2)])
        for _ in range(rng.randint(0, 2)):
            self.add_tie(rng.sample(nodes, 2))
        if self.chance(0.3):
            self.add_dead_chain(nodes)
        for _ in range(rng.choice([0, 1, 3])):
            self.add_common_cause()

    def add_supply_area(self, size, least_loops):
        nodes = self.add_tree(size, hub=self.chance(0.3))
        for _ in range(max(least_loops, self.rng.choice([0, 0, 1, 2, 3])) if size > 1 else 0):
            self.add_branch(*self.rng.sample(nodes, 2))
        self.add("infeed", node=self.rng.choice(nodes) if self.chance(0.3) else nodes[0], **self.failure(2))
        return nodes

    def add_tie(self, ends):
        self.add_branch(*ends, open_at=ends if self.chance(0.25) else ends[:1])

    def add_electrical_data(self):
        """No two loads are equal, so that one set of nodes is the best to pick up."""
        rng = self.rng
        for node in self.tables["nodes"]:
            node["kv"] = 10
            for _ in range(rng.choice([0, 1, 1, 1, 1, 1, 2])):
                p_kw = rng.uniform(20, 500)
                peak = {"peak_kw": p_kw * rng.uniform(1, 2)} if self.chance(0.5) else {}
                q_kvar = p_kw * rng.uniform(-0.2, 0.5)
                self.add("loads", node=node["id"], p_kw=p_kw, q_kvar=q_kvar, customers=rng.randint(1, 300), **peak)
        for branch in self.tables["branches"]:
            branch |= {"r_ohm": rng.uniform(0.1, 2), "x_ohm": rng.uniform(0.1, 2)}
            if branch["kind"] == "cable" and self.chance(0.6):
                branch["c_uf"] = rng.uniform(0.2, 5)
            if branch["kind"] == "transformer" and self.chance(0.5):
                branch["voltage_ratio"] = rng.uniform(0.98, 1.03)
