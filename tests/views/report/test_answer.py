"""The sentences that open the report. The figures of `spur` and `two_areas` are worked out where those are made."""

import pytest

import netrel
from netrel.cli import main
from netrel.problems import Harm
from tests.engine.levels.test_by_hand import limits, weak_tie
from tests.planning.test_scenarios import PRICES, ROOT, breaker, spur
from tests.planning.two_areas import two_areas

LESS = netrel.Scenario("less", remove={"loads": ["B"]})


def said(paper, id):
    return paper[id].translate({0x2018: "'", 0x2019: "'"})


def test_the_whole_answer(paper):
    """A is out for 48 + 11 minutes and B for 96. Cable a gives 960 of the 1550 kWh, and repairs 1440."""
    page = paper(spur(costs=PRICES | {"example": True}), breaker(investment=2000, yearly_cost=190))
    assert said(page, "state") == (
        "The average customer loses supply once in 5.0 years, and is without it for 77.5 minutes a year. That is worse "
        "than the Dutch average of 1995 to 1999: 17 minutes from MV faults, and 23 with those in HV. In all, 1,550 kWh "
        "a year is not supplied."
    )
    assert said(page, "hurts") == (
        "The worst-served station is 'B', with 96.0 minutes a year without supply. The energy not supplied is due "
        "above all to cables (100%). The largest single cause is cable 'a' from 'bus' to 'A', with 62%. Outages that "
        "last until the fault is repaired or the supply returns account for 93% of the total."
    )
    assert said(page, "advice") == (
        "The best option by net present value is 'breaker'. It lowers the time without supply by 5.5 minutes a year "
        "(7%) and lowers the energy not supplied by 110 kWh a year (7%). It costs EUR 2,000, and EUR 190 a year. Its "
        "net present value is EUR 100, and it pays back in 1.7 years."
    )
    for words in ("per customer", "Capacity was not checked", "The prices are examples"):
        assert words in page["basis"]
    assert (
        "priced with EUR 10 per kWh and the prices of 1 sector. Money is discounted at 10% a year, over 2 years."
        in page["basis"]
    )
    assert "arning" not in page["basis"]


@pytest.mark.parametrize(
    ("settings", "options", "start", "end"),
    [
        ({}, [], "No options were weighed.", "weighed."),
        ({}, [breaker()], "The best option by energy not supplied is 'breaker'.", "best value for money."),
        ({"costs": PRICES}, [breaker()], "The best option by outage cost", "best value for money."),
        ({"costs": PRICES}, [breaker(investment=1e6)], "Doing nothing is best", "ranks lower."),
        ({}, [netrel.Scenario("idle")], "No option ranks above doing nothing", "first place with 'idle'."),
        ({}, [LESS], "No option can be ranked", "so not ranked: 'less'."),
        ({}, [LESS, breaker()], "The best option by energy not supplied is 'breaker'.", "so not ranked: 'less'."),
        (
            {"costs": PRICES},
            [breaker(investment=0), breaker(investment=0)],
            "By net present value, first place is shared by 'breaker' and 'breaker (2)'. 'breaker' lowers",
            "It costs EUR 0. Its net present value is EUR 2,430.",  # 1400 / 1.1 + 1400 / 1.21
        ),
    ],
)
def test_what_to_do(paper, settings, options, start, end):
    advice = said(paper(spur(**settings), *options), "advice")
    assert advice.startswith(start)
    assert advice.endswith(end)


def test_a_winner_that_is_overloaded_or_changes_the_method_is_not_praised_without_a_word(paper):
    rows = {"branches": [{"id": "SA", "failure_rate": 0.01, "rating_kva": 100}]}
    page = paper(weak_tie().analyse(limits()).network, netrel.Scenario("thin", change=rows))
    assert "With 'thin' the grid exceeds a limit of capacity" in said(page, "advice")
    assert "flatter" not in page["basis"]
    assert "Overloaded in the normal state" in page.texts("//article")[0]

    page = paper(spur(), breaker(settings={"restoration": {"staged": True}}))
    assert "Read the warnings on 'breaker'" in said(page, "advice")


def test_options_come_by_rank_and_the_chart_places_them(paper):
    options = [LESS, breaker(investment=4000), breaker(investment=1000)]
    page = paper(spur(costs=PRICES), *options)
    assert page.texts("//article//h3") == ["1 breaker (2)", "3 breaker", "- less"]
    assert [row[0] for row in page.rows("options")] == ["1", "2", "3", "-"]
    # Each saves 1400 a year. The annuity is 1 / 1.1 + 1 / 1.21, so they cost 576 and 2305, on axes to 3000 and 1500.
    points = {one.text: one.get("style") for one in page.root.xpath("//*[@class='plot']/b")}
    assert points == {"1": "left: 19.21%; bottom: 93.33%", "3": "left: 76.83%; bottom: 93.33%"}
    assert page.texts("//figure[@class='bars'][3]/div/span[2]") == ["110", "0", "0", "1,440"]


def test_the_chart_counts_a_yearly_cost_and_a_lifetime(paper):
    page = paper(spur(costs=PRICES), breaker(yearly_cost=400), breaker(investment=1000, lifetime_years=1))
    assert page.texts("//figure[contains(@class, 'scatter')]//li//small") == [
        "cost 400 EUR a year, gain 1,400 EUR a year",
        "cost 1,100 EUR a year, gain 1,400 EUR a year",
    ]


def test_of_equal_gains_the_cheaper_is_advised(paper):
    page = paper(spur(), breaker(investment=10, yearly_cost=5000), breaker(investment=18_000))
    assert said(page, "advice").startswith("The best choice is 'breaker (2)': by energy not supplied the gain is that")
    assert [row[:2] for row in page.rows("options")][:2] == [["1", "breaker (2)"], ["1", "breaker"]]


def test_prices_that_value_nothing_are_warned_of_and_a_loss_is_not_called_best(paper):
    network = spur(costs=PRICES)
    free = network.replace(loads=network.loads[:0])
    page = paper(free, breaker(investment=1000))
    assert "first place goes to 'breaker', but at these prices that does not pay" in said(page, "advice")
    assert "EUR -1,000, so at these prices it does not pay" in page["advice"]
    assert "Warning. Outages cost nothing" in page["basis"]
    for study in (
        lambda one: netrel.compare(one, []),
        lambda one: netrel.simulate(one, 2),
        lambda one: netrel.suggest(one, "breaker", 1),
    ):
        for one, is_warned in ((free, True), (network, False)):
            assert any("Outages cost nothing" in notice.text for notice in study(one).notices) == is_warned


def test_the_three_most_harmful_warnings_are_given_in_full(paper):
    notices = [netrel.Notice("warning", f"Harm {harm}.", Harm(harm)) for harm in (1, 3, 2, 4)]
    basis = paper(spur().noting(*notices))["basis"]
    assert "Warning. Harm 4. Warning. Harm 3. Warning. Harm 2. There is 1 more warning" in basis


def test_the_largest_bottleneck_is_named(paper):
    """The weak tie adds 79.39 - 46.67 to the 46.67 kWh that there are without limits."""
    hurts = said(paper(weak_tie().analyse(limits(), emergency_max_kva=0).network), "hurts")
    assert "Limits of capacity cause 41% of the total, and the largest bottleneck is cable 'SA2' from" in hurts


def test_a_figure_has_the_digits_of_its_card(paper):
    network = spur()
    page = paper(network.replace(loads=network.loads.assign(p_kw=1200 + 12)))  # 2.02 times 1550 kWh
    assert "In all, 3,131 kWh" in page["state"]
    assert "3,131" in page.texts("//*[@class='card']//strong")


@pytest.mark.parametrize(
    ("target", "words"), [(60, "still misses 'Goal': SAIDI is 72.0 against 60."), (75, "the grid meets 'Goal'.")]
)
def test_the_winner_is_held_against_the_benchmark(paper, target, words):
    assert words in said(paper(spur(benchmark={"name": "Goal", "saidi_min": target}), breaker()), "advice")


def test_an_area_and_a_cause_are_told_by_their_stations(paper):
    network = two_areas()
    hurts = said(paper(network.replace(nodes=network.nodes.assign(name=["", "", "", "", "Dyke"]))), "hurts")
    assert "The worst supply area is 'Dyke (east)'" in hurts
    assert "The largest single cause is infeed 'east' at 'Dyke'" in hurts


def test_in_dutch_a_cable_is_a_cable_and_a_switch_is_replaced(paper):
    page = paper(spur(), breaker(), language="nl")
    assert "oorzaak is kabel 'a' van 'bus' naar 'A'" in said(page, "hurts")
    assert (
        "Vervangt de lastschakelaar in 'b' bij 'A' (richting 'a') door een vermogensschakelaar."
        in page["options-section"]
    )


def test_without_customers_or_loads(paper):
    network = spur()
    page = paper(network.replace(loads=network.loads.drop(columns="customers")))
    assert page["state"].startswith("The average station with load loses")
    assert page.texts("//header/p") == ["3 nodes · 1,200 kW of average load"]

    page = paper(network.replace(loads=network.loads[:0]), breaker())
    # Without load a generator will do, after 80 + 120 minutes: (20 + 11 + 40) / 3.
    assert "node loses supply once in 7.5 years, and is without it for 23.7 minutes" in page["state"]
    assert "by time without supply" in page["advice"]
    assert not any(words in page["answer"] for words in ("kWh", "energy", "customer"))


def test_when_nothing_fails(paper):
    network = spur()
    page = paper(network.replace(branches=network.branches.assign(failure_rate=0.0)), breaker(investment=10))
    assert page["state"] == "The average customer never loses supply in this model."
    assert (page["hurts"], page.texts("//figure[@class='bars']")) == ("", [])
    assert page["advice"].startswith("Doing nothing is best")


def test_supply_areas_and_ties(paper):
    hurts = said(paper(two_areas()), "hurts")
    assert hurts.startswith("The worst supply area is 'east', with on average 60.0 minutes")
    assert "The worst feeder is 'EC'" in hurts
    assert "due above all to the supplying grid (75%) and cables (25%)" in hurts  # 840 and 280 kWh

    network = two_areas()
    hurts = said(paper(network.replace(infeed=network.infeed.assign(failure_rate=0.0))), "hurts")
    assert "The worst-served stations are 'A' and 'B', each with 14.0 minutes" in hurts

    network = netrel.apply_scenario(spur(), breaker())
    network = network.replace(branches=network.branches.assign(failure_rate=[0.1, 0.2]))
    assert "No single cause gives more than 50%" in paper(network)["hurts"]


@pytest.mark.parametrize(("rate", "verdict"), [(0.02, "better than"), (0.025, "in line with"), (0.03, "worse than")])
def test_against_the_dutch_average(paper, rate, verdict):
    network = spur()  # SAIDI is 775 times the rate
    assert f"That is {verdict}" in paper(network.replace(branches=network.branches.assign(failure_rate=rate)))["state"]


def test_against_a_benchmark_of_ones_own(paper):
    page = paper(spur(benchmark={"name": "<Goal>", "saifi": 0.2, "saidi_min": 1000, "caidi_min": 90}))
    assert (
        "Compared with '<Goal>', SAIDI is better (77.5 against 1,000), SAIFI is level (0.200 against 0.2) and CAIDI "
        "is worse (388 against 90)."
    ) in said(page, "state")
    assert "1995" not in " ".join(page.texts("//section"))
    assert "There are no figures for 'Goal'" in said(paper(spur(benchmark={"name": "Goal"})), "state")


def test_the_date_and_the_inputs(paper, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(59 * 86400))
    out = tmp_path / "page.html"
    arguments = [ROOT / "networks/town", "--scenario", ROOT / "scenarios/coupler.toml", "--year", 2030]
    arguments = ["report", *map(str, arguments), "--set", "restoration.crew_min=45", "--out", str(out)]
    assert main(arguments) == 0
    assert paper(out)["origin"] == (
        "1 March 1970 · Inputs: town, --scenario coupler.toml, --set restoration.crew_min=45, --year 2030 · "
        f"netrel {netrel.__version__}"
    )
    first = out.read_bytes()
    assert str(ROOT).encode() not in first
    assert (main(arguments), out.read_bytes()) == (0, first)

    monkeypatch.setenv("SOURCE_DATE_EPOCH", "today")
    assert main(arguments) == 2
    assert "SOURCE_DATE_EPOCH: 'today' is no time" in capsys.readouterr().err


def test_in_python_the_inputs_are_the_files_that_are_known(paper, tmp_path):
    netrel.write(spur(), tmp_path / "grid (2).xlsx")
    (tmp_path / "idle.toml").write_text("investment = 1")
    page = paper(netrel.read(tmp_path / "grid (2).xlsx"), netrel.read_scenario(tmp_path / "idle.toml"), breaker())
    assert "Inputs: grid (2).xlsx, idle.toml · netrel" in page["origin"]
    assert "Inputs" not in paper(spur())["origin"]
