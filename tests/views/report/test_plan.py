"""A plan from `suggest` in the report. On `spur` it is one breaker, which saves 110 kWh and 1400 a year."""

import pytest

import netrel
from tests.planning.test_scenarios import PRICES, spur
from tests.planning.two_areas import two_areas

COSTS = PRICES | {"measures": {"breaker": 2000}}
FIGURES = ["2,000", "5.50", "110", "430"]  # 1400 / 1.1 + 1400 / 1.21 - 2000


@pytest.fixture(scope="module")
def suggestion():
    return netrel.suggest(spur(costs=COSTS), "breaker", count=1)


@pytest.fixture
def folder(suggestion, tmp_path):
    netrel.write(suggestion, tmp_path / "plan")
    return tmp_path / "plan"


def warnings_of(page):
    return " ".join(notice.text for notice in page.notices if notice.level == "warning")


def test_it_is_a_work_order_and_an_option(paper, suggestion, folder):
    for plan in (suggestion, folder, str(folder / "plan.toml")):
        page = paper(spur(costs=COSTS), plan=plan)
        assert [row[-4:] for row in page.rows("work-order")] == [FIGURES, FIGURES]
        assert page.texts("//article//h3") == ["1 Suggested plan"]
        assert "plan" not in warnings_of(page)


@pytest.mark.parametrize(
    "change",
    [{"change": {"branches": [{"id": "b", "failure_rate": 0.2}]}}, {"settings": {"restoration": {"crew_min": 31}}}],
)
def test_a_plan_for_another_grid_shows_none_of_its_old_figures(paper, suggestion, folder, change):
    network = netrel.apply_scenario(spur(costs=COSTS), netrel.Scenario("since", **change))
    for plan in (suggestion, folder):
        page = paper(network, plan=plan)
        assert page.rows("work-order") == []
        assert all("made for another grid" in text for text in (page["basis"], page["plan"], warnings_of(page)))
    assert ("by 220 kWh" in page["advice"]) == ("change" in change)


def test_nor_does_one_whose_grid_differs_only_once_it_is_built(paper, suggestion):
    refusing = netrel.Scenario("since", change={"switches": [{"id": "q", "refusal": 0.5}]})
    network = netrel.apply_scenario(spur(costs=COSTS), refusing)
    assert netrel.analyse(network).summary["nge_kwh_per_year"] == pytest.approx(1550)
    assert "made for another grid" in paper(network, plan=suggestion)["basis"]


def test_other_prices_leave_the_gains_and_drop_the_net_present_value(paper, folder):
    page = paper(spur(), plan=folder)
    assert page.rows("work-order")[0][-3:] == FIGURES[:3]
    assert "other prices" in page["basis"]


@pytest.mark.parametrize(("name", "old", "new"), [("plan.toml", "2000", "900"), ("summary.json", '"steps"', '"x"')])
def test_an_edited_plan_is_only_an_option(paper, folder, name, old, new):
    (folder / name).write_text((folder / name).read_text("utf-8").replace(old, new), "utf-8")
    page = paper(spur(costs=COSTS), plan=folder)
    assert (page.rows("work-order"), len(page.texts("//article"))) == ([], 1)
    assert "no work order" in page["basis"]


def test_what_a_plan_turns_on_holds_for_the_base_too(paper):
    network = two_areas()
    remote = [{"id": id, "remote_control": True} for id in ("WA@A", "WA@W")]
    network = netrel.apply_scenario(network, netrel.Scenario("remote", change={"switches": remote}))
    page = paper(network, plan=netrel.suggest(network, "remote", count=1))
    assert len(page.rows("work-order")) == 2
    assert "restoration.staged, so that is turned on" in page["plan"]
    assert "its change includes that" not in warnings_of(page)


def test_a_plan_without_measures_is_no_option(paper):
    network = spur(costs=PRICES | {"measures": {"breaker": 1e6}})
    page = paper(network, plan=netrel.suggest(network, "breaker"))
    assert "found no measure" in page["plan"]
    assert page.texts("//article") == []


def test_what_is_no_plan_or_does_not_fit_is_refused(paper, folder, tmp_path):
    with pytest.raises(netrel.InputError, match="There is no plan here"):
        paper(spur(), plan=tmp_path)
    with pytest.raises(netrel.InputError, match=r"plan\.toml"):
        paper(two_areas(), plan=folder)
