"""A new load, or other figures for one.

Capacity is checked at the peak, so a peak that stayed behind would hide what more load does. Unless they are given,
the peak and the reactive power therefore follow the average.
"""

import numpy as np

from netrel.network.free_ids import free_id
from netrel.planning.editing.choices import sectors
from netrel.planning.editing.kinds.editor import Edited, Editor
from netrel.planning.editing.net.cells import Cells, plain, typed_rows
from netrel.planning.editing.requests import LoadRequest
from netrel.problems import refusal
from netrel.spelling import folded

_FOLLOWERS = {"peak_kw": "peak of {:,.6g} kW", "q_kvar": "reactive power of {:,.6g} kvar"}
_CELLS = ("p_kw", *_FOLLOWERS, "customers", "sector")
_DECIMALS = 3


def edit_load(editor: Editor, request: LoadRequest) -> Edited:
    station = editor.station(editor.position("nodes", request.node, "node"))
    cells = {name: plain(getattr(request, name)) for name in _CELLS if name in request.model_fields_set}
    if "sector" in cells:
        known = {folded(name): name for name in sectors(editor.network)}
        cells["sector"] = known.get(folded(cells["sector"]), cells["sector"].strip())
    if cells.get("p_kw", 0 if request.load else "") == "":
        raise refusal("A load needs its average demand.", "Give it in kW. It may be 0.", "p_kw")
    if request.load is None:
        return _added(editor, request.node, station, cells)
    return _changed(editor, request.load, request.node, station, cells)


def _added(editor: Editor, node: str, station: str, cells: Cells) -> Edited:
    usual = _as_usual(editor, [name for name in _FOLLOWERS if name not in cells], cells)
    notes = [f"Its {_in_words(usual)} {_is(usual)} in proportion to those of the grid's other loads."] if usual else []
    _check_peak(cells)
    if not cells.get("customers") and editor.grid.node_customers.any():
        notes.append("It has no customers, so it counts in NGE but not in SAIDI and SAIFI.")
    settings = editor.survey.settings
    if (settings.growth.percent_per_year or settings.growth.sectors) and settings.growth.base_year:
        notes.append(f"The figures are for {settings.growth.base_year}, and grow from then as the other loads do.")
    taken = {*editor.network.ids("loads").tolist(), *editor.net.remove["loads"]}
    row = {"id": free_id(f"new load {node}", taken), "node": node, **cells, **usual}
    return editor.with_row("add", "loads", row, f"Add a load of {cells['p_kw']:,.10g} kW at {station}", notes)


def _changed(editor: Editor, name: str, node: str, station: str, cells: Cells) -> Edited:
    position = editor.position("loads", name, "load")
    now = typed_rows(editor.network, "loads", [name], ("node", "first_year", *_CELLS))[name]
    if now["node"] != node:
        raise refusal(f"Load '{name}' is not at {station}.", "Choose one that is.", "load")
    words, notes = f"Change the load at {station}", []
    if (p_kw := (now | cells)["p_kw"]) != now["p_kw"]:
        words += f" from {now['p_kw']:,.10g} to {p_kw:,.10g} kW"
        before = typed_rows(editor.base, "loads", [name], ("p_kw", *_FOLLOWERS)).get(name, now)
        followers = [column for column in _FOLLOWERS if column not in cells and now[column] != ""]
        scaled = {column: value for column in followers if (value := _following(column, p_kw, before, now)) is not None}
        if now["p_kw"] == 0 and "peak_kw" in followers and "peak_kw" not in scaled and now["peak_kw"] < p_kw:
            scaled |= {"peak_kw": p_kw} | _as_usual(editor, ["peak_kw"], now | cells)
        if scaled := {column: value for column, value in scaled.items() if value != now[column]}:
            notes.append(f"In proportion, it gets a {_in_words(scaled, ' and a ')}.")
        cells = cells | scaled
    if cells.keys() & {"p_kw", "peak_kw"}:
        _check_peak(now | cells)
    notes += _about_the_year(editor, position, now, p_kw)
    return editor.with_row("change", "loads", {"id": name, **cells}, words, notes)


def _following(column: str, p_kw: float, before: Cells, now: Cells) -> float | None:
    """From the base while it is in step with that, so that going there and back leaves no rounding behind."""

    def scaled(row: Cells, to_kw: float) -> float | None:
        if not row["p_kw"] or row[column] == "":
            return row[column] if to_kw == row["p_kw"] and row[column] != "" else None
        if to_kw == row["p_kw"]:
            return row[column]
        value = round(row[column] * to_kw / row["p_kw"], _DECIMALS)
        return max(value, to_kw) if column == "peak_kw" else value

    from_base = scaled(before, p_kw)
    is_in_step = scaled(before, now["p_kw"]) == now[column]
    return from_base if is_in_step and from_base is not None else scaled(now, p_kw)


def _as_usual(editor: Editor, columns: list[str], cells: Cells) -> Cells:
    """By the median ratio to the average, in its sector if that has any."""
    network, found = editor.network, {}
    p_kw = network.typed_column("loads", "p_kw").to_numpy()
    in_sector = (network.typed_column("loads", "sector") == cells.get("sector", "")).to_numpy()
    for column in columns:
        values = network.typed_column("loads", column).to_numpy()
        if (known := (p_kw > 0) & ~np.isnan(values)).any():
            rows = known & in_sector if (known & in_sector).any() else known
            found[column] = round(cells["p_kw"] * float(np.median(values[rows] / p_kw[rows])), _DECIMALS)
    if "peak_kw" in found:
        found["peak_kw"] = max(found["peak_kw"], cells["p_kw"])
    return found


def _check_peak(cells: Cells) -> None:
    if cells.get("peak_kw", "") != "" and cells["peak_kw"] < cells["p_kw"]:
        message = f"The peak, {cells['peak_kw']:,.10g} kW, is below the average, {cells['p_kw']:,.10g} kW."
        raise refusal(message, "Raise the peak, or leave it blank.", "peak_kw")


def _about_the_year(editor: Editor, position: int, now: Cells, p_kw: float) -> list[str]:
    settings = editor.survey.settings
    if (year := settings.data.year) is None:
        return []
    if now["first_year"] != "" and now["first_year"] > year:
        return [f"It is not connected until {now['first_year']:.0f}, so nothing changes in {year}."]
    grown_kw = editor.network.column("loads", "p_kw").array[position]
    if grown_kw == now["p_kw"]:
        return []
    since = now["first_year"] or settings.growth.base_year
    return [
        f"The figures are for {since:.0f}. With growth, it takes {p_kw * grown_kw / now['p_kw']:,.0f} kW in {year}."
    ]


def _in_words(cells: Cells, joined_by: str = " and its ") -> str:
    return joined_by.join(_FOLLOWERS[column].format(value) for column, value in cells.items())


def _is(cells: Cells) -> str:
    return "is" if len(cells) == 1 else "are"
