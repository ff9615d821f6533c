"""What the user asks of a picture of the grid, and the colouring that follows from it."""

from dataclasses import dataclass

from netrel.graph.array_types import Flags
from netrel.problems import InputError, Problem, some_of
from netrel.results.result import Result
from netrel.spelling import did_you_mean, nearest
from netrel.views.colours import colouring
from netrel.views.colours.bands import BandChoice, index_named
from netrel.views.language.language import ENGLISH, Language

COLOURINGS = ("index", "group", "feeder", "cause")


@dataclass(frozen=True)
class Subject:
    """What a picture is of. A `Result` does not know the name of its grid, or how it came about."""

    grid: str = ""
    scenarios: tuple[str, ...] = ()  # in the order applied
    title: str | None = None  # the user's own, in place of one made from these


@dataclass(frozen=True)
class MapChoices:
    index: str = "P"
    colour_by: str = "index"
    feeder: str | None = None
    bands: BandChoice = None
    layout: str = "auto"
    subject: Subject = Subject()
    language: Language = ENGLISH
    substation: str | None = None


def chosen_colouring(result: Result, base: Result | None, choices: MapChoices, shown: Flags) -> colouring.Colouring:
    """`shown` is by element."""
    index, colour_by, language = index_named(choices.index), choices.colour_by, choices.language
    if colour_by not in COLOURINGS or (base and colour_by != "index"):
        remedy = (
            "A difference is shown for an index only."
            if colour_by in COLOURINGS
            else f"Choose from {', '.join(COLOURINGS)}."
        )
        raise InputError([Problem(f"The map cannot be coloured by '{colour_by}'.", remedy, "--colour-by")])
    if base:
        return colouring.by_difference(result, base, index, choices.bands, shown, language)
    if colour_by == "cause":
        return colouring.by_cause(result, choices.bands, index, shown, language)
    if colour_by == "feeder":
        return colouring.by_feeder(result, shown, language)
    if colour_by == "group":
        return colouring.by_group(result, shown, language)
    return colouring.by_index(result, index, choices.bands, shown, language)


def feeder_number(result: Result, feeder: str) -> int:
    names = result.feeders["feeder"].tolist()
    if feeder not in names:
        remedy = f"{did_you_mean(nearest(feeder, names[:2000]))}Choose from {some_of(names)}."
        raise InputError([Problem(f"There is no feeder '{feeder}'.", remedy)])
    return result.workings.feeders.names.index(feeder)
