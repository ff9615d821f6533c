"""What the ranking of the options comes to, in sentences. The rank itself is that of `compare`."""

import math
from collections.abc import Iterator

from netrel.planning.comparing.ranking import NPV
from netrel.planning.pricing.charges import COST
from netrel.views.language.language import Language
from netrel.views.report.sections.benchmark import against_benchmark, benchmark_name
from netrel.views.report.studies import Study
from netrel.views.report.wording import decimals_for, listed, money, quoted, share

_MOST_DESCRIBED = 2


def yardstick(ranked_by: str, language: Language) -> str:
    return {
        NPV: language.say("net present value"),
        COST: language.say("outage cost"),
        "nge_kwh_per_year": language.say("energy not supplied"),
        "saidi_min": language.say("time without supply"),
    }[ranked_by]


def what_to_do(base: Study, options: list[Study], ranked_by: str, language: Language) -> Iterator[str]:
    if not options:
        yield language.say("No options were weighed.")
        return
    unranked = [option for option in options if not option.summary["comparable"]]
    best = [option for option in options if option.summary["rank"] == 1]
    values = {"by": yardstick(ranked_by, language), "names": _names(best, language) if best else ""}
    if len(unranked) == len(options):
        yield language.say("No option can be ranked against doing nothing.")
    elif not best:
        yield language.say("Doing nothing is best: every option that can be compared with it ranks lower.")
    elif base.summary["rank"] == 1:
        yield language.say("No option ranks above doing nothing, which shares first place with {names}.", **values)
    else:
        yield _first_place(best, ranked_by, language)
        for option in best[:_MOST_DESCRIBED]:
            subject = quoted(option.name) if len(best) > 1 else language.say("It")
            yield from cost_and_gain(base, option, subject, language)
        yield from _with_the_benchmark(base, best[0], language)
        if ranked_by != NPV:
            yield language.say("The rank is not by net present value, so it need not show the best value for money.")
        yield from _doubts(best, language)
    if unranked:
        yield language.say(
            "Not comparable with the grid as it is, and so not ranked: {names}.", names=_names(unranked, language)
        )


def _first_place(best: list[Study], ranked_by: str, language: Language) -> str:
    """`best` has the cheapest first."""
    values = {"by": yardstick(ranked_by, language), "names": _names(best, language)}
    if all(map(_loses_money, best)):
        return language.say("By {by}, first place goes to {names}, but at these prices that does not pay.", **values)
    if len(best) == 1:
        return language.say("The best option by {by} is {names}.", **values)
    # At one net present value the dearer option gains more, so it is no worse.
    costs = [option.cost_per_year for option in best if option.cost_per_year is not None]
    if ranked_by != NPV and len(costs) == len(best) and not math.isclose(costs[0], costs[-1]):
        cheapest = [option for option, cost in zip(best, costs, strict=True) if math.isclose(cost, costs[0])]
        return language.say(
            "The best choice is {cheapest}: by {by} the gain is that of {others}, at a lower cost.",
            cheapest=_names(cheapest[:1], language),
            by=values["by"],
            others=_names(best[len(cheapest) :], language),
        )
    return language.say("By {by}, first place is shared by {names}.", **values)


def _loses_money(option: Study) -> bool:
    return (option.summary[NPV] or 0) < 0


def _with_the_benchmark(base: Study, option: Study, language: Language) -> Iterator[str]:
    own = base.result.network.settings.benchmark
    before, after = (
        [one for one in against_benchmark(study, own, language) if one.sign > 0] for study in (base, option)
    )
    values = {"option": quoted(option.name), "name": benchmark_name(own, language)}
    if after:
        misses = [language.say("{index} is {value} against {other}", **one.words) for one in after]
        values["misses"] = listed(misses, language)
        if before:
            yield language.say("With {option} the grid still misses {name}: {misses}.", **values)
        else:
            yield language.say("With {option} the grid no longer meets {name}: {misses}.", **values)
    elif before:
        yield language.say("With {option} the grid meets {name}.", **values)


def _names(options: list[Study], language: Language) -> str:
    return listed([quoted(option.name) for option in options], language)


def _doubts(best: list[Study], language: Language) -> Iterator[str]:
    if beyond := [option for option in best if option.is_beyond_limits]:
        yield language.say(
            "With {names} the grid exceeds a limit of capacity before anything fails, so these figures flatter it.",
            names=_names(beyond, language),
        )
    if warned := [option for option in best if option.warnings]:
        yield language.say("Read the warnings on {names} before you decide.", names=_names(warned, language))


def cost_and_gain(base: Study, option: Study, subject: str, language: Language) -> Iterator[str]:
    """Of an option that is comparable."""
    summary, currency = option.summary, base.summary["settings"]["costs"]["currency"]
    effects = list(_effects(base, option, language))
    if effects:
        yield language.say("{subject} {effects}.", subject=subject, effects=listed(effects, language))
    else:
        yield language.say("{subject} leaves the indices of the whole grid as they are.", subject=subject)
    if summary["investment"] is None:
        yield language.say("No investment is given for it.")
        return
    amounts = {"investment": money(summary["investment"], currency, language)}
    amounts["yearly"] = money(abs(yearly := summary["yearly_cost"] or 0), currency, language)
    if yearly > 0:
        yield language.say("It costs {investment}, and {yearly} a year.", **amounts)
    elif yearly < 0:
        yield language.say("It costs {investment}, and saves {yearly} a year in running costs.", **amounts)
    else:
        yield language.say("It costs {investment}.", **amounts)
    if summary[NPV] is not None:
        npv = money(summary[NPV], currency, language)
        if summary["payback_years"] and summary[NPV] > 0:
            years = language.number(summary["payback_years"], 1)
            yield language.say(
                "Its net present value is {npv}, and it pays back in {years} years.", npv=npv, years=years
            )
        elif _loses_money(option):
            yield language.say("Its net present value is {npv}, so at these prices it does not pay.", npv=npv)
        else:
            yield language.say("Its net present value is {npv}.", npv=npv)


def _effects(base: Study, option: Study, language: Language) -> Iterator[str]:
    """On time and energy. The number of interruptions is told if those stay the same, and so is a rise in M."""
    main = {
        "saidi_min": (language.say("the time without supply"), language.say("minutes a year")),
        "nge_kwh_per_year": (language.say("the energy not supplied"), language.say("kWh a year")),
    }
    counts = {
        "saifi": (language.say("the number of interruptions"), language.say("a year")),
        "maifi": (language.say("the number of momentary interruptions"), language.say("a year")),
    }
    changes = {key: option.summary[f"{key}_change"] for key in main | counts}
    told = main if any(changes[key] for key in main) else counts
    for key, (what, unit) in (main | counts).items():
        if (change := changes[key]) and (key in told or (key == "maifi" and change > 0)):
            part = f" ({share(abs(change) / base.summary[key], language)})" if base.summary[key] else ""
            amount = language.number(abs(change), decimals_for([base.summary[key], option.summary[key]]))
            values = {"what": what, "amount": f"{amount} {unit}{part}"}
            if change < 0:
                yield language.say("lowers {what} by {amount}", **values)
            else:
                yield language.say("raises {what} by {amount}", **values)
