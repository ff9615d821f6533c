"""Fits recover known parameters, and carry them into a grid."""

import datetime
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import netrel
from netrel import assets
from netrel.cli import main
from tests.planning.test_scenarios import spur

WINDOW = {"observed_from": 2005, "observed_until": 2025}


def register(law, seed, count=12_000, whole_years=False):
    """Units that failed before 2005 were never recorded."""
    rng = np.random.default_rng(seed)
    installed = rng.uniform(1940, 2025, count)
    failed = installed + law.rvs(count, random_state=rng)
    table = pd.DataFrame({"installed": installed, "failed": np.where(failed < 2026, failed, np.nan)})
    table = table[(failed >= 2005) & (failed > installed)]
    return np.floor(table) if whole_years else table


def estimates(fit, distribution):
    (row,) = (row for row in fit.summary["fits"] if row["distribution"] == distribution)
    return {one["name"]: one for one in row["estimates"]}


@pytest.mark.parametrize("whole_years", [False, True])
@pytest.mark.parametrize(
    ("name", "law", "truth"),
    [
        ("weibull", stats.weibull_min(3, scale=50), {"shape": 3, "scale": 50}),
        ("gamma", stats.gamma(4, scale=9), {"shape": 4, "scale": 9}),
        ("normal", stats.norm(45, 10), {"mean": 45, "sd": 10}),
        ("exponential", stats.expon(scale=40), {"mean": 40}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_known_parameters_are_recovered(name, law, truth, whole_years):
    fit = assets.fit(register(law, 1, whole_years=whole_years), **WINDOW)
    assert {key: estimates(fit, name)[key]["value"] for key in truth} == pytest.approx(truth, rel=0.07)
    assert fit.summary["distribution"] == name


def test_ignoring_truncation_flatters_and_is_warned_of():
    fit = assets.fit(register(stats.weibull_min(3, scale=50), 1), observed_until=2025, distribution="weibull")
    assert fit.lifetime.parameters["scale"] > 55
    assert "--observed-from" in str(fit.notices)


def test_intervals_cover_the_truth_about_as_often_as_they_claim():
    fits = (
        estimates(assets.fit(register(stats.weibull_min(3, scale=50), seed, 500, True), **WINDOW), "weibull")
        for seed in range(30)
    )
    covered = [
        one[key]["low"] < truth < one[key]["high"] for one in fits for key, truth in (("shape", 3), ("scale", 50))
    ]
    assert 52 <= sum(covered) < 60


def test_an_exponential_fit_by_hand_from_a_dutch_csv_and_a_workbook(tmp_path):
    # From 2000 to 2010, 2 km are watched for 4.5 years and fail, 1 km for 11 years, and 0.5 km for 2 years.
    text = (
        "Kabels\nID;Installed;Failed;Removed;Length km\na;1980;2004;;2\nb;1990;;;1\nc;2003;;2005;0,5\nd;1970;1995;;1\n"
    )
    (tmp_path / "register.csv").write_text(text, encoding="utf-16")
    mean = estimates(assets.fit(tmp_path / "register.csv", observed_from=2000, observed_until=2010), "exponential")[
        "mean"
    ]
    assert (mean["value"], mean["high"]) == pytest.approx((21, 21 * math.exp(1.96)), rel=1e-3)
    dates = {"installed": [datetime.date(2000, 1, 1)] * 2, "failed": [datetime.date(2004, 1, 1), None]}
    pd.DataFrame(dates).to_excel(tmp_path / "register.xlsx", index=False)
    fit = assets.fit(tmp_path / "register.xlsx", observed_until=2009)
    assert estimates(fit, "exponential")["mean"]["value"] == pytest.approx(14, rel=1e-3)


def test_bad_rows_are_named():
    with pytest.raises(netrel.InputError) as error:
        assets.fit(pd.DataFrame({"installed": ["1990", "03/04/1990", "90"], "failed": ["1980", "", ""]}))
    assert [(problem.row, problem.column) for problem in error.value.problems] == [
        (2, "failed"),
        (3, "installed"),
        (4, "installed"),
    ]


OLD = {"lifetime": "weibull", "shape": 2, "scale_years": 50, "per_km": True, "repair_min": 400}


def ageing_spur(year=2030, **cells):
    network = spur()
    branches = network.branches.assign(
        **{"failure_rate": [math.nan, 0], "type": ["old", ""], "length_km": 2, "installed_year": [1990, None]} | cells
    )
    return network.replace(branches=branches, settings={"data": {"year": year, "types": {"old": OLD}}})


def test_a_grid_ages_and_a_replacement_resets_it():
    replace = netrel.Scenario("new", change={"branches": [{"id": "a", "replaced_year": 2035}]})
    years = netrel.forecast(ageing_spur(), [2030, 2040], [replace]).years
    by_age = [2 * ((age + 1) ** 2 - age**2) / 50**2 for age in (40, 40, 50, 5)]
    assert years["saifi"].tolist() == pytest.approx(by_age)
    assert years["nge_kwh_per_year_change"].iloc[-1] == pytest.approx((by_age[3] - by_age[2]) * 8 * 1200)


def test_ageing_never_falls_back_in_silence():
    with pytest.raises(netrel.InputError, match="--year"):
        ageing_spur(year=None)
    with pytest.raises(netrel.InputError, match="needs installed_year"):
        ageing_spur(installed_year=math.nan)
    typed = ageing_spur(failure_rate_km=[0.5, 0])
    assert typed.grid.element_rate[3] == 1 and "do not age" in str(typed.notices)
    with pytest.raises(netrel.InputError, match="shape and scale_years"):
        spur(data={"types": {"old": {"lifetime": "weibull", "shape": 2}}})


def test_a_fit_becomes_a_catalogue_entry_that_a_run_uses(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    register(stats.weibull_min(3, scale=50), 1, whole_years=True).to_csv("register.csv", index=False)
    arguments = [
        "--observed-from",
        "2005",
        "--observed-until",
        "2025",
        "--catalogue",
        "entry.toml",
        "--type",
        "mv_transformer",
    ]
    assert main(["asset", "fit", "register.csv", *arguments, "--out", "fit.png"]) == 0
    network = spur()
    netrel.write(
        network.replace(
            branches=network.branches.assign(failure_rate=math.nan, type="mv_transformer", installed_year=2000)
        ),
        "grid",
    )
    assert main(["convert", "grid", "aged.xlsx", "--settings", "entry.toml", "--year", "2040"]) == 0
    assert netrel.analyse(netrel.read("aged.xlsx")).summary["saifi"] == pytest.approx(
        2 * (41**3 - 40**3) / 50**3, rel=0.05
    )


def test_refusal_follows_from_the_hidden_rate_and_the_test_interval():
    network = spur()
    switches = network.switches.assign(
        kind="breaker", hidden_failure_rate=[math.nan, 0.01], test_interval_years=[math.nan, 4]
    )
    assert netrel.analyse(network.replace(switches=switches)).nodes["f_per_year"][1] == pytest.approx(0.1 + 0.1 * 0.02)
    with pytest.raises(netrel.InputError, match="test_interval_years is missing"):
        network.replace(switches=switches.drop(columns="test_interval_years"))
