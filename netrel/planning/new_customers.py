"""What is assumed about the loads that a scenario adds or changes, and what looks like a slip in them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from netrel.graph.arrays import NONE, look_up
from netrel.network.differences import rows_in
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.problems import Harm, Notice, some_of

# A power that is below both is more likely typed in MW.
_LEAST_SHARE_OF_USUAL_LOAD, _MOST_MW = 0.05, 50


def about_new_loads(base: Network, changed: Network, scenario: Scenario) -> Iterator[Notice]:
    edited = [table for table in ("loads", "generators") if table in scenario.add or table in scenario.change]
    rows = {table: _before_and_after(table, base, changed) for table in edited}
    for before, after in rows.values():
        yield from _in_megawatts(base, before, after)
    if "loads" in rows:
        before, after = rows["loads"]
        yield from _without_peak(base, changed, before, after)
        yield from _growing(changed, before, after)
        yield from _waiting(changed, scenario, before, after)


def _before_and_after(table: str, base: Network, changed: Network) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The numbers as typed, and row by row. What is added was blank before."""
    old, new, rows = base.table(table), changed.table(table), rows_in(base, changed, table)
    names, ids = (
        [column.name for column in new.schema.columns if column.holds == "number"],
        pd.Index(changed.ids(table)),
    )
    before = {name: look_up(old[name], rows, np.nan) for name in names} | {"exists": rows != NONE}
    return pd.DataFrame(before, ids), pd.DataFrame({name: new[name] for name in names}, ids)


def _is_given(column: str, before: pd.DataFrame, after: pd.DataFrame) -> pd.Series:
    return after[column].notna() & (after[column] != before[column])


def _named(flags: pd.Series) -> str:
    return some_of(flags.index[flags].tolist())


def _in_megawatts(base: Network, before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Notice]:
    p_kw = base.typed_column("loads", "p_kw")
    if np.isnan(usual_kw := p_kw[p_kw > 0].median()):
        return
    least_kw = min(_LEAST_SHARE_OF_USUAL_LOAD * usual_kw, _MOST_MW)
    was_tiny, is_tiny = (one["p_kw"].between(0, least_kw, inclusive="neither") for one in (before, after))
    if (tiny := is_tiny & ~was_tiny).any():
        text = f"p_kw is only {after['p_kw'][tiny].max():g} for {_named(tiny)}, where {usual_kw:,.0f} is a usual load."
        yield Notice("warning", f"{text} Is it in MW? It must be in kW.", Harm.GRAVE)


def _without_peak(base: Network, changed: Network, before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Notice]:
    if changed.settings.capacity.max_loading_percent is None:
        return
    lacks_peak = after["peak_kw"].isna() & (after["p_kw"] > 0)
    if base.typed_column("loads", "peak_kw").notna().any():
        lacks_peak &= _is_given("p_kw", before, after) | before["peak_kw"].notna()
    if lacks_peak.any() and after["peak_kw"].notna().any():
        yield Notice(
            "warning",
            f"There is no peak_kw for {_named(lacks_peak)}, though other loads have one. Capacity is then checked at "
            "the average, p_kw, which leaves too much room. Give a peak_kw.",
            Harm.LARGE,
        )


def _growing(changed: Network, before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Notice]:
    has_own_growth = (after["growth_percent"].abs() > 0) & after["first_year"].isna()
    is_given = _is_given("p_kw", before, after) | _is_given("peak_kw", before, after)
    growing = is_given & (has_own_growth | changed.loads_that_follow_growth)
    if growing.any() and changed.settings.data.year is not None:
        yield Notice(
            "note",
            f"The load that it gives ({_named(growing)}) grows from {changed.settings.growth.base_year}, the "
            "base_year. A new load with a first_year is as typed in that year.",
            Harm.LARGE,
        )


def _waiting(changed: Network, scenario: Scenario, before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Notice]:
    year, is_dated = changed.settings.data.year, _is_given("first_year", before, after)
    if (existing := is_dated & before["exists"] & before["first_year"].isna()).any():
        yield Notice(
            "warning",
            f"It gives a first_year to {_named(existing)}, so until then all of that load is gone. For a customer "
            "that takes more from some year, add the increase as a new load.",
            Harm.LARGE,
        )
    if year is None or not (later := is_dated & (after["first_year"] > year)).any():
        return
    parts = (scenario.add, scenario.change, scenario.remove, scenario.move)
    if sum(len(rows) for part in parts for rows in part.values()) > later.sum():
        yield Notice(
            "note",
            f"Only the load ({_named(later)}) waits for its first_year, {after['first_year'][later].min():.0f}. All "
            f"its other changes are there already in {year}.",
            Harm.LARGE,
        )
