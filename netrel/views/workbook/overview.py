"""A workbook of results: a first sheet to read, and the look of the others."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from netrel.formats.excel.presentation import Cell, Presentation
from netrel.formats.results import SUMMARY, Results
from netrel.planning.comparison import Comparison
from netrel.planning.forecasts import Forecast
from netrel.planning.sensitivities import Sensitivity
from netrel.planning.simulation import Simulation
from netrel.problems import Harm, Notice, count_of, most_harmful_first
from netrel.results.result import Result
from netrel.version import __version__
from netrel.views.colours.bands import INDICES
from netrel.views.dates import today
from netrel.views.workbook import analysis, studies
from netrel.views.workbook.colours import Colours, filled
from netrel.views.workbook.columns import SHEETS, meaning_of
from netrel.views.workbook.page import EIGHT_COLUMNS, SEVEN_COLUMNS, TEXT, PageWriter
from netrel.views.workbook.tables import styled, with_names

_SHEET = "overview"
_MOST_WARNINGS, _MOST_NOTES = 25, 5
_BANDS_IN_A_ROW = 6

Part = Callable[[PageWriter, Any], None]


class _Study(NamedTuple):
    """The warnings come between the answer and the details."""

    title: str
    answer: Part
    details: Part
    widths: tuple[int, ...] = SEVEN_COLUMNS


def _headline(page: PageWriter, study: Result | Sensitivity) -> None:
    analysis.headline(page, study.summary)


_STUDIES: dict[type, _Study] = {
    Result: _Study("Reliability of supply", _headline, analysis.where_and_why),
    Comparison: _Study("Options compared", studies.ranked_options, studies.each_option, EIGHT_COLUMNS),
    Simulation: _Study("How far one year may be from the average", studies.spread_of_years, studies.long_outages),
    Sensitivity: _Study("Which inputs matter most", _headline, studies.strongest_inputs),
    Forecast: _Study(
        "The grid through the years", studies.through_the_years, studies.short_of_back_feed, EIGHT_COLUMNS
    ),
}


def presentation(results: Results, tables: dict[str, pd.DataFrame], made_from: Sequence[str]) -> Presentation:
    network = getattr(results, "network", None)
    tables = {sheet: with_names(sheet, frame, network) for sheet, frame in tables.items()}
    colours = Colours(tables, network.settings if network else None)
    study = next((study for kind, study in _STUDIES.items() if isinstance(results, kind)), None)
    page = PageWriter(study.title, colours, study.widths) if study else PageWriter("Results", colours)
    files = ", ".join(made_from)
    page.paragraph(f"Worked out by netrel {__version__} on {today()}{f', from {files}' if files else ''}.")
    if study:
        study.answer(page, results)
        _notices(page, getattr(results, "notices", ()))
        study.details(page, results)
    _key_to_colours(page)
    _guide(page, tables)
    return Presentation(page.page(_SHEET), {sheet: styled(sheet, frame, colours) for sheet, frame in tables.items()})


def _notices(page: PageWriter, notices: Sequence[Notice]) -> None:
    ordered = most_harmful_first(notices)
    shown = [notice for notice in ordered if notice.level == "warning"][:_MOST_WARNINGS]
    shown += [notice for notice in ordered if notice.level == "note" and notice.harm > Harm.ROUTINE][:_MOST_NOTES]
    if shown:
        page.heading("Warnings and notes")
        page.paragraph(*(f"{notice.level.capitalize()}: {notice.text}" for notice in shown))
        if rest := len(notices) - len(shown):
            page.paragraph(f"The sheet {SUMMARY} has {count_of(rest, 'more notice')}.")


def _key_to_colours(page: PageWriter) -> None:
    if page.colours.bands:
        page.heading("Colours")
    for name, bands in page.colours.bands.items():
        styles = (filled(colour)._replace(text_wrap=True, align="center", valign="top") for colour in bands.colours)
        cells = [Cell(label, style) for label, style in zip(bands.labels(), styles, strict=True)]
        label = f"{name}{' of a station' * (name == 'NGE')}, {INDICES[name].unit}"
        for start in range(0, len(cells), _BANDS_IN_A_ROW):
            page.row([Cell("" if start else label, TEXT), *cells[start : start + _BANDS_IN_A_ROW]], stretch=False)


def _guide(page: PageWriter, tables: dict[str, pd.DataFrame]) -> None:
    """A column that means what it did in an earlier sheet is only named."""
    told: set[tuple[str, str]] = set()
    for sheet, frame in tables.items():
        page.heading(f"Sheet {sheet}")
        meanings = [(column, meaning_of(column, sheet).text) for column in frame.columns]
        again = ", ".join(column for column, text in meanings if (column, text) in told)
        page.paragraph(SHEETS.get(sheet, "") + (f" As above: {again}." if again else ""))
        for column, text in meanings:
            if (column, text) not in told and sheet != SUMMARY:
                page.row([Cell(column, TEXT), Cell(text, TEXT)])
        told.update(meanings)
