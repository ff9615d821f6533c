"""Finished English texts in Dutch: whole or not at all, with the same figures and names."""

import re
from pathlib import Path

import pytest

import netrel
from netrel.engine.failures import CAUSE_KINDS
from netrel.engine.restoration.ways import PHASE_NAMES, WAY_NAMES
from netrel.engine.timing import NATURE_NAMES
from netrel.results.bottlenecks import GENERATOR, GENERATOR_KIND, LIMIT_KINDS
from netrel.results.worst_served import labels
from netrel.views.language.language import DUTCH, ENGLISH
from netrel.views.study_tables import cost_per_kwh_key, objection_to, ranking_name
from tests.planning.suggest.test_kinds import thin_ring

ROOT = Path(__file__).parents[3]
NETWORKS = ROOT / "networks"


@pytest.mark.parametrize(
    ("english", "dutch"),
    [
        (
            "Adds cable 'K 1.5' of 1,234.5 km from 'A' to 'B' (feeders 'F1', 'F2', 'F3' and 1,200 more).",
            "Voegt kabel 'K 1.5' van 1.234,5 km toe tussen 'A' en 'B' (richtingen 'F1', 'F2', 'F3' en nog 1.200).",
        ),
        (
            "Opens the load switch in 'K' at 'A'. Sets data.types.3x95 Al.failure_rate_km to 1.125, data.year to 2040.",
            "Opent de lastschakelaar in 'K' bij 'A'. "
            "Wijzigt de instellingen: data.types.3x95 Al.failure_rate_km wordt 1,125, data.year wordt 2040.",
        ),
        (
            "drops 1 customer, 0.25 kW; has a data.year of its own",
            "laat 1 klant en 0,25 kW vervallen; heeft een eigen data.year",
        ),
        (
            "With 'B: 2.5': costs.payments has after_min = 1.5, which is in minutes. If you mean hours, write 90.5.",
            "Met 'B: 2.5': costs.payments heeft after_min = 1.5, en dat is in minuten. "
            "Als u uren bedoelt, schrijf dan 90.5.",
        ),
        (
            "Replace 'K1' from 'A' (St. Jan (1.5), to 'B') to 'B' by 3x2.5 Al, 0.75 km",
            "Vervang 'K1' van 'A' (St. Jan (1.5), to 'B') naar 'B' door 3x2.5 Al, 0,75 km",
        ),
        (
            "1 station (1,500 customers) on '(substation)', 'a + b + c + 2 more' loses 2.5e-05 min a year",
            "1 station (1.500 klanten) op '(onderstation)', 'a + b + c + nog 2' "
            "gaat er 2,5e-05 min per jaar op achteruit",
        ),
        ("K1.1 + K2 + K3 + 2 more", "K1.1 + K2 + K3 + nog 2"),
        (
            r"C:\v1.2\net.xlsx (loads): p_kw is above 100,000 for 'L'. Is it in W? It must be in kW.",
            r"C:\v1.2\net.xlsx (loads): p_kw ligt boven 100.000 voor 'L'. Is de waarde in W? Die moet in kW zijn.",
        ),
    ],
)
def test_figures_are_rewritten_but_names_and_typed_values_are_not(english, dutch):
    assert (ENGLISH.retell(english), DUTCH.retell(english)) == (english, dutch)


@pytest.mark.parametrize(
    "name", ["'t Zand", "Huis 't Hoekje", "A'", "St. Jan; 1,000.5", "Changes nothing. Removes 2 cables", "{n}", "a\nb"]
)
def test_users_names_stay_as_they_are(name):
    english = f"Removes station '{name}' (feeder '{name}'). Changes nothing."
    assert DUTCH.retell(english) == f"Verwijdert station '{name}' (richting '{name}'). Wijzigt niets."


@pytest.mark.parametrize(
    "english",
    [
        "",
        "Feeder 1.5",
        "Changes nothing. Nobody wrote this.",
        "With 'A': Nobody wrote this.",
        "Removes station 'A'. Nobody wrote 'B'.",
        "Removes station 'A' and paints 'B'.",
        "Replace 'K' from 'A' to 'B' by XLPE, in a duct, 2 km",
        "Removes station " + "'a', " * 20_000,
    ],
    ids=lambda english: english[:40],
)
def test_a_text_that_does_not_fit_in_full_stays_english(english):
    assert DUTCH.retell(english) == english


def figures_and_names(text, thousands_mark, decimal_mark):
    """Read as a reader of that language would. What follows an equals sign is as it is typed."""
    verbatim = r"(?<!\w)'.*?'(?!\w)|= ?[\d.]*\d"
    numbers = re.findall(r"\d+(?:[.,]\d+)*", re.sub(verbatim, "", text))
    names = [name for name in re.findall(verbatim, text) if not re.search(r"station\)'|\+ (nog|\d+ more)", name)]
    return sorted(names), sorted(number.replace(thousands_mark, "").replace(decimal_mark, ".") for number in numbers)


def assert_retold(texts):
    assert texts
    for english in filter(None, texts):
        dutch = DUTCH.retell(english)
        assert dutch != english
        assert not re.search(r"\b(the|and|with|from|more|to|at)\b", re.sub(r"(?<!\w)'.*?'(?!\w)", "", dutch))
        assert figures_and_names(dutch, ".", ",") == figures_and_names(english, ",", ".")


def texts_of(comparison):
    base, options = comparison.summary["base"], comparison.summary["options"]
    return [
        *(notice.text for notice in comparison.notices),
        *comparison.options["description"],
        *comparison.options["reason"],
        *map(objection_to, options),
        *cost_per_kwh_key(base, options),
    ]


def test_the_names_in_a_result():
    thresholds = {"worst_served": {"f_per_year": 0.5, "p_min_per_year": 22.5, "interruptions": 1}}
    settings = netrel.read(NETWORKS / "two_feeders").replace(settings=thresholds).settings
    assert_retold([*WAY_NAMES.values(), *PHASE_NAMES, *NATURE_NAMES, *(kind.replace("_", " ") for kind in CAUSE_KINDS)])
    assert_retold([*LIMIT_KINDS, GENERATOR, GENERATOR_KIND, *map(ranking_name, ("npv", "outage_cost_per_year"))])
    assert_retold([label for who in ("customers", "loaded nodes", "nodes") for label in labels(settings, who).values()])


@pytest.mark.parametrize("folder", [path for path in NETWORKS.iterdir() if path.is_dir()], ids=lambda path: path.name)
def test_the_example_networks(folder):
    assert_retold(texts_of(netrel.compare(netrel.read(folder), [])))


@pytest.mark.parametrize(
    ("network", "scenarios", "prices"),
    [("town", "scenarios", "example_prices.toml"), ("rural", "scenarios/rural", "example_prices_by_duration.toml")],
)
def test_the_example_scenarios(network, scenarios, prices):
    grid = netrel.read(NETWORKS / network, settings=NETWORKS / prices)
    assert_retold(texts_of(netrel.compare(grid, map(netrel.read_scenario, (ROOT / scenarios).glob("*.toml")))))


def test_each_kind_of_change():
    ends = [{"id": f"new@{node}", "branch": "new", "node": node, "kind": "disconnector"} for node in ("A2", "B2")]
    cable = {"id": "new", "from": "A2", "to": "B2", "length_km": 1.25}
    fitted = {"id": "cable A1@A bay", "remote_control": True, "remote_signal": True, "reclosing": True}
    changes = [
        {},
        {"add": {"branches": [cable], "switches": [one | {"open": True, "remote_control": True} for one in ends]}},
        {"add": {"branches": [cable], "switches": [ends[0] | {"open": True}, ends[1]]}},
        {"add": {"loads": [{"id": "hub", "node": "A1", "p_kw": 1250.5, "customers": 1}]}},
        {"add": {"generators": [{"id": name, "node": "A1", "p_kw": 2.5} for name in ("sun", "wind")]}},
        {"add": {"common_causes": [{"id": "dig", "first": "cable A1", "second": "cable B1", "failure_rate": 0.01}]}},
        {"remove": {"branches": ["cable A6"], "loads": ["load A1", "load A2"], "switches": ["cable B2@B2"]}},
        {"change": {"switches": [fitted, {"id": "tie@A4", "open": False}, {"id": "cable A6@A5", "open": True}]}},
        {"change": {"loads": [{"id": "load A1", "node": "A2"}], "infeed": [{"id": "grid", "repair_min": 1000.5}]}},
        {"change": {"nodes": [{"id": node, "failure_rate": "", "name": f"'t {node}"} for node in ("A1", "B1")]}},
        {"settings": {"restoration": {"staged": True, "momentary_max_min": 7.5}, "costs": {"per_kwh": 2.5}}},
    ]
    scenarios = [netrel.Scenario(f"No. {number}", **change) for number, change in enumerate(changes)]
    assert_retold(texts_of(netrel.compare(netrel.read(NETWORKS / "two_feeders"), scenarios)))


def texts_of_plan(suggestion):
    steps, notices = suggestion.steps, [notice.text for notice in suggestion.notices]
    assert len(steps)
    return [*steps["name"], *steps["who_gains"], suggestion.plan.name, suggestion.summary["proof"], *notices]


@pytest.mark.parametrize("measure", ["breaker", "remote", "station", "indicator", "tie", "open_point", "replace"])
def test_suggested_plans(measure):
    network = netrel.read(NETWORKS / "two_feeders").replace(settings={"suggest": {"cable_type": "mv_cable_polymer"}})
    assert_retold(texts_of_plan(netrel.suggest(network, measure, 1)))


def test_a_plan_that_reinforces_and_misses_its_target():
    assert_retold(texts_of_plan(netrel.suggest(thin_ring(), "reinforce", 2, target_p_min=0.5)))
