"""Failure rates that follow from a component's age, and refusal that follows from how often it is tested."""

from collections.abc import Callable, Mapping

import numpy as np

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.failure_data.catalogue import ComponentType
from netrel.network.table import Table
from netrel.network.validation.findings import Findings

_EARLIEST_YEAR = 1800
_MOST_FAILURES_A_YEAR = 5


def aged_rates(
    table: Table, types: Mapping[str, ComponentType], found: Ints, year: int | None, findings: Findings
) -> tuple[Floats, Flags]:
    """By row: the failures that its type's lifetime expects in that year, or NaN, and whether they are per km.

    A failure is repaired and leaves the component as old as it was.
    """
    rates, per_km = np.full(table.length, np.nan), np.zeros(table.length, dtype=np.bool_)
    ageing = {index: row for index, row in enumerate(types.values()) if row.lifetime}
    has_lifetime = np.isin(found, list(ageing))
    if "installed_year" not in table.schema.column_names:
        findings.mention("warning", table, has_lifetime, "a lifetime has no effect on {ids}.")
        return rates, per_km
    installed, replaced = table["installed_year"], table["replaced_year"]
    for column in ("installed_year", "replaced_year"):
        findings.reject(
            table,
            column,
            table[column] < _EARLIEST_YEAR,
            _saying("This is not a year.", "Write it in full, such as 1985."),
        )
    findings.reject(
        table, "replaced_year", replaced < installed, _saying("This is before installed_year.", "Check both.")
    )
    if year is not None:
        dated = table.filled("installed_year") | table.filled("replaced_year")
        findings.mention(
            "note", table, dated & ~has_lifetime, "a year but no type with a lifetime, so these do not age: {ids}."
        )
    if not has_lifetime.any():
        return rates, per_km

    age = np.full(table.length, np.nan) if year is None else year - np.where(replaced <= year, replaced, installed)
    findings.mention(
        "warning",
        table,
        has_lifetime & (age < 0),
        f"installed after {year}, and taken as new: {{ids}}. For a replacement use replaced_year.",
    )
    for index, row in ageing.items():
        assert row.lifetime is not None
        rows = (found == index) & ~np.isnan(age)
        start = np.maximum(age[rows], 0)
        with np.errstate(all="ignore"):
            rates[rows] = np.nan_to_num(
                row.lifetime.cumulative_hazard(start + 1) - row.lifetime.cumulative_hazard(start), nan=np.inf
            )
        per_km[found == index] = row.ages_per_km
    _report(
        table,
        has_lifetime,
        rates,
        per_km,
        np.isin(found, [index for index, row in ageing.items() if row.has_rate]),
        year,
        findings,
    )
    return rates, per_km


def _report(
    table: Table,
    has_lifetime: Flags,
    rates: Floats,
    per_km: Flags,
    has_rate: Flags,
    year: int | None,
    findings: Findings,
) -> None:
    typed = np.where(per_km, table.filled("failure_rate_km"), table.filled("failure_rate"))
    findings.mention(
        "warning",
        table,
        has_lifetime & typed,
        "the typed failure rate wins over the lifetime, so these do not age: {ids}.",
    )
    ageless = has_lifetime & ~typed & np.isnan(rates)
    lacking, remedy = (
        ("a year", "Give --year, or set data.year.") if year is None else ("installed_year", "Fill it in.")
    )
    findings.mention(
        "note" if year is None else "warning",
        table,
        ageless & has_rate,
        f"without {lacking}, {{ids}} take the constant rate of their type.",
    )
    findings.reject(
        table,
        "installed_year",
        ageless & ~has_rate,
        lambda row: (f"The type of {table.label(row)} has only a lifetime, which needs {lacking}.", remedy),
    )
    if table.schema.name != "branches":
        findings.reject(
            table,
            "type",
            has_lifetime & per_km,
            _saying("The lifetime of this type is per km.", "Choose a type for single components."),
        )
    findings.reject(
        table,
        "installed_year",
        ~typed & (rates > _MOST_FAILURES_A_YEAR),
        lambda row: (
            f"In {year}, {table.label(row)} is so old that it would fail {rates[row]:.3g} times a year.",
            "Check the years and the lifetime, or give a replaced_year.",
        ),
    )


def _saying(message: str, remedy: str) -> Callable[[int], tuple[str, str]]:
    return lambda _: (message, remedy)


def refusal_from_tests(table: Table, hidden_rate: Floats, interval_years: Floats, findings: Findings) -> Floats:
    """A hidden failure waits half a test interval to be found. NaN where the two are not given."""
    for column, own, other in (
        ("hidden_failure_rate", hidden_rate, interval_years),
        ("test_interval_years", interval_years, hidden_rate),
    ):
        text = f"hidden_failure_rate and test_interval_years go together, and {column} is missing."
        findings.reject(
            table,
            column,
            np.isnan(own) & ~np.isnan(other),
            _saying(text, "Fill it in, here or in the type."),
        )
    refusal = hidden_rate * interval_years / 2
    findings.reject(
        table,
        "test_interval_years",
        refusal > 1,
        _saying("The switch would always refuse.", "Give the rate per year and the interval in years."),
    )
    return refusal
