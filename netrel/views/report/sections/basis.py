"""What the answer rests on: the method, the prices and the worst warnings."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netrel.network.settings.costs import Costs
from netrel.planning.pricing.charges import COST
from netrel.planning.pricing.notices import EXAMPLE_PRICES
from netrel.problems import Notice
from netrel.views.language.language import Language
from netrel.views.report.studies import Study
from netrel.views.report.wording import listed
from netrel.views.summary import basis_lines

_MOST_WARNINGS = 3


class Basis(NamedTuple):
    sentences: list[str]
    warnings: list[Notice]  # to give in full
    rest: str  # of the other warnings


def what_it_rests_on(
    studies: list[Study], shows_money: bool, notices: Sequence[Notice], of_plan: Sequence[Notice], language: Language
) -> Basis:
    """`notices` come most harmful first. Those of the plan say what the page leaves out, so they are always given."""
    base, costs = studies[0], studies[0].result.network.settings.costs
    sentences = [*_method(base, language), *(_money(studies, costs, language) if shows_money else ())]
    said = [*of_plan, *[EXAMPLE_PRICES] * (shows_money and costs.example)]
    others = [notice for notice in notices if notice.level == "warning" and notice not in said]
    rest = ""
    if count := len(others[_MOST_WARNINGS:]):
        rest = language.count(
            count,
            "There is {count} more warning, under Assumptions and notices.",
            "There are {count} more warnings, under Assumptions and notices.",
        )
    return Basis(sentences, [*(one for one in of_plan if one.level == "warning"), *others[:_MOST_WARNINGS]], rest)


def _method(base: Study, language: Language) -> Iterator[str]:
    yield from basis_lines(base.summary, language)
    if base.is_beyond_limits:
        yield language.say("The grid exceeds a limit of capacity before anything fails, so the figures flatter it.")
    if unsupplied := base.summary["nodes_never_supplied"]:
        yield language.count(
            unsupplied,
            "{count} node is never supplied, and is left out.",
            "{count} nodes are never supplied, and are left out.",
        )


def _money(studies: list[Study], costs: Costs, language: Language) -> Iterator[str]:
    if studies[0].summary[COST] is not None and (prices := list(_prices(costs, language))):
        yield language.say("Outages are priced with {prices}.", prices=listed(prices, language, most=len(prices)))
    if any(option.cost_per_year is not None for option in studies[1:]):
        yield language.say(
            "Money is discounted at {rate}% a year, over {years} years.",
            rate=language.exact(100 * costs.discount_rate),
            years=language.exact(costs.horizon_years),
        )
    if costs.example:
        yield language.say("The prices are examples: put in your own before you decide.")


def _prices(costs: Costs, language: Language) -> Iterator[str]:
    for price, unit in ((costs.per_kwh, "kWh"), (costs.per_kw, "kW")):
        if price is not None:
            amount = f"{costs.currency}\N{NO-BREAK SPACE}{language.exact(price)}"
            yield language.say("{amount} per {unit}", amount=amount, unit=unit)
    if costs.curve:
        yield language.say("a curve by duration")
    if costs.payments:
        yield language.say("payments to customers")
    if costs.sectors:
        yield language.count(len(costs.sectors), "the prices of {count} sector", "the prices of {count} sectors")
