"""What is wrong with a model is refused by name, and every kind of model has a picture."""

import json
import xml.etree.ElementTree as ET

import pytest

import netrel
from netrel import assets
from netrel.assets.systems import evaluator
from netrel.cli import main
from tests.assets.test_examples import MODELS

TREE = 'kind = "fault_tree"\n[events]\na.probability = 0.1\nb.probability = 0.2\n[gates]\n'
COMPONENT = 'kind = "component"\ntime_unit = "hours"\n'
EVENT = '<define-basic-event name="a">{}</define-basic-event>'
GATE = (
    '<opsa-mef><define-fault-tree name="t">\n<define-gate name="top">{}</define-gate>\n'
    "{}</define-fault-tree></opsa-mef>"
)
A, HALF = '<basic-event name="a"/>', EVENT.format('<float value="0.5"/>')


def analysed(text, tmp_path, **options):
    path = tmp_path / ("model.xml" if text.startswith("<") else "model.toml")
    path.write_text(text)
    return assets.analyse(path, **options)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (TREE + 'top.or = ["a", "x"]\nx.and = ["y", "b"]\ny.or = ["x"]\n', 7, "cycle: x -> y -> x"),
        (TREE + 'top.or = ["a", "bb"]\n', 6, "'bb', which is not defined"),
        (TREE.replace("0.2", "1.2") + 'top.or = ["a", "b"]\n', 4, "events.b.probability cannot be 1.2"),
        (TREE + 'top = { at_least = 3, of = ["a", "b"] }\n', 6, "3 out of 2"),
        (TREE + 'one.or = ["a"]\ntwo.or = ["b"]\n', None, "'one', 'two'"),
        (
            'kind = "block_diagram"\nunits.u = { availability = 0.9, count = 2 }\n'
            'blocks.top = { at_least = 3, of = ["u"] }',
            3,
            "3 out of 2",
        ),
        (COMPONENT + 'failure_rate = "5 h"\nrepair_time = 1\n', 3, "is a rate, and '5 h' is not"),
        (COMPONENT + 'mtbf = 100\nrepair_time = "3 fortnights"\n', 4, "cannot be '3 fortnights'"),
        (COMPONENT + "failure_rate = 0.2\nrepair_time = 24\n", None, "units that you mean"),
        ('kind = "component"\nmtbf = "9 years"\nrepair_time = 24\n', 3, "repair_time has no unit"),
        (COMPONENT + "mtbf = 100\nrepair_time = 1\ntest_intervall = 5\n", 5, "Did you mean 'test_interval'"),
        (COMPONENT + "mtbf = 100\nrepair_time = 1\nstandby_units = 2\n", None, "crews is missing"),
        (
            'kind = "bowtie"\ntime_unit = "years"\nthreats.a.probability = 0.1\nthreats.b.frequency = 1\n',
            3,
            "mix probabilities and frequencies",
        ),
        ('kind = "event_tree"\nbarriers.x = 0.1\noutcomes.fine.works = "x"\n', 3, "the case that x fails"),
        ('kind = "fault tre"\n', 1, "Did you mean 'fault_tree'"),
        ('format = 2\nkind = "bowtie"\n', None, "Upgrade"),
        (GATE.format(f"<imply>{A}{A}</imply>", HALF), 2, "<imply> is not supported"),
        (GATE.format(A, HALF + '<define-CCF-group name="c"/>'), 3, "<define-CCF-group> is not supported"),
        (GATE.format(A, EVENT.format("<lognormal-deviate/>")), 3, "<lognormal-deviate> is not supported"),
        (GATE.format(A, EVENT.format('<float value="1.5"/>')), 3, "probability of 'a' is 1.5"),
        (GATE.format(A, EVENT.format('<float value="nan"/>')), 3, "probability of 'a' is nan"),
        (GATE.format(A, ""), 2, "'a', which is not defined"),
        (GATE.format(f'<atleast min="2">{A}</atleast>', HALF), 2, "2 out of 1"),
        (GATE.format('<or><gate name="top"/></or>', ""), 2, "cycle: top -> top"),
        (GATE.format(A, HALF + HALF), 3, "defined twice"),
        (GATE.format(A, HALF)[:-20], 3, "not complete XML"),
        (
            '<!DOCTYPE x [<!ENTITY e "0.5">]>' + GATE.format(A, EVENT.format('<float value="&e;"/>')),
            1,
            "never expanded",
        ),
        (
            GATE.format(
                A,
                EVENT.format('<exponential><parameter name="r"/><float value="9"/></exponential>')
                + '<define-parameter name="r" unit="years-1"><float value="1"/></define-parameter>',
            ),
            3,
            "1 years-1 and a time of 9 hours",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_refused_by_name(text, line, words, tmp_path):
    with pytest.raises(netrel.InputError) as error:
        analysed(text, tmp_path)
    (problem,) = error.value.problems
    assert words in str(problem)
    assert problem.row == line


def test_nested_formulas_house_events_and_exponentials(tmp_path):
    formula = f'<label>x</label><nor><and>{A}<house-event name="on"/></and><house-event name="off"/></nor>'
    houses = (
        '<define-house-event name="on"><constant value="true"/></define-house-event><define-house-event name="off"/>'
    )
    event = EVENT.format('<exponential><float value="0.001"/><system-mission-time/></exponential>')
    assert analysed(GATE.format(formula, houses + event), tmp_path, mission_hours=1000)["probability"] == pytest.approx(
        0.36787944
    )


def test_a_chain_of_thousands_of_gates():
    gates = {f"g{at}": {"or": [f"e{at}", f"g{at + 1}"] if at < 2999 else [f"e{at}"]} for at in range(3000)}
    result = assets.analyse(
        {"kind": "fault_tree", "gates": gates, "events": {f"e{at}": {"probability": 1e-4} for at in range(3000)}}
    )
    assert (result["probability"], result["cut_set_count"]) == (pytest.approx(1 - 0.9999**3000), 3000)


def test_a_model_that_is_too_large_stops_with_a_message(monkeypatch):
    monkeypatch.setattr(evaluator, "MOST_BYTES", 150 * 2**20)
    # Every order of the events is bad for the pairs of a dense graph.
    gates = {
        f"{a}-{b}": {"and": [f"e{a}", f"e{b}", f"e{(a * b) % 151}"]}
        for a in range(151)
        for b in ((7 * a + 3) % 151, (a * a + 1) % 151)
    }
    model = {
        "kind": "fault_tree",
        "gates": gates | {"top": {"or": list(gates)}},
        "events": {f"e{at}": {"probability": 0.1} for at in range(151)},
    }
    with pytest.raises(netrel.InputError, match="too large"):
        assets.analyse(model)


@pytest.mark.parametrize("model", sorted(MODELS.glob("*.toml")), ids=lambda path: path.stem)
def test_each_picture_has_the_name_as_typed_and_the_main_figure(model, tmp_path, capsys):
    name = "</text><b>x & $y$"
    (tmp_path / "model.toml").write_text(f'name = "{name}"\n' + model.read_text().replace("\nname = ", "\n# ", 1))
    assert main(["asset", "analyse", str(tmp_path / "model.toml"), "--out", str(tmp_path / "model.svg"), "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    texts = [element.text for element in ET.parse(tmp_path / "model.svg").iter("{http://www.w3.org/2000/svg}text")]
    figure = next(summary[key] for key in ("probability", "mean_life", "risk_cost") if summary.get(key))
    assert name in texts and f": {figure:.3g} " in " ".join(texts) + " "


def test_units_on_open_psa_references_count(tmp_path):
    def model(defined=""):
        exponential = (
            '<exponential><parameter name="r" unit="years-1"/><system-mission-time unit="years"/></exponential>'
        )
        rate = f'<define-parameter name="r" {defined}><float value="0.1"/></define-parameter>'
        return GATE.format(A, EVENT.format(exponential) + rate)

    assert analysed(model(), tmp_path, mission_hours=8760)["probability"] == pytest.approx(0.0951626)  # 1 - exp(-0.1)
    with pytest.raises(netrel.InputError, match="both hours-1 and years-1"):
        analysed(model('unit="hours-1"'), tmp_path, mission_hours=8760)
