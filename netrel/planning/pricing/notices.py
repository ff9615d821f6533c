"""What looks wrong in the prices, and what is assumed in using them."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from netrel.network.network import Network
from netrel.network.settings.costs import Costs, CurvePoint, Payment, SectorPrices
from netrel.planning.pricing.charges import COST
from netrel.planning.pricing.tariffs import Curve
from netrel.problems import Harm, Notice, count_of, some_of
from netrel.spelling import folded, nearest

_DAYS_IN_HOURS = (72, 96, 168)
_SHORTEST_LIKELY_PERIOD_MIN = 30
_LONGEST_BRIEF_MIN = 5

EXAMPLE_PRICES = Notice("warning", "The prices are EXAMPLES. Put in your own before you decide anything.")


def has_price(rates: SectorPrices) -> bool:
    return rates.per_kwh is not None or rates.per_kw is not None or bool(rates.curve or rates.payments)


def price_notices(network: Network, costs: Costs, in_force: Mapping[str, SectorPrices]) -> Iterator[Notice]:
    """`in_force` has the prices of each sector that a load has."""
    if unpriced := [sector or "(blank)" for sector, rates in in_force.items() if not has_price(rates)]:
        text = f"Outages of the sectors {some_of(unpriced)} cost nothing, as they have no price."
        yield Notice("warning", f"{text} Give them one, or set costs.per_kwh for all others.")
    if unused := [name for name in costs.sectors if folded(name) not in set(map(folded, in_force))]:
        yield Notice("warning", f"There are prices for {some_of(unused)}, but no load has that sector.")
    yield from _on_general_prices(costs, [sector for sector, rates in in_force.items() if has_price(rates)])
    has_momentary = network.grid.switch_reclosing.any() or network.settings.restoration.momentary_max_min
    if has_momentary and not any(
        rates.per_kw or (rates.curve and rates.curve[0].per_kw) for rates in in_force.values()
    ):
        yield Notice("note", "Momentary interruptions cost nothing at these prices. To price them, set costs.per_kw.")
    if costs.example:
        yield EXAMPLE_PRICES

    for table, rates in {
        "costs": costs,
        **{f"costs.sectors.{name}": own for name, own in costs.sectors.items()},
    }.items():
        if rates.curve:
            yield from _about_curve(f"{table}.curve", rates.curve)
        if rates.payments:
            yield from _about_payments(f"{table}.payments", rates.payments)
    for key in ("per_kwh", "per_kw"):
        if both := [sector or "(blank)" for sector, rates in in_force.items() if rates.curve and getattr(rates, key)]:
            text = f"The sectors {some_of(both)} have both a curve and {key}, and the two are added up."
            yield Notice("warning", f"{text} If the curve is the whole cost, set {key} to 0 beside it.")
    yield from _without_customers(network, [sector for sector, rates in in_force.items() if rates.payments])
    if any(rates.curve or rates.payments for rates in in_force.values()):
        text = f"durations that vary lognormally, with a standard deviation of {100 * costs.spread:g}% of their mean"
        text = text if costs.spread else "exact durations, so a minute more can pass a threshold"
        yield Notice("note", f"Curves and payments are priced over {text} (costs.spread).")


def about_free_outages(base: Mapping[str, Any]) -> Iterator[Notice]:
    """`base` is the summary of the grid as it is, with its outage cost."""
    if base[COST] == 0 and (base["saifi"] or base["nge_kwh_per_year"]):
        yield Notice(
            "warning",
            "Outages cost nothing at these prices, although supply is lost, so no gain has a value. Prices per kWh "
            "and per kW need loads with p_kw, and payments need customers.",
            Harm.LARGE,
        )


def _on_general_prices(costs: Costs, sectors: list[str]) -> Iterator[Notice]:
    """A slip in a load's sector would otherwise change its price unseen."""
    own = {folded(name): name for name in costs.sectors}
    others = [sector for sector in sectors if folded(sector) not in own] if own else []
    for sector in others:
        if meant := nearest(folded(sector), own, cutoff=0.8):
            text = f"Loads of sector '{sector}' take the general prices, and not those of '{own[meant]}'."
            yield Notice("warning", f"{text} If that is the same sector, write it the same way.")
    if others:
        paid = [name for name, rates in costs.sectors.items() if rates.payments and not costs.payments]
        unpaid = f" They get none of the payments of {some_of(paid)}." if paid else ""
        text = f"The sectors {some_of([sector or '(blank)' for sector in others], 10)} take the general prices.{unpaid}"
        yield Notice("warning" if paid and "" in others else "note", text)


def _about_curve(key: str, points: list[CurvePoint]) -> Iterator[Notice]:
    first, last = points[0], points[-1]
    if last.minutes < 60 or last.minutes in _DAYS_IN_HOURS:
        text = f"{key} ends at {last.minutes:g} minutes. If its durations are hours, multiply them by 60."
        yield Notice("warning", f"{text} If not, add a point at some hours, as many outages last that long.")
    if first.minutes > _LONGEST_BRIEF_MIN and first.per_kw:
        text = f"{key} starts at {first.minutes:g} minutes, so every shorter interruption costs {first.per_kw:g} per kW"
        yield Notice("warning", f"{text} too. Add a point at 0 minutes.")
    per_kwh = 60 * Curve(tuple(points)).slopes[-1]
    yield Notice("note", f"Beyond {last.minutes:g} minutes, {key} goes on at {per_kwh:.4g} per kWh.")


def _about_payments(key: str, steps: list[Payment]) -> Iterator[Notice]:
    for name in ("after_min", "every_min"):
        if short := [value for step in steps if 0 < (value := getattr(step, name) or 0) < _SHORTEST_LIKELY_PERIOD_MIN]:
            text = f"{key} has {name} = {short[0]:g}, which is in minutes."
            yield Notice("warning", f"{text} If you mean hours, write {60 * short[0]:g}.")
    for first, second in pairwise(sorted(steps, key=lambda step: step.after_min)):
        if second.per_customer > first.per_customer:
            total = first.per_customer + second.per_customer
            text = f"The steps of {key} add up: {first.per_customer:g} and then {second.per_customer:g} make {total:g}."
            yield Notice("note", f"{text} Give each step what it adds, not the total.")
            break


def _without_customers(network: Network, paid_sectors: list[str]) -> Iterator[Notice]:
    """A typed 0 is meant, unless nobody at all is paid."""
    customers = network.column("loads", "customers")
    is_paid = network.column("loads", "sector").isin(paid_sectors)
    unpaid = is_paid & customers.isna() if (customers[is_paid] > 0).any() else is_paid
    if unpaid.any():
        loads = f"{count_of(int(unpaid.sum()), 'load')} ({some_of(network.ids('loads')[unpaid].tolist())})"
        text = f"The payments in [costs] are per customer, so nothing is paid for {loads} without customers."
        yield Notice("warning", f"{text} Fill in the column customers.")
