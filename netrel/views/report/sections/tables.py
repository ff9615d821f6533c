"""The cards and tables that are in the page itself."""

from typing import Any, NamedTuple

from netrel.network.settings.sections import Settings, flattened, inline_text
from netrel.planning.pricing.charges import COST, PAYMENTS
from netrel.results.worst_served import labels
from netrel.views.benchmarks import BENCHMARKED, benchmarks
from netrel.views.colours.colouring import feeder_name
from netrel.views.language.language import Language
from netrel.views.report.plan import CheckedPlan
from netrel.views.report.studies import Study, by_rank
from netrel.views.report.wording import Retold, decimals_for, figure, retold
from netrel.views.study_tables import objection_to


class Card(NamedTuple):
    letter: str
    meaning: str
    value: str
    unit: str
    remarks: list[str]


class Cell(NamedTuple):
    text: Retold
    value: float | None = None  # to sort by
    below: Retold = Retold("")
    is_alarm: bool = False


class Table(NamedTuple):
    headings: list[str]
    rows: list[list[Cell]]
    text_columns: tuple[int, ...] = ()
    total: list[Cell] | None = None


def _text(text: str) -> Cell:
    return Cell(Retold(text))


def _numbers(values: list[Any], language: Language, decimals: int | None = None) -> list[Cell]:
    decimals = decimals_for(values) if decimals is None else decimals
    return [Cell(Retold(language.number(value, decimals)), value) for value in values]


def _table(columns: list[tuple[str, list[Cell]]], text_columns: tuple[int, ...]) -> Table:
    rows = zip(*(cells for _, cells in columns), strict=True)
    return Table([heading for heading, _ in columns], list(map(list, rows)), text_columns)


def cards(base: Study, language: Language) -> list[Card]:
    summary, others = base.summary, benchmarks(base.result.network.settings.benchmark, language)
    remarks = {
        key: [f"{name}: {language.exact(figures[key])}" for name, figures in others.items() if key in figures]
        for key in BENCHMARKED
    }
    supplied = language.percent(summary["asai"], 4)
    remarks["nge_kwh_per_year"] = [language.say("Supplied {share} of the time", share=supplied)]
    remarks["maifi"] = [language.say("Not counted in F, D, P and NGE")]
    shown = {
        "saifi": ("F", language.say("How often (SAIFI)"), language.say("interruptions a year")),
        "caidi_min": ("D", language.say("How long (CAIDI)"), language.say("minutes an interruption")),
        "saidi_min": ("P", f"{language.say('Time without supply')} (SAIDI)", language.say("minutes a year")),
        "nge_kwh_per_year": ("NGE", language.say("Energy not supplied"), language.say("kWh a year")),
        "maifi": ("M", language.say("How often briefly (MAIFI)"), language.say("interruptions a year")),
    }
    has = {"nge_kwh_per_year": summary["p_kw"], "maifi": summary["maifi"]}
    return [
        Card(index, meaning, figure(summary[key], language), unit, remarks[key])
        for key, (index, meaning, unit) in shown.items()
        if has.get(key, True)
    ]


def objection(study: Study, language: Language) -> str:
    english = objection_to(study.summary)
    return language.say(english) if english else ""


def _option_columns(studies: list[Study], language: Language) -> list[tuple[str, list[Cell]]]:
    names = [Cell(Retold(one.name), None, Retold(objection(one, language)), True) for one in studies]
    ranks = _numbers([one.summary["rank"] for one in studies], language, 0)
    return [(language.say("Rank"), ranks), (language.say("Option"), names)]


def indices_table(studies: list[Study], language: Language) -> Table:
    studies = by_rank(studies)
    columns = _option_columns(studies, language)
    headings = {"saifi": language.say("F, a year"), "caidi_min": language.say("D, min")}
    headings["saidi_min"] = language.say("P, min a year")
    if any(one.summary["p_kw"] for one in studies):
        headings["nge_kwh_per_year"] = language.say("NGE, kWh a year")
    if any(one.summary["maifi"] for one in studies):
        headings["maifi"] = language.say("M, a year")
    for key, heading in headings.items():
        values, changes = ([one.summary.get(name) for one in studies] for name in (key, f"{key}_change"))
        cells = [
            cell if change is None else cell._replace(below=Retold(language.signed(change, decimals_for(values))))
            for cell, change in zip(_numbers(values, language), changes, strict=True)
        ]
        columns.append((heading, cells))
    return _table(columns, (1,))


def money_table(studies: list[Study], language: Language) -> Table | None:
    studies = by_rank(studies)
    columns = [
        (heading, _numbers([one.summary.get(key) for one in studies], language, decimals))
        for key, heading, decimals in (
            ("investment", language.say("Investment"), 0),
            ("yearly_cost", language.say("Yearly cost"), 0),
            (COST, language.say("Outage cost a year"), 0),
            (PAYMENTS, language.say("of it payments"), 0),
            ("npv", language.say("Net present value"), 0),
            ("payback_years", language.say("Payback, years"), 1),
            ("cost_per_kwh_saved", language.say("Cost per kWh saved"), 2),
        )
        if any(one.summary.get(key) is not None for one in studies)
    ]
    return _table([*_option_columns(studies, language), *columns], (1,)) if columns else None


def work_order(plan: CheckedPlan, has_load: bool, language: Language) -> Table:
    steps = plan.steps
    actions = [Cell(retold(one["name"], language), None, retold(one["who_gains"], language)) for one in steps]
    columns = [
        (language.say("Step"), [*_numbers([one["step"] for one in steps], language, 0), _text("")]),
        (language.say("What to do, and who gains"), [*actions, _text(language.say("The whole plan"))]),
        (language.say("Feeder"), [*(_text(feeder_name(one["feeder"], language)) for one in steps), _text("")]),
    ]
    if any(one["station_name"] for one in steps):
        columns.append((language.say("At station"), [*(_text(one["station_name"]) for one in steps), _text("")]))
    text_columns = tuple(range(1, len(columns)))
    for key, heading, decimals, is_shown in (
        ("investment", language.say("Investment"), 0, True),
        ("saidi_gain_min", language.say("P saved, min a year"), None, True),
        ("nge_gain_kwh_per_year", language.say("NGE saved, kWh a year"), None, has_load),
        ("npv", language.say("Net present value"), 0, plan.has_same_prices),
    ):
        values = [one[key] for one in steps]
        if is_shown and any(value is not None for value in values):
            columns.append((heading, _numbers([*values, None if None in values else sum(values)], language, decimals)))
    table = _table(columns, text_columns)
    return table._replace(rows=table.rows[:-1], total=table.rows[-1])


def worst_served_table(studies: list[Study], language: Language) -> Table | None:
    """A study with thresholds of its own gets columns of its own."""
    studies = by_rank(studies)
    columns: dict[str, list[Cell]] = {}
    for number, study in enumerate(studies):
        for key, label in labels(study.result.network.settings, study.summary["weighting"]).items():
            value = study.summary["worst_served"][key]
            text = (
                language.percent(value, 1)
                if key == "highest_chance"
                else language.number(value, 0 if "above" in key else 1)
            )
            columns.setdefault(language.retell(label), [_text("-")] * len(studies))[number] = Cell(Retold(text), value)
    if not columns:
        return None
    return (
        _table([*_option_columns(studies, language), *columns.items()], (1,))
        if studies[1:]
        else _table([*columns.items()], ())
    )


def levels_table(settings: Settings, language: Language) -> Table | None:
    headings = [language.say("Share of the year"), language.say("Load, of the peak"), language.say("Generation")]
    rows = [
        [
            Cell(Retold(f"{language.exact(float(f'{100 * part:.4g}'))}%"), part)
            for part in (one.share, one.load, one.generation)
        ]
        for one in settings.capacity.levels_in_use
    ]
    return Table(headings, rows) if rows else None


def settings_rows(settings: Settings, language: Language) -> list[tuple[str, str, bool]]:
    """Key, value, and whether it differs from the default. Load levels in use have a table of their own."""
    defaults = dict(flattened(Settings().as_dict()))
    return [
        (key, _setting_text(value, language), value != defaults.get(key))
        for key, value in flattened(settings.as_dict())
        if key.split(".")[0] not in ("format", "map", "suggest")
        and value != []
        and not (key == "capacity.levels" and settings.capacity.levels_in_use)
    ]


def _setting_text(value: object, language: Language) -> str:
    if isinstance(value, list):
        return inline_text(value)
    if isinstance(value, float):
        return language.exact(value)
    return str(value).lower() if isinstance(value, bool) else str(value)
