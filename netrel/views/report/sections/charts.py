"""Charts as figures for the template to lay out in HTML, so that their text keeps its size on any page."""

import math
from typing import NamedTuple

from netrel.planning.comparing.changes import change_in
from netrel.planning.comparing.ranking import NPV
from netrel.planning.pricing.charges import COST
from netrel.views.language.language import Language
from netrel.views.report.sections.losses import Losses, Part
from netrel.views.report.studies import Study
from netrel.views.report.wording import decimals_for, figure, share

_MOST_STEPS = 4
_MARKER_PERCENT = 10  # the room that a marker takes, of a plot's width and height on a phone

Spot = tuple[float, float]  # in percent, from the left and from the bottom


class Bar(NamedTuple):
    name: str
    amount: str
    share: str
    percent: float  # its length


class Point(NamedTuple):
    rank: int
    name: str
    figures: str
    is_worse: bool
    spot: Spot
    marker: Spot  # elsewhere, if it would cover another

    @property
    def is_moved(self) -> bool:
        return self.marker != self.spot


class Axis(NamedTuple):
    low: float
    high: float
    step: float

    def percent(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low), 2)

    def ticks(self, language: Language) -> list[tuple[str, float]]:
        values = (self.step * at for at in range(round(self.low / self.step), round(self.high / self.step) + 1))
        return [(language.exact(value), self.percent(value)) for value in values]


class Scatter(NamedTuple):
    x_title: str
    y_title: str
    x_ticks: list[tuple[str, float]]
    y_ticks: list[tuple[str, float]]
    points: list[Point]
    leaves_some_out: bool


def loss_charts(losses: Losses, language: Language) -> dict[str, list[Bar]]:
    """By title."""
    if not losses.causes:
        return {}
    phases = [part._replace(name=f"{at}. {language.retell(part.name)}") for at, part in enumerate(losses.phases, 1)]
    return {
        language.say("By kind of component"): _bars(losses.kinds, language),
        language.say("The largest single causes"): _bars(losses.causes, language),
        language.say("By how supply comes back"): _bars(phases, language),
    }


def _bars(parts: list[Part], language: Language) -> list[Bar]:
    decimals = decimals_for(part.amount for part in parts)
    return [
        Bar(part.name, language.number(part.amount, decimals), share(part.share, language), round(100 * part.share, 2))
        for part in parts
    ]


def cost_against_gain(base: Study, options: list[Study], ranked_by: str, language: Language) -> Scatter | None:
    """Both are a year's. The gain is in money where the rank is."""
    shown = [one for one in options if one.summary["comparable"] and one.cost_per_year is not None]
    if not shown:
        return None
    key, currency = COST if ranked_by == NPV else ranked_by, base.summary["settings"]["costs"]["currency"]
    money_unit = language.say("{currency} a year", currency=currency)
    y_title, unit = {
        COST: (language.say("Outage cost saved"), money_unit),
        "nge_kwh_per_year": (language.say("Energy saved"), language.say("kWh a year")),
        "saidi_min": (language.say("Time saved"), language.say("minutes a year")),
    }[key]
    costs = [one.cost_per_year or 0 for one in shown]
    gains = [change_in(one.summary[key], base.summary[key]) or 0 for one in shown]
    x, y = _axis(costs), _axis(gains)
    spots = [(x.percent(cost), y.percent(gain)) for cost, gain in zip(costs, gains, strict=True)]
    points = [
        Point(
            one.summary["rank"],
            one.name,
            language.say(
                "cost {cost} {money_unit}, gain {gain} {unit}",
                cost=language.number(cost, 0),
                money_unit=money_unit,
                gain=figure(gain, language),
                unit=unit,
            ),
            one.summary["worse_than_doing_nothing"],
            spot,
            marker,
        )
        for one, cost, gain, spot, marker in zip(shown, costs, gains, spots, _markers(spots, y.percent(0)), strict=True)
    ]
    titles = f"{language.say('Investment as an annuity, plus yearly cost')}, {money_unit}", f"{y_title}, {unit}"
    return Scatter(*titles, x.ticks(language), y.ticks(language), points, len(shown) < len(options))


def _markers(spots: list[Spot], zero_percent: float) -> list[Spot]:
    """A marker stands on its spot if that is clear of the others, and else at the nearest free place."""

    def is_clear(spot: Spot, others: list[Spot]) -> bool:
        return all(max(abs(spot[0] - x), abs(spot[1] - y)) >= _MARKER_PERCENT for x, y in others)

    steps = range(0, 101, _MARKER_PERCENT)
    free: list[Spot] = [(x, y) for x in steps for y in steps if is_clear((x, y), spots)]
    markers = []
    for at, spot in enumerate(spots):
        if free and not is_clear(spot, spots[:at] + spots[at + 1 :]):
            # Across the line of zero, a gain would look like a loss.
            distances = [
                ((place[1] < zero_percent) != (spot[1] < zero_percent), math.dist(spot, place)) for place in free
            ]
            markers.append(free.pop(distances.index(min(distances))))
        else:
            markers.append(spot)
    return markers


def _axis(values: list[float]) -> Axis:
    """It holds 0, and ends on round numbers."""
    low, high = min(0, *values), max(0, *values)
    if low == high:
        return Axis(0, 1, 1)
    least = (high - low) / _MOST_STEPS
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return Axis(step * math.floor(low / step), step * math.ceil(high / step), step)
