"""The sentences with which the page opens. Each must hold for every grid, ties and zeros included."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from netrel.network.failure_data.catalogue import NATIONAL_AVERAGES
from netrel.results.feeders import SUBSTATION
from netrel.results.result import Result
from netrel.views.language.language import Language
from netrel.views.node_names import node_names
from netrel.views.report.names import area_names
from netrel.views.report.sections.benchmark import against_benchmark, benchmark_name
from netrel.views.report.sections.losses import Losses
from netrel.views.report.studies import Study
from netrel.views.report.wording import figure, listed, quoted, share
from netrel.views.worst_served import has_load

_ROUNDING = 1e-6
_MAIN_SHARE = 0.1


def extent(base: Study, language: Language) -> str:
    summary, areas = base.summary, len(base.result.supply_areas)
    parts = [language.count(summary["nodes"], "{count} node", "{count} nodes")]
    if summary["customers"]:
        parts.append(language.count(summary["customers"], "{count} customer", "{count} customers"))
    if summary["p_kw"]:
        parts.append(language.say("{load} kW of average load", load=language.number(summary["p_kw"], 0)))
    if areas > 1:
        parts.append(language.say("{count} supply areas", count=language.number(areas, 0)))
    return " · ".join(parts)


def how_it_does(base: Study, language: Language) -> Iterator[str]:
    summary = base.summary
    who = {
        "customers": language.say("The average customer"),
        "loaded nodes": language.say("The average station with load"),
        "nodes": language.say("The average node"),
    }[summary["weighting"]]
    if saifi := summary["saifi"]:
        often = language.say("{times} times a year", times=figure(saifi, language))
        if saifi < 0.5:
            often = language.say("once in {years} years", years=language.rounded(1 / saifi, 2))
        yield language.say(
            "{who} loses supply {often}, and is without it for {minutes} minutes a year.",
            who=who,
            often=often,
            minutes=figure(summary["saidi_min"], language),
        )
        yield from _against_the_benchmark(base, language)
    elif summary["maifi"]:
        yield language.say("{who} never loses supply for more than a moment in this model.", who=who)
    else:
        yield language.say("{who} never loses supply in this model.", who=who)
    if summary["nge_kwh_per_year"]:
        yield language.say(
            "In all, {kwh} kWh a year is not supplied.", kwh=figure(summary["nge_kwh_per_year"], language)
        )
    if summary["maifi"]:
        times = figure(summary["maifi"], language)
        yield language.say("Momentary interruptions come on top of that: {times} a year on average.", times=times)


def _against_the_benchmark(base: Study, language: Language) -> Iterator[str]:
    own = base.result.network.settings.benchmark
    if not own.is_given:
        yield _against_the_dutch_average(base.summary["saidi_min"], language)
        return
    findings = [
        {
            -1: language.say("{index} is better ({value} against {other})", **one.words),
            0: language.say("{index} is level ({value} against {other})", **one.words),
            1: language.say("{index} is worse ({value} against {other})", **one.words),
        }[one.sign]
        for one in against_benchmark(base, own, language)
    ]
    name = benchmark_name(own, language)
    if findings:
        yield language.say("Compared with {name}, {findings}.", name=name, findings=listed(findings, language))
    else:
        yield language.say("There are no figures for {name} to compare with.", name=name)


def _against_the_dutch_average(saidi_min: float, language: Language) -> str:
    """A model may or may not hold the faults of the HV grid, so both averages are given."""
    mv, hv = (NATIONAL_AVERAGES[level][2] for level in ("MV", "HV"))
    values = {"mv": language.exact(mv), "both": language.exact(mv + hv)}
    if round(saidi_min, 1) < mv:
        return language.say(
            "That is better than the Dutch average of 1995 to 1999: {mv} minutes from MV faults, and {both} with "
            "those in HV.",
            **values,
        )
    if round(saidi_min, 1) > mv + hv:
        return language.say(
            "That is worse than the Dutch average of 1995 to 1999: {mv} minutes from MV faults, and {both} with "
            "those in HV.",
            **values,
        )
    return language.say(
        "That is in line with the Dutch average of 1995 to 1999: {mv} minutes from MV faults, and {both} with those "
        "in HV.",
        **values,
    )


def where_it_hurts(result: Result, losses: Losses, language: Language) -> Iterator[str]:
    areas = result.supply_areas.set_index("supply_area")["saidi_min"].rename(area_names(result.network))
    if worst := _worst(areas, language):
        yield language.count(
            worst.number,
            "The worst supply area is {names}, with on average {minutes} minutes a year without supply.",
            "The worst supply areas are {names}, with on average {minutes} minutes a year without supply.",
            **worst._asdict(),
        )
    feeders = result.feeders.set_index("feeder")["saidi_min"].drop(SUBSTATION, errors="ignore")
    if worst := _worst(feeders, language):
        yield language.count(
            worst.number,
            "The worst feeder is {names}, with on average {minutes} minutes a year without supply.",
            "The worst feeders are {names}, with on average {minutes} minutes a year without supply.",
            **worst._asdict(),
        )
    nodes = pd.Series(result.nodes["p_min_per_year"].to_numpy(), node_names(result.network))
    is_served = has_load(result.nodes).to_numpy()
    if worst := _worst(nodes[is_served] if is_served.any() else nodes, language):
        yield language.count(
            worst.number,
            "The worst-served station is {names}, with {minutes} minutes a year without supply.",
            "The worst-served stations are {names}, each with {minutes} minutes a year without supply.",
            **worst._asdict(),
        )
    if losses.causes:
        yield from _why(losses, language)


class _Worst(NamedTuple):
    number: int
    names: str
    minutes: str


def _worst(minutes: pd.Series, language: Language) -> _Worst | None:
    """All that share the highest figure. None if none stands out."""
    minutes = minutes.dropna()
    highest = minutes[minutes >= minutes.max() * (1 - _ROUNDING)]
    if len(highest) == len(minutes):
        return None
    names = listed([quoted(name) for name in sorted(highest.index)], language, most=2)
    return _Worst(len(highest), names, figure(highest.max(), language))


def _why(losses: Losses, language: Language) -> Iterator[str]:
    main = [losses.kinds[0], *(kind for kind in losses.kinds[1:3] if kind.share >= _MAIN_SHARE)]
    kinds = listed([f"{kind.name} ({share(kind.share, language)})" for kind in main], language)
    if losses.is_energy:
        yield language.say("The energy not supplied is due above all to {kinds}.", kinds=kinds)
    else:
        yield language.say("The time without supply is due above all to {kinds}.", kinds=kinds)
    first, *others = losses.causes
    values = {"name": losses.largest_cause, "share": share(first.share, language)}
    if others and others[0].share >= first.share * (1 - _ROUNDING):
        yield language.say("No single cause gives more than {share}.", **values)
    else:
        yield language.say("The largest single cause is {name}, with {share}.", **values)
    phase = int(np.argmax([part.share for part in losses.phases]))
    ending = (
        language.say("end by switching in again"),
        language.say("end by switching over to another path"),
        language.say("end with emergency power"),
        language.say("last until the fault is repaired or the supply returns"),
    )[phase]
    part = share(losses.phases[phase].share, language)
    yield language.say("Outages that {ending} account for {share} of the total.", ending=ending, share=part)
    if (limited := sum(one.share for one in losses.bottlenecks)) > _ROUNDING:
        yield language.say(
            "Limits of capacity cause {share} of the total, and the largest bottleneck is {name}.",
            share=share(limited, language),
            name=losses.largest_bottleneck,
        )
