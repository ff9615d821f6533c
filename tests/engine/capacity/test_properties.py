"""In a radial grid without a generator, a stronger grid has no higher NGE.

For a higher rating or a new tie this needs conditions, and tests/naive/hand_cases.py has a grid that breaks each:
- The end state picks up the most kW, however late. It may so trade a remote open point for a manual one, unless all
  open points are alike.
- A branch that is already overloaded has 2% of leeway, which a rating just above its current takes away.
"""

import random
from copy import deepcopy
from itertools import pairwise

import pytest

import netrel
from tests.random_grids import to_network
from tests.random_towns import random_radial_town

SEEDS = range(10_000, 10_020)


def nge(tables, settings):
    return netrel.analyse(to_network(tables, settings)).summary["nge_kwh_per_year"]


def with_remote_control(seed):
    """Settings, and the tables before and after each step."""
    tables, settings = random_radial_town(seed, remote_share=0.2)
    steps = [deepcopy(tables)]
    manual = [row for row in tables["switches"] if row.get("open") and not row["remote_control"]]
    for row in manual[:3]:
        row["remote_control"] = True
        steps.append(deepcopy(tables))
    return settings, steps


def with_higher_ratings(seed):
    rng = random.Random(seed)
    tables, settings = random_radial_town(seed, remote_share=seed % 2, may_start_over_limit=False)
    steps = [deepcopy(tables)]
    for _ in range(3):
        for row in tables["branches"]:
            if "rating_kva" in row and rng.random() < 0.3:
                row["rating_kva"] *= rng.uniform(1, 1.6)
        steps.append(deepcopy(tables))
    return settings, steps


def with_more_ties(seed):
    """Open at both ends, as a closed switch more could make isolating slower."""
    rng = random.Random(seed)
    tables, settings = random_radial_town(seed, remote_share=seed % 2)
    steps = [deepcopy(tables)]
    for name in ("tie 1", "tie 2"):
        start, end = (row["node"] for row in rng.sample(tables["loads"], 2))
        electrical = {"r_ohm": 0.5, "x_ohm": 0.2, "c_uf": 0.8, "rating_kva": rng.uniform(300, 2000)}
        tables["branches"].append({"id": name, "from": start, "to": end, **electrical})
        for node in (start, end):
            cells = {"kind": "load_switch", "open": True, "remote_control": bool(seed % 2)}
            tables["switches"].append({"id": f"{name}@{node}", "branch": name, "node": node, **cells})
        steps.append(deepcopy(tables))
    return settings, steps


@pytest.mark.parametrize("strengthen", [with_remote_control, with_higher_ratings, with_more_ties])
def test_nge_never_rises(strengthen):
    gains = 0
    for seed in SEEDS:
        settings, steps = strengthen(seed)
        for before, after in pairwise(nge(tables, settings) for tables in steps):
            assert after <= before * (1 + 1e-9), f"seed {seed}"
            gains += after < before * (1 - 1e-9)
    assert gains >= len(SEEDS) / 2, "too few of the changes matter for this test to mean much"
