"""Colour bands. A value exactly on an edge is in the band above it."""

import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.settings.sections import Settings, checked_bands
from netrel.problems import InputError, Problem
from netrel.results.result import Result
from netrel.views.language.language import ENGLISH, Language

# Ever darker, so the order survives grey print and every kind of colour blindness.
_RAMP = ("#ffe9a0", "#f9a33f", "#cf3f52", "#471a6b")
_BANDS_FROM_DATA = 5
_MOST_DECIMALS = 15
# A sum of rates that should land on an edge may fall short of it by rounding.
_ROUNDING = 1e-9
# Of the stations in one band, and of those again in one band of `auto`.
_CROWDED_SHARE, _STILL_TOGETHER_SHARE = 0.8, 0.75

BandChoice = str | Sequence[float] | None


class Index(NamedTuple):
    name: str
    column: str
    meaning: str
    unit: str


INDICES = {
    "F": Index("F", "f_per_year", "Outage frequency", "interruptions a year"),
    "D": Index("D", "d_min", "Mean outage duration", "minutes"),
    "P": Index("P", "p_min_per_year", "Time without supply", "minutes a year"),
    "NGE": Index("NGE", "nge_kwh_per_year", "Energy not supplied", "kWh a year"),
    "M": Index("M", "momentary_per_year", "Momentary interruptions", "interruptions a year"),
}


def has_momentary(results: Iterable[Result | None]) -> bool:
    return any(result.nodes["momentary_per_year"].any() for result in results if result)


def indices_of(results: Iterable[Result | None]) -> list[Index]:
    """Those worth showing unasked: M only where there are momentary interruptions."""
    with_momentary = has_momentary(results)
    return [index for index in INDICES.values() if index.name != "M" or with_momentary]


def index_named(name: str) -> Index:
    name = "M" if name.upper() == "MAIFI" else name
    if name.upper() not in INDICES:
        raise InputError([Problem(f"There is no index '{name}'.", f"Choose from {', '.join(INDICES)}.", "--index")])
    return INDICES[name.upper()]


@dataclass(frozen=True)
class Bands:
    edges: tuple[float, ...]

    def of(self, values: Floats) -> Ints:
        """Each value's band, and -1 for NaN."""
        return np.where(np.isnan(values), -1, np.searchsorted(self.lower_bounds, values, side="right"))

    @property
    def lower_bounds(self) -> list[float]:
        return [edge * (1 - _ROUNDING) for edge in self.edges]

    def decimals_for(self, value: float, least: int) -> int:
        """As many as it takes for the figure that is read to lie in the band of the value."""
        value, bounds = float(value), self.lower_bounds
        for decimals in range(least, _MOST_DECIMALS):
            # What would round to nothing is shown to one digit.
            if bisect(bounds, round(value, decimals) or float(f"{value:.0e}")) == bisect(bounds, value):
                return decimals
        return _MOST_DECIMALS

    def labels(self, language: Language = ENGLISH) -> list[str]:
        edges = list(map(language.exact, self.edges))
        if not edges:
            return [language.say("all")]
        return [
            language.say("below {edge}", edge=edges[0]),
            *(language.say("{low} to below {high}", low=low, high=high) for low, high in pairwise(edges)),
            language.say("{edge} or more", edge=edges[-1]),
        ]

    @property
    def colours(self) -> list[str]:
        return blend(_RAMP, len(self.edges) + 1)


def blend(ramp: Sequence[str], count: int) -> list[str]:
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T
    steps = np.linspace(0, len(ramp) - 1, count) if count > 1 else [1]
    return [
        "#" + bytes(round(np.interp(step, range(len(ramp)), channel)) for channel in channels).hex() for step in steps
    ]


def bands_for(index: Index, values: Floats, settings: Settings, choice: BandChoice = None) -> Bands:
    """`choice` is edges or "auto", and otherwise the settings decide."""
    if choice is None:
        choice = getattr(settings.map, f"{index.name.lower()}_bands")
    try:
        edges = checked_bands(choice)
    except ValueError as error:
        raise InputError([Problem(f"These are no bands: {choice}.", str(error), "--bands")]) from None
    return bands_from(values) if isinstance(edges, str) else Bands(tuple(edges))


def bands_from(values: Floats, count: int = _BANDS_FROM_DATA, shares: Sequence[float] | None = None) -> Bands:
    """Round numbers near the quantiles, with as few digits as keep the bands apart and none of them empty."""
    values = np.sort(values[values > 0].astype(np.float32).astype(np.float64))
    if not len(values):
        return Bands(())
    wanted = np.quantile(values, shares or np.arange(1, count) / count)
    best: list[float] = []
    for digits in range(1 if shares else 2, 5):
        rounded = sorted({round(edge, digits - 1 - math.floor(math.log10(edge))) for edge in wanted.tolist()})
        below = np.searchsorted(values, np.array(rounded) * (1 - 1e-6))
        edges = [edge for edge, own, last in zip(rounded, below, [0, *below], strict=False) if last < own < len(values)]
        best = edges if len(edges) > len(best) else best
    return Bands(tuple(best))


def auto_tells_apart(bands: Bands, values: Floats, is_station: Flags) -> bool:
    """Whether nearly all stations are in one band, which bands from the data would split.

    A substation's busbars do not count: they are nearly always in a better band, and hide the crowding in a small grid.
    """
    stations = values[(is_station if is_station.any() else True) & ~np.isnan(values)]
    band = bands.of(stations)
    crowd = stations[band == np.bincount(band, minlength=1).argmax()]
    largest_part = np.bincount(bands_from(values).of(crowd), minlength=1).max()
    return bool(len(crowd) >= _CROWDED_SHARE * len(stations) and 0 < largest_part <= _STILL_TOGETHER_SHARE * len(crowd))
