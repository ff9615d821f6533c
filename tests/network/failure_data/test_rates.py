import pytest

from tests.network.small_grid import first_cable, network

K1 = 3  # the element after the three nodes


@pytest.mark.parametrize(
    ("cells", "rate", "repair_min"),
    [
        ({"type": "mv_cable", "length_km": 2}, 0.022, 480),
        ({"type": "mv_cable", "length_km": 2, "failure_rate_km": 0.05, "repair_min": 90}, 0.1, 90),
        ({"type": "mv_cable", "failure_rate_km": 0}, 0, 480),
        ({"type": "mv_cable", "length_km": 2, "failure_rate": 0.1}, 0.122, 480),
        ({"type": "hv_transformer"}, 0.043, 3600),
        ({"type": "hv_transformer", "failure_rate": 0}, 0, 3600),
        ({"length_km": 2}, 0, 0),
        ({"joints": 3}, 0.006, 480),
        ({"type": "mv_cable", "length_km": 1, "joints": 2, "joint_type": "mv_joint_polymer"}, 0.0198, 480),
        # (0.011 x 15000 + 0.004 x 12000) / 0.015
        ({"type": "hv_cable", "length_km": 1, "joints": 4}, 0.015, 14200),
        # (0.01 x 120 + 0.01 x 480) / 0.02
        ({"failure_rate": 0.01, "repair_min": 120, "joints": 5}, 0.02, 300),
    ],
)
def test_branch_rate_and_repair(cells, rate, repair_min):
    grid = network(branches=first_cable(**cells)).grid
    assert (grid.element_rate[K1], grid.element_repair_min[K1]) == pytest.approx((rate, repair_min))


def test_joints_between_hv_nodes_are_hv_joints():
    made = network(nodes="id,kv\nbus,50\nnorth,50\nsouth,50\n", branches=first_cable(joints=2))
    assert made.grid.element_rate[K1] == 0.002
    assert "taken as hv_joint: 'K1'" in made.notices[0].text


@pytest.mark.parametrize(("environment", "rate"), [("average", 0.007), ("rural", 0.006), ("urban", 0.036)])
def test_environment(environment, rate):
    made = network({"data": {"environment": environment}}, branches=first_cable(type="mv_cable_polymer", length_km=1))
    assert made.grid.element_rate[K1] == rate


def test_own_types_add_to_and_override_the_built_in_ones():
    types = {"mv_cable": {"repair_min": 600}, "old": {"failure_rate": 0.01, "repair_min": 60, "refusal": 0.02}}
    grid = network(
        {"data": {"types": types}},
        branches=first_cable(type="mv_cable", length_km=1),
        switches="id,branch,node,kind,type,refusal\nA,K1,bus,breaker,old,\nB,K1,north,fuse,old,0\nC,K2,north,disconnector,old,\n",
    ).grid
    assert (grid.element_rate[K1], grid.element_repair_min[K1]) == (0.011, 600)
    assert grid.switch_refusal.tolist() == [0.02, 0, 0]
    assert grid.switch_rate.tolist() == [0.01] * 3


def test_common_cause_takes_the_longer_repair_unless_it_has_its_own():
    causes = "id,first,second,failure_rate,repair_min\na,K1,K2,0.01,\nb,node:south,K1,0.01,\nc,K2,node:bus,0.01,30\n"
    grid = network(common_causes=causes).grid
    assert grid.common_repair_min.tolist() == [600, 480, 30]
    assert (grid.common_first.tolist(), grid.common_second.tolist()) == ([3, 2, 4], [4, 3, 0])
