"""The grid as it ages and its load grows, year by year."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.levels.one_level import NoLoadFlow
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.back_feed import BackFeedWatch, back_feed_table
from netrel.planning.comparison import BASE, INDICES, Comparison, applied_each, compare, option_names
from netrel.problems import Harm, InputError, Notice, Problem, some_of
from netrel.progress import tracked
from netrel.results.checks.no_load_flow import with_likely_cause
from netrel.results.worst_served import labels
from netrel.version import __version__

_MOST_YEARS = 200
_COMPARED = ("name", *INDICES, "nge_kwh_per_year_change", "outage_cost_per_year", "comparable")


@dataclass(frozen=True, eq=False)
class Forecast:
    """What `forecast` gives.

    Attributes
    ----------
    summary : dict
        The rows of `years` and `back_feed`, what each figure of `worst_served` is, the version and the notices. It is
        what `--json` prints.
    years : pandas.DataFrame
        The indices, the outage cost and the load for each year and option, the base included. Where `beyond_limit` is
        true, the normal state exceeds a limit of capacity, and the figures flatter the grid.
    notices : tuple of Notice
        What looks wrong, and what was assumed.
    back_feed : pandas.DataFrame
        For each option and feeder, the first `year` in which a single fault can no longer be switched over in
        full, with the `fault` and the `bottleneck`. It is empty without the capacity check.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> forecast = netrel.forecast(network, [2030, 2040])
    >>> forecast.years[["year", "option"]].to_numpy().tolist()
    [[2030, 'base'], [2040, 'base']]
    """

    summary: dict[str, Any]
    years: pd.DataFrame
    notices: tuple[Notice, ...]
    back_feed: pd.DataFrame = field(default_factory=lambda: back_feed_table({}))

    def tables(self) -> dict[str, pd.DataFrame]:
        """What `write` writes.

        Returns
        -------
        dict of str to pandas.DataFrame
            The tables, by the name of their file or sheet.

        Examples
        --------
        >>> import netrel
        >>> network = netrel.read("networks/two_feeders")
        >>> forecast = netrel.forecast(network, [2030, 2040])
        >>> list(forecast.tables())
        ['forecast', 'back_feed']
        """
        return {"forecast": self.years, "back_feed": self.back_feed}


def forecast(network: Network, years: Iterable[int], scenarios: Iterable[Scenario] = ()) -> Forecast:
    """Analyse the network, and each option, in each of these years. Components age, and the load grows.

    Parameters
    ----------
    network : Network
        The grid as it is.
    years : iterable of int
        From 1 to 200 calendar years. A component ages if it has an `installed_year` and its type a `lifetime`. The
        back-feed is checked in the years between them too.
    scenarios : iterable of Scenario, optional
        Options such as replacements and new customers. They may not set the year.

    Returns
    -------
    Forecast
        The indices by year and option, and the year in which each feeder runs out of back-feed.

    Examples
    --------
    >>> import netrel
    >>> paper = {"lifetime": "weibull", "shape": 3, "scale_years": 70, "per_km": True}
    >>> town = netrel.read("networks/town").replace(settings={"data": {"types": {"mv_cable_paper": paper}}})
    >>> netrel.forecast(town, [2030, 2050]).years["saidi_min"].round(1).tolist()
    [26.4, 32.0]
    """
    years, scenarios = list(years), list(scenarios)
    if not 0 < len(years) <= _MOST_YEARS:
        message = f"A forecast takes 1 to {_MOST_YEARS} years, and this one has {len(years)}."
        raise InputError(
            [Problem(message, "Take a shorter period or a larger step." if years else "Give some.", "years")]
        )
    if fixed := [scenario for scenario in scenarios if "year" in scenario.settings.get("data", {})]:
        raise InputError(
            Problem("A forecast sets the year.", "Take data.year out.", scenario.origin.label) for scenario in fixed
        )
    first, last = min(years), max(years)
    at_first = _in_year(network, first)
    _in_year(network, last)  # a year that is none is refused before the work starts
    # What an option is worth is a matter for all years together, not for one of them.
    unpriced = [replace(scenario, investment=None, yearly_cost=None) for scenario in scenarios]
    networks = dict(zip([BASE, *option_names(unpriced)], [at_first, *applied_each(at_first, unpriced)], strict=True))
    watches = {
        name: BackFeedWatch(first) for name, one in networks.items() if one.settings.capacity.max_loading_percent
    }

    tables, said = {}, dict[int, list[Notice]]()
    for year in tracked(range(first, last + 1) if watches else sorted(set(years)), "Years"):
        with _naming_the_year(year, first):
            for name, watch in watches.items():
                _watch(watch, year, _in_year(networks[name], year))
            if year in years:
                comparison = compare(_in_year(network, year), unpriced)
                tables[year], said[year] = _rows_of(comparison, year, watches), list(comparison.notices)

    notices = [*_beyond_limits(watches, len(networks)), *_resting_on_generation(networks, watches)]
    notices += [*_dated(first, said[first], last, said[last]), *_about_the_years(list(networks.values()), last)]
    notices += _about_the_back_feed(list(networks), watches)
    table, back_feed = pd.concat([tables[year] for year in years], ignore_index=True), back_feed_table(watches)
    summary = {
        "years": table.to_dict("records"),
        "back_feed": back_feed.to_dict("records"),
        "worst_served": labels(network.settings, comparison.summary["base"]["weighting"]),
        "version": __version__,
        "notices": [str(notice) for notice in notices],
    }
    return Forecast(summary, table, tuple(notices), back_feed)


def _in_year(network: Network, year: int) -> Network:
    return network.replace(settings={"data": {"year": year}})


def _watch(watch: BackFeedWatch, year: int, network: Network) -> None:
    try:
        watch.see(year, network)
    except NoLoadFlow as failure:
        raise with_likely_cause(network, failure) from None


@contextmanager
def _naming_the_year(year: int, first: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if year == first:
            raise
        raise InputError(
            replace(
                one,
                message=f"In {year}: {one.message}",
                remedy=f"Stop sooner, as with --until {year - 1}. {one.remedy}",
            )
            for one in error.problems
        ) from None


def _rows_of(comparison: Comparison, year: int, watches: dict[str, BackFeedWatch]) -> pd.DataFrame:
    table = comparison.options[list(_COMPARED)].rename(columns={"name": "option"})
    table.insert(0, "year", year)
    summaries = [comparison.summary["base"], *comparison.summary["options"]]
    return table.assign(
        **{key: [float(one.get(key) or 0) for one in summaries] for key in ("maifi", "p_kw")},
        beyond_limit=[name in watches and year in watches[name].beyond_limit for name in table["option"]],
        **{key: comparison.options[key] for key in summaries[0]["worst_served"]},
    )


def _dated(first: int, at_first: list[Notice], last: int, at_last: list[Notice]) -> Iterator[Notice]:
    """What holds in only one of the two years says in which."""
    for year, own, other in ((first, at_first, at_last), (last, [one for one in at_last if one not in at_first], [])):
        for notice in dict.fromkeys(own):
            is_clear = notice in other or f" {year}" in notice.text
            yield notice if is_clear else replace(notice, text=f"In {year}: {notice.text}")


def _for_options(texts: dict[str, str], count: int) -> Iterator[str]:
    """Each text once, with the options for which it holds unless that is all `count` of them."""
    for text in dict.fromkeys(texts.values()):
        names = [name for name, own in texts.items() if own == text]
        yield text if len(names) == count else f"For {some_of(names)}: {text}"


def _beyond_limits(watches: dict[str, BackFeedWatch], count: int) -> Iterator[Notice]:
    starts = {name: min(watch.beyond_limit.items()) for name, watch in watches.items() if watch.beyond_limit}
    texts = {name: f"In {year}, {what} is beyond its limit without any fault." for name, (year, what) in starts.items()}
    for text in _for_options(texts, count):
        yield Notice(
            "warning",
            f"{text} From then on the figures flatter the grid, and may even fall as the load grows: what is beyond "
            "its limit is allowed its normal load and a little more. Those years are marked.",
            Harm.LARGE,
        )


def _resting_on_generation(networks: dict[str, Network], watches: dict[str, BackFeedWatch]) -> Iterator[Notice]:
    texts = {}
    for name, watch in watches.items():
        if sooner := watch.sooner_without_generation:
            load = max((level.load for level in networks[name].settings.capacity.levels if level.share), default=1)
            texts[name] = (
                f"The back-feed of {some_of(list(sooner))} rests on local generation running at the highest load. "
                f"Without it, the first is short in {min(sooner.values())}. To see each year without it, add "
                f'--set "capacity.levels=[{{share=1,load={load:g},generation=0}}]".'
            )
    return (Notice("warning", text, Harm.LARGE) for text in _for_options(texts, len(networks)))


def _about_the_years(networks: list[Network], last: int) -> Iterator[Notice]:
    ages = any(row.lifetime for one in networks for row in one.settings.data.types.values())
    grows = any(not np.array_equal(one.grid.node_peak_kw, _in_year(one, last).grid.node_peak_kw) for one in networks)
    if not ages and not grows:
        text = "No type has a lifetime and no load changes, so nothing ages or grows and every year is the same."
        yield Notice("warning", f"{text} For growth, set growth.percent_per_year and growth.base_year.")
    elif not ages:
        yield Notice("note", "No type has a lifetime, so only the load changes with the years.")
    elif not grows:
        yield Notice("note", "The load is the same in every year. For growth, set growth.percent_per_year.")


def _about_the_back_feed(names: list[str], watches: dict[str, BackFeedWatch]) -> Iterator[Notice]:
    if unchecked := [name for name in names if name not in watches]:
        which = f" for {some_of(unchecked)}" if watches else ""
        yield Notice(
            "note",
            f"The year in which a feeder runs out of back-feed needs the capacity check, which is off{which}. Turn it "
            "on with --set capacity.max_loading_percent=100.",
        )
    if in_doubt := list(dict.fromkeys(feeder for watch in watches.values() for feeder in watch.in_doubt)):
        yield Notice(
            "note",
            f"For {some_of(in_doubt)} there are too many ways to switch to be sure of the best. A better one may leave "
            "less load waiting, or keep the back-feed for longer.",
        )
