"""Putting the report together."""

import json
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.comparison import compared
from netrel.planning.suggest.suggestion import Suggestion
from netrel.problems import Notice, most_harmful_first
from netrel.version import __version__
from netrel.views.colours.bands import indices_of
from netrel.views.dates import date_text, today
from netrel.views.language.language import ENGLISH, Language, language_named
from netrel.views.pictures import MAKER, check_suffix, write_marked_text
from netrel.views.report.bundle import bundled_script, language_data
from netrel.views.report.data.drawn import Drawn, draw_studies, left_out
from netrel.views.report.data.map_data import difference_data, index_data
from netrel.views.report.data.study_data import abridgements, studies_data
from netrel.views.report.plan import CheckedPlan, Plan, checked, plan_from
from netrel.views.report.sections import advice, answer, basis, charts, tables
from netrel.views.report.sections.losses import losses_of
from netrel.views.report.studies import Study, studies_of
from netrel.views.report.wording import Retold, retold
from netrel.views.text import printable


def report(
    network: Network,
    scenarios: Iterable[Scenario] = (),
    *,
    path: str | PathLike[str],
    title: str | None = None,
    plan: Suggestion | str | PathLike[str] | None = None,
    language: str = "en",
) -> tuple[Notice, ...]:
    """Write one HTML page on the network and the options, which opens with the answer. It works offline.

    Parameters
    ----------
    network : Network
        The grid as it is.
    scenarios : iterable of Scenario, optional
        The options, as for `compare`.
    path : path
        An `.html` file. An existing one is replaced only if netrel made it.
    title : str, optional
        The heading of the page. By default "Reliability of supply".
    plan : Suggestion or path, optional
        What `suggest` gave, or the folder that it was written to. It becomes an option, with its work order.
    language : {"en", "nl"}, default "en"
        Of the page's words and numbers.

    Returns
    -------
    tuple of Notice
        Those that the page lists, in English.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
    >>> notices = netrel.report(network, [breaker], path="report.html")
    >>> from pathlib import Path
    >>> Path("report.html").read_text("utf-8").splitlines()[0]
    '<!DOCTYPE html>'
    """
    speech, scenarios = language_named(language), list(scenarios)
    own_plan = None if plan is None else plan_from(plan)
    title = default_title(speech) if title is None else title
    return write_report(
        network, scenarios, Path(path), title, _files_read(network, scenarios, own_plan), own_plan, speech
    )


def default_title(language: Language) -> str:
    return language.say("Reliability of supply")


def _files_read(network: Network, scenarios: list[Scenario], plan: Plan | None) -> list[str]:
    """Those whose names the objects have kept. A network knows its workbook or imported file, but not its folder."""
    book, has_sheets, _ = network.place("nodes", 0)[0].rpartition(" (")
    labels = [one.origin.label for one in (*scenarios, *(plan.options if plan else ()))]
    files = [label for label in labels if not label.startswith("scenario '")]
    return list(dict.fromkeys(Path(label).name for label in (*[book] * bool(has_sheets), *files)))


def write_report(
    network: Network,
    scenarios: list[Scenario],
    path: Path,
    title: str,
    made_from: Sequence[str],
    plan: Plan | None,
    language: Language,
    inputs: Iterable[Path] = (),
) -> tuple[Notice, ...]:
    """`made_from` is what the page lists as its inputs, and `inputs` are the files that it may not replace."""
    check_suffix(path, (".html", ".htm"))
    day = today()
    # For the base and the other options too, or the plan would get the gain of a change of method.
    if turned_on := plan.turns_on(network) if plan else []:
        network = network.replace(settings={"restoration": dict.fromkeys(turned_on, True)})
    scenarios = [*scenarios, *(plan.options if plan else ())]
    comparison, as_given = compared(network, scenarios)
    summary, studies = comparison.summary, studies_of(comparison, scenarios, as_given, language)
    results = [study.result for study in studies]  # by rank, as all else on the page
    own_plan = None
    if plan:
        own_plan = checked(plan, turned_on, summary["base"], summary["options"][-1] if plan.options else None)
    drawn = draw_studies(results, language)

    def own_notices(language: Language) -> list[Notice]:
        return [
            *(own_plan.caveats(language) if own_plan else ()),
            *abridgements(results, language),
            *left_out(drawn, language),
        ]

    others = [*comparison.notices, *(own_plan.notices_then if own_plan else ())]
    others = list(dict.fromkeys([*others, *drawn.notices]))
    notices = most_harmful_first([*own_notices(ENGLISH), *others])
    told = dict(zip(own_notices(ENGLISH), (Retold(one.text) for one in own_notices(language)), strict=True))
    told |= {notice: retold(notice.text, language) for notice in others}

    script = bundled_script()
    page = _template(language).render(
        _sections(studies, summary["ranked_by"], own_plan, notices, language),
        told=told,
        title=title,
        day=day,
        date=date_text(day, language),
        made_from=made_from,
        notices=[(notice.level, told[notice]) for notice in notices],
        has_english=any(one.is_untranslated for one in told.values()),
        abridged=abridgements(results, language),
        has_map=drawn.has_map,
        has_diagram=drawn.has_diagram,
        indices=indices_of(results),
        script=Markup(script),
        data=_json(_data(studies, drawn, language) | {"language": language_data(script, language)}),
    )
    write_marked_text(page, path, [*inputs, *(plan.files if plan else ())])
    return notices


def _sections(
    studies: list[Study], ranked_by: str, plan: CheckedPlan | None, notices: Sequence[Notice], language: Language
) -> dict[str, Any]:
    (base, *options), settings = studies, studies[0].result.network.settings
    losses = losses_of(base.result, language)
    money = tables.money_table(studies, language) if options else None
    caveats = plan.caveats(language) if plan else []
    rests_on = basis.what_it_rests_on(studies, bool(money), notices, plan.caveats(ENGLISH) if plan else [], language)
    return {
        "studies": studies,
        "settings": settings,
        "extent": answer.extent(base, language),
        "answer": {
            "state": list(answer.how_it_does(base, language)),
            "hurts": list(answer.where_it_hurts(base.result, losses, language)),
            "advice": list(advice.what_to_do(base, options, ranked_by, language)),
            "basis": rests_on.sentences,
        },
        "rests_on": rests_on,
        "cards": tables.cards(base, language),
        "is_energy": losses.is_energy,
        "loss_charts": charts.loss_charts(losses, language),
        "yardstick": advice.yardstick(ranked_by, language),
        "indices_table": tables.indices_table(studies, language),
        "money_table": money,
        "scatter": charts.cost_against_gain(base, options, ranked_by, language),
        "cost_and_gain": lambda option: advice.cost_and_gain(base, option, language.say("It"), language),
        "objection": lambda study: tables.objection(study, language),
        "plan": plan,
        "plan_caveats": caveats,
        "work_order": tables.work_order(plan, bool(base.summary["p_kw"]), language) if plan and plan.steps else None,
        "worst_served": tables.worst_served_table(studies, language),
        "levels": tables.levels_table(settings, language),
        "settings_rows": tables.settings_rows(settings, language),
    }


def _data(studies: list[Study], drawn: Drawn, language: Language) -> dict[str, Any]:
    results = [study.result for study in studies]
    return {
        "studies": studies_data(results, drawn.places, language),
        "indices": index_data(results, drawn.shown_nodes, language),
        "differences": [
            difference_data(result, results[0], shown, language)
            for result, shown in zip(results[1:], drawn.shown_nodes[1:], strict=True)
        ],
    }


def _json(data: dict[str, Any]) -> Markup:
    """With every < escaped, no name can end the script element or open a comment."""
    return Markup(json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False).replace("<", "\\u003c"))


def _template(language: Language) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("netrel.views.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"printable": printable, "retold": lambda english: retold(english, language)}
    environment.globals |= {"language": language, "say": language.say, "maker": MAKER, "version": __version__}
    return environment.get_template("report.html")
