"""Catalogue types, by kind and voltage, for a source that has no failure data."""

import numpy as np
import pandas as pd

from netrel.network.failure_data.rates import HV_FROM_KV
from netrel.problems import Notice, count_of

_LV_BELOW_KV = 1
# By kind: the types for MV and for HV. Blank never fails.
_TYPES = {
    "node": ("mv_busbar", "hv_busbar"),
    "cable": ("mv_cable_with_joints", "hv_cable"),
    "line": ("mv_cable", "hv_line"),
    "transformer": ("mv_transformer", "hv_transformer"),
    "reactor": ("mv_reactor", "mv_reactor"),
    "link": ("", ""),
    "breaker": ("mv_breaker", "hv_breaker"),
    "fuse": ("mv_fuse", "mv_fuse"),
    "load_switch": ("mv_load_switch", "hv_disconnector"),
    "disconnector": ("mv_disconnector", "hv_disconnector"),
    "infeed": ("hv_infeed", "hv_infeed"),
}
_STAND_INS = {
    ("line", False): "mv_cable for MV overhead lines",
    ("reactor", True): "mv_reactor for HV reactors",
    ("fuse", True): "mv_fuse for HV fuses",
    ("load_switch", True): "hv_disconnector for HV load switches",
}
_FAILING_TABLES = ("nodes", "branches", "switches", "infeed")


def with_default_types(tables: dict[str, pd.DataFrame], notices: list[Notice]) -> dict[str, pd.DataFrame]:
    """A source with any failure data of its own is left as it is."""
    frames = {name: tables[name] for name in _FAILING_TABLES if name in tables}
    if any(_has_failure_data(frame) for frame in frames.values()):
        return tables
    kv_of_node = dict(zip(tables["nodes"]["id"], _column(tables["nodes"], "kv", np.nan), strict=True))
    typed, stand_ins, count = dict(tables), dict[str, bool](), 0
    for name, frame in frames.items():
        ends = {"nodes": ["id"], "branches": ["from", "to"]}.get(name, ["node"])
        kv = pd.concat([frame[end].map(kv_of_node).astype(float) for end in ends], axis=1).max(axis=1)
        kinds = _column(frame, "kind", "").replace("", "cable")
        if name in ("nodes", "infeed"):
            kinds = pd.Series(name.removesuffix("s"), index=frame.index)
        kinds = kinds.mask(_column(frame, "never_fails", False).astype(bool), "link")
        if name == "branches":  # a rate per km needs a length
            kinds = kinds.mask(kinds.isin(["cable", "line"]) & _column(frame, "length_km", np.nan).isna(), "link")
        cases = list(zip(kinds, kv >= HV_FROM_KV, strict=True))
        types = pd.Series([_TYPES.get(kind, ("", ""))[is_hv] for kind, is_hv in cases], dtype=object)
        types = types.mask((types == "mv_cable_with_joints") & (_column(frame, "joints", 0) > 0), "mv_cable")
        stand_ins |= {_STAND_INS[case]: True for case in cases if case in _STAND_INS}
        if ((kv < _LV_BELOW_KV) & (types != "")).any():
            stand_ins["the MV types for LV parts"] = True
        typed[name], count = frame.assign(type=types), count + int((types != "").sum())

    text = (
        f"The source has no failure data, so {count_of(count, 'component')} got a type from the Dutch catalogue "
        "by kind and voltage. MV cables are taken to have 4 joints per km, and the infeed to fail as the HV grid does."
    )
    notices.append(Notice("note", text + (f" Stand-ins: {'; '.join(stand_ins)}." if stand_ins else "")))
    return typed


def _column(frame: pd.DataFrame, name: str, blank: object) -> pd.Series:
    if name not in frame:
        return pd.Series(blank, index=frame.index)
    return frame[name].astype(object).where(frame[name].notna(), blank)


def _has_failure_data(frame: pd.DataFrame) -> bool:
    rates = (pd.to_numeric(_column(frame, name, 0), errors="coerce") for name in ("failure_rate", "failure_rate_km"))
    return any((rate > 0).any() for rate in rates) or bool((_column(frame, "type", "") != "").any())
