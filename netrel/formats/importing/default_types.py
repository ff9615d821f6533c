"""Catalogue types, by kind and voltage, for a source that has no failure data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from netrel.formats.importing.failure_gaps import gap_notices
from netrel.formats.importing.layout import Layout, cells, flags, numbers
from netrel.graph.array_types import Flags, Floats
from netrel.network.voltage_levels import HV_TYPES_FROM_KV, LV_BELOW_KV
from netrel.problems import Harm, Notice, count_of, some_of

# By kind: the types for MV and for HV. What has none never fails.
_TYPES = {
    "node": ("mv_busbar", "hv_busbar"),
    "cable": ("mv_cable_with_joints", "hv_cable"),
    "cable with counted joints": ("mv_cable", "hv_cable"),
    "line": ("mv_cable", "hv_line"),
    "transformer": ("mv_transformer", "hv_transformer"),
    "reactor": ("mv_reactor", "mv_reactor"),
    "breaker": ("mv_breaker", "hv_breaker"),
    "fuse": ("mv_fuse", "mv_fuse"),
    "load_switch": ("mv_load_switch", "hv_disconnector"),
    "disconnector": ("mv_disconnector", "hv_disconnector"),
    "infeed": ("hv_infeed", "hv_infeed"),
    "infeed of LV": ("mv_infeed", "mv_infeed"),
}
# By kind and whether it is HV.
_STAND_INS = {
    ("line", False): "mv_cable for MV overhead lines",
    ("reactor", True): "mv_reactor for HV reactors",
    ("fuse", True): "mv_fuse for HV fuses",
    ("load_switch", True): "hv_disconnector for HV load switches",
}
_FAILING_TABLES = ("nodes", "branches", "switches", "infeed")
_PLAIN_KINDS = {"cable with counted joints": "cable", "infeed": "source", "infeed of LV": "source"}
_FILL_THE_GAPS = (
    "Give each a failure_rate, 0 if that is right. Or take the rates out of the file, so that types are assumed, and "
    "give yours under [data.types]."
)
_CONVERT_OR_REPLACE = "Convert the grid and give them a type or a failure_rate, or use --catalogue-rates for all parts."

Tables = dict[str, pd.DataFrame]
_Parts = dict[str, tuple[np.ndarray, Floats, Flags]]  # by table: the kinds, their voltages, and what never fails


def with_default_types(tables: Tables, layout: Layout, notices: list[Notice], lines_have_rates: bool = False) -> Tables:
    """A source with any failure data of its own gets none. One whose `lines_have_rates` has some, even if all are 0."""
    frames = {name: tables.get(name, pd.DataFrame()) for name in _FAILING_TABLES}
    supply_side, points, only_lv = layout.supply_sides(), layout.connection_points(), layout.feeds_only_lv()
    kv, is_line = layout.node_kv, np.isin(layout.branch_kind, ("cable", "line"))
    in_supply_side = supply_side[layout.branch_from] & supply_side[layout.branch_to]
    in_supply_side &= layout.branch_kind != "transformer"
    has_joints = (layout.branch_kind == "cable") & (numbers(frames["branches"], "joints") > 0)
    parts: _Parts = {
        "nodes": (np.full(len(kv), "node"), kv, supply_side | points),
        "branches": (
            np.where(has_joints, "cable with counted joints", layout.branch_kind),
            np.fmax(kv[layout.branch_from], kv[layout.branch_to]),
            in_supply_side | (is_line & np.isnan(layout.branch_length_km)),  # a rate per km needs a length
        ),
        "switches": (
            cells(frames["switches"], "kind", "").to_numpy(),
            kv[layout.switch_node],
            supply_side[layout.switch_node],
        ),
        "infeed": (np.where(only_lv, "infeed of LV", "infeed"), kv[layout.infeed_node], np.zeros_like(only_lv)),
    }

    if lines_have_rates or any(_has_failure_data(frame) for frame in frames.values()):
        notices += gap_notices(
            _parts_that_should_fail(frames, parts), _CONVERT_OR_REPLACE if lines_have_rates else _FILL_THE_GAPS
        )
        joints = layout.unsearched(points & (flags(frames["nodes"], "is_joint") | lines_have_rates))
        return tables | {"nodes": _with_no_station(tables["nodes"], joints)}

    typed, stand_ins, count = dict(tables), dict[str, None](), 0
    for name in (name for name in parts if name in tables):
        kinds, part_kv, never_fails = parts[name]
        kinds = np.where(never_fails | flags(frames[name], "never_fails"), "", kinds)
        cases = list(zip(kinds.tolist(), (part_kv >= HV_TYPES_FROM_KV).tolist(), strict=True))
        types = np.array([_TYPES.get(kind, ("", ""))[is_hv] for kind, is_hv in cases], dtype=object)
        stand_ins |= dict.fromkeys(_STAND_INS[case] for case in cases if case in _STAND_INS)
        if name != "infeed" and ((part_kv < LV_BELOW_KV) & (types != "")).any():
            stand_ins["the MV types for LV parts"] = None
        typed[name], count = frames[name].assign(type=types, assumed_type=types), count + int((types != "").sum())
    typed["nodes"] = _with_no_station(typed["nodes"], layout.unsearched(points))
    if (bay_cables := in_supply_side & is_line).any():
        rates = cells(typed["branches"], "failure_rate", np.nan).mask(bay_cables, 0.0)
        typed["branches"] = typed["branches"].assign(failure_rate=rates)

    text = f"The source has no failure data, so {count_of(count, 'component')} got a type from the Dutch catalogue "
    text += "by kind and voltage. MV cables are taken to have 4 joints per km."
    notices.append(Notice("note", text + (f" Stand-ins: {'; '.join(stand_ins)}." if stand_ins else "")))
    notices += _about_the_supply(tables["infeed"]["id"], supply_side[layout.infeed_node], only_lv)
    if (unmarked := points & ~supply_side & ~flags(frames["nodes"], "never_fails")).any():
        named = f"{count_of(unmarked.sum(), 'node')} ({some_of(tables['nodes']['id'][unmarked].tolist(), 3)})"
        text = f"Taken as a point on a route or in a bay, which never fails: {named}."
        notices.append(Notice("note", text, Harm.SLIGHT))
    return typed


def _with_no_station(nodes: pd.DataFrame, points: Flags) -> pd.DataFrame:
    given = cells(nodes, "no_station", "")
    return nodes.assign(no_station=given.mask(points & (given == ""), True)) if points.any() else nodes


def _parts_that_should_fail(frames: Tables, parts: _Parts) -> Iterator[tuple[str, bool]]:
    """The kind of each, and whether it has failure data. A rate of 0 is data too."""
    for name, (kinds, _, never_fails) in parts.items():
        frame = frames[name]
        is_rated = np.any([cells(frame, column, "") != "" for column in ("failure_rate", "failure_rate_km", "type")], 0)
        wanted = np.isin(kinds, list(_TYPES)) & ~never_fails & ~flags(frame, "never_fails")
        yield from zip((_PLAIN_KINDS.get(kind, kind) for kind in kinds[wanted]), is_rated[wanted], strict=True)


def _about_the_supply(infeeds: pd.Series, has_supply_side: Flags, only_lv: Flags) -> list[Notice]:
    texts = (
        (~only_lv, "The supply at {} is taken to fail as the HV grid does (hv_infeed)."),
        (only_lv, "The supply at {} feeds only LV, so it is taken to fail as MV and HV together do (mv_infeed)."),
        (
            has_supply_side,
            "Only transformers leave the supply at {}, so the infeed stands for its busbar and its side of the bays, "
            "and those never fail on their own.",
        ),
    )
    return [
        Notice("note", text.replace("{}", some_of(infeeds[rows].tolist(), 3)), Harm.SLIGHT)
        for rows, text in texts
        if rows.any()
    ]


def _has_failure_data(frame: pd.DataFrame) -> bool:
    has_rate = any((numbers(frame, name) > 0).any() for name in ("failure_rate", "failure_rate_km"))
    return has_rate or bool((cells(frame, "type", "") != "").any())
