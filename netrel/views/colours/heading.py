"""The words around a picture of the grid: its title, the grid's figures and the caption."""

import textwrap
from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes

from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.colours.bands import has_momentary
from netrel.views.colours.choices import MapChoices, Subject
from netrel.views.colours.colouring import Colouring, feeder_name
from netrel.views.language.language import ENGLISH, Language
from netrel.views.maps.labels import shown_text
from netrel.views.maps.symbols import INK, SOFT
from netrel.views.text import printable

_TITLE_CHARACTERS, _CAPTION_CHARACTERS = 85, 165
_DIGITS, _MOST_DIGITS = 3, 5


def title_for(what: str, subject: Subject, language: Language) -> str:
    """`what` is what the picture shows. A long title is broken into lines."""
    about = shown_text(subject.grid)
    if subject.scenarios:
        options = " + ".join(f"“{shown_text(name)}”" for name in subject.scenarios)
        about = language.say("{grid} with {options}", grid=about, options=options).strip()
    title = subject.title or (f"{about}: {what}" if about else what)
    return "\n".join(
        textwrap.wrap(printable(title), _TITLE_CHARACTERS, max_lines=3, break_on_hyphens=False, placeholder="…")
    )


def map_title(colouring: Colouring, choices: MapChoices, part: str = "") -> str:
    """`part` is which page of several it is. A user's own title keeps that too."""
    language, parts = choices.language, [colouring.title, *[shown_text(part)] * bool(part)]
    if part and choices.subject.title:
        return title_for(f"{choices.subject.title}, {shown_text(part)}", Subject(), language)
    if choices.feeder:
        parts.append(language.say("feeder {name}", name=shown_text(feeder_name(choices.feeder, language))))
    return title_for(", ".join(parts), choices.subject, language)


def rounded_apart(values: Sequence[float | None], language: Language = ENGLISH) -> list[str]:
    """Before and after, to three digits, or to a few more where that would hide the change."""
    tries = [[language.rounded(value, digits) for value in values] for digits in range(_DIGITS, _MOST_DIGITS + 1)]
    return next((texts for texts in tries if len(set(texts)) == len(texts)), tries[0])


def headline(result: Result, base: Result | None, language: Language = ENGLISH) -> str:
    parts = []
    for name, key, unit in (
        ("F", "saifi", language.say("a year")),
        ("D", "caidi_min", "min"),
        ("P", "saidi_min", language.say("min a year")),
        ("NGE", "nge_kwh_per_year", language.say("kWh a year")),
        *[("M", "maifi", language.say("a year"))] * has_momentary([base, result]),
    ):
        values = rounded_apart([one.summary[key] for one in (base, result) if one], language)
        parts.append(f"{name} {' → '.join(values)} {unit}")
    return f"{language.say('Whole grid')}:  " + "   ·   ".join(parts)


def caption(
    result: Result, base: Result | None, choices: MapChoices, notices: Iterable[Notice], remarks: Iterable[str] = ()
) -> list[str]:
    """In lines. `remarks` are already in the language."""
    language, scenarios = choices.language, choices.subject.scenarios
    is_checked = result.summary["capacity_checked"]
    told = [language.say("Capacity was checked.") if is_checked else language.say("Capacity was not checked.")]
    if base and len(scenarios) > 1:
        told.append(language.say("The change is that of “{option}” alone.", option=shown_text(scenarios[-1])))
    # The views' own notices are phrases. Those of lower layers are retold.
    told += [*remarks, *(language.phrases.get(notice.text) or language.retell(notice.text) for notice in notices)]
    return textwrap.wrap(printable(" ".join(told)), _CAPTION_CHARACTERS, break_on_hyphens=False)


def write_around(ax: Axes, title: str, figures: str, caption_lines: list[str]) -> None:
    ax.set_title(title, loc="left", fontsize=15, fontweight="bold", color=INK, pad=22, parse_math=False)
    for text, place, offset, side in ((figures, (0, 1), 6, "bottom"), ("\n".join(caption_lines), (0, 0), -6, "top")):
        ax.annotate(
            text,
            place,
            (0, offset),
            xycoords="axes fraction",
            textcoords="offset points",
            va=side,
            fontsize=9,
            color=SOFT,
            parse_math=False,
        )
