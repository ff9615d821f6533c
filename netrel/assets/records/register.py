"""An asset register, turned into the ages at which each unit was watched."""

import datetime
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from netrel.formats.tables.loose_table import read_loose_table
from netrel.graph.array_types import Flags, Floats
from netrel.network.schema import Column, TableSchema
from netrel.network.table import RawTable, Table
from netrel.network.validation.findings import Findings
from netrel.network.validation.parsing import parse_table
from netrel.problems import Notice, Problem, count_of

REGISTER = TableSchema(
    "register",
    "unit",
    "A row for each unit, whether it has failed or not.",
    (
        Column("id", "text", "The unit's name."),
        Column("installed", "text", "The year or date on which it went into service.", required=True, dates=True),
        Column("failed", "text", "The year or date on which it failed. Blank if it has not.", dates=True),
        Column("removed", "text", "The year or date on which it was taken out without having failed.", dates=True),
        Column("length_km", "number", "For cables: the fit is then for one kilometre.", "km"),
    ),
)
_EARLIEST, _LATEST = 1800, 2300
# The age that is given to a unit that failed in the year, or on the day, of its installation.
_FIRST_YEAR_AGE, _FIRST_DAY_AGE = 0.25, 0.001


@dataclass(frozen=True, eq=False)
class Observations:
    entry_age: Floats
    exit_age: Floats
    failed: Flags
    length_km: Floats | None


def read_register(
    source: Path | pd.DataFrame,
    observed: tuple[float | None, float | None],
    sheet: str | None,
    mark: str | None,
    findings: Findings,
) -> Observations:
    """A whole year stands for its middle, but `observed` includes all of its first and its last year."""
    if isinstance(source, pd.DataFrame):
        raw = RawTable.from_frame(source, REGISTER.name)
    else:
        raw = read_loose_table(source, source.name, REGISTER, findings, sheet=sheet, mark=mark)
    table = parse_table(REGISTER, raw, findings)
    findings.notices += table.notices
    if "failed" not in table.values and not raw.unreadable:
        findings.problems.append(
            Problem(
                "The column 'failed' is missing.",
                "Add it, with the year of each failure.",
                table.source.file,
                table.source.header_row,
            )
        )
    installed, failed, removed = (_years(table, column, findings) for column in ("installed", "failed", "removed"))
    for column, years in (("failed", failed), ("removed", removed)):
        findings.reject(
            table,
            column,
            years < installed - 0.5 * _is_whole(years, installed),
            lambda _: ("This is before the unit was installed.", "Check both."),
        )
    findings.reject(
        table,
        "removed",
        removed < failed - 0.5 * _is_whole(removed, failed),
        lambda _: ("This is before the unit failed.", "Check both."),
    )
    has_lengths = table.filled("length_km").any()
    findings.reject(
        table,
        "length_km",
        has_lengths & ~(table["length_km"] > 0),
        lambda _: ("The length is blank or 0.", "Give every unit a length, or none."),
    )
    findings.raise_problems()

    start, end = _window(observed, np.concatenate([installed, failed, removed]), findings)
    leaves = np.fmin(np.fmin(failed, removed), end)
    has_failed = failed <= end
    watched = (installed < end) & (leaves >= start) & (has_failed | (leaves > np.maximum(installed, start)))
    for rows, text in (
        (~watched, "never in service while records were kept, and left out"),
        (failed > end, "failed after the records end, and counted as working"),
    ):
        if rows.any():
            findings.notices.append(Notice("warning", f"{count_of(rows.sum(), 'unit')} {text}."))
    entry = np.maximum(start - installed, 0)
    age = np.maximum(leaves - installed, entry + np.where(installed % 1 == 0.5, _FIRST_YEAR_AGE, _FIRST_DAY_AGE))
    return Observations(
        entry[watched], age[watched], has_failed[watched], table["length_km"][watched] if has_lengths else None
    )


def _is_whole(*years: Floats) -> Flags:
    return np.any([one % 1 == 0.5 for one in years], axis=0)


def _window(observed: tuple[float | None, float | None], years: Floats, findings: Findings) -> tuple[float, float]:
    start, end = observed
    for option, year in (("--observed-from", start), ("--observed-until", end)):
        if year is not None and not (_EARLIEST <= year <= _LATEST and year >= (start or 0)):
            findings.problems.append(
                Problem(f"{year:g} will not do.", "Give years such as 2005, the first before the last.", option)
            )
    findings.raise_problems()
    if start is None:
        text = "Every failure since the first installation is taken to be in the register. If records began later, "
        findings.notices.append(Notice("warning", f"{text}give --observed-from: lives come out too long without it."))
    if end is None:
        end = float(math.floor(np.nanmax(years, initial=_EARLIEST)))
        findings.notices.append(
            Notice(
                "warning",
                f"The records are taken to end with {end:.0f}, their last year. Give --observed-until if not.",
            )
        )
    return -math.inf if start is None else start, end + (end % 1 == 0)


def _years(table: Table, column: str, findings: Findings) -> Floats:
    code, texts = pd.factorize(table.series(column))
    years = np.array([*map(_year, texts), math.nan])[code]
    remedy = "Write a year such as 1998, or a date as 1998-03-27 or 27-03-1998."
    findings.reject(
        table,
        column,
        table.filled(column) & np.isnan(years),
        lambda row: (f"'{table.text(column, row)}' is no year or date.", remedy),
    )
    return years


def _year(text: str) -> float:
    """A date with slashes and the year last is refused: it may be American."""
    try:
        if parts := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)([ T].*)?", text):
            date = datetime.date(*map(int, parts.groups()[:3]))
        elif parts := re.fullmatch(r"(\d\d?)[-.](\d\d?)[-.](\d{4})( .*)?", text):
            date = datetime.date(*map(int, parts.groups()[2::-1]))
        else:
            year = float(text.replace(",", "."))
            return year + 0.5 * year.is_integer() if _EARLIEST <= year <= _LATEST else math.nan
    except ValueError:
        return math.nan
    return date.year + (date.timetuple().tm_yday - 0.5) / 365.25 if date.year >= _EARLIEST else math.nan
