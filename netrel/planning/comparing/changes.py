"""What an option changes in the indices: in all, by node and by feeder."""

import numpy as np
import pandas as pd

from netrel.graph.array_types import Floats, Ints

NODE_INDICES = ("f_per_year", "d_min", "p_min_per_year", "nge_kwh_per_year")
_MOMENTARY = "momentary_per_year"
_ROUNDING = 1e-10
# Of the largest change in P. Refusing breakers pass a trace of it on to the whole substation.
_NOTICEABLE = 0.01
_ROUNDING_MIN = 1e-9


def change_in(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    return 0.0 if abs(after - before) <= _ROUNDING * abs(before) else after - before


def noticeably_higher(change_min: Floats) -> Ints:
    """The nodes whose change is above 0 and more than a trace, the largest first."""
    nodes = np.flatnonzero(change_min >= max(_NOTICEABLE * np.abs(change_min).max(), _ROUNDING_MIN))
    return nodes[np.argsort(-change_min[nodes].astype(np.float32), kind="stable")]


def node_changes(name: str, base: pd.DataFrame, option: pd.DataFrame) -> pd.DataFrame:
    """A node stays under its feeder in the base, so that a feeder's figures are about the same customers."""
    before, after = base.set_index("node"), option.set_index("node")
    nodes = before.index.append(after.index.difference(before.index, sort=False))
    before, after = before.reindex(nodes), after.reindex(nodes)
    was, now = before["supplied"].eq(True), after["supplied"].eq(True)
    table = pd.DataFrame(
        {"option": name, "node": nodes, "feeder": before["feeder"].where(was, after["feeder"]).fillna("")}
    )
    for index in (*NODE_INDICES, _MOMENTARY):
        change = after[index] - before[index]
        table[index], table[f"{index}_base"] = after[index], before[index]
        table[f"{index}_change"] = change.mask(change.abs() <= _ROUNDING * before[index].abs(), 0.0)
    decisive = table["p_min_per_year_change"]
    for index in ("f_per_year", _MOMENTARY):
        decisive = decisive.where(decisive != 0, table[f"{index}_change"])
    cases = [after["supplied"].isna(), was & ~now, now & ~was, decisive < 0, decisive > 0]
    table["effect"] = np.select(cases, ["removed", "cut off", "newly supplied", "gains", "loses"], "same")
    for column in ("p_kw", "customers"):
        table[column] = before[column].where(was, after[column])
    return _moved_last(table.reset_index(drop=True), _MOMENTARY)


def feeder_changes(nodes: pd.DataFrame, weighting: str) -> pd.DataFrame:
    """Over the nodes that both supply, with the weights of the base."""
    kept = nodes["effect"].isin(["gains", "loses", "same"]) & nodes["f_per_year"].notna()
    weight = {"customers": nodes["customers"], "loaded nodes": nodes["p_kw"] > 0}.get(weighting, 1.0) * kept.astype(
        float
    )
    parts = {
        "weight": weight,
        **{f"nodes_{effect.replace(' ', '_')}": nodes["effect"] == effect for effect in ("gains", "loses", "cut off")},
    }
    for suffix in ("", "_base"):
        parts |= {
            f"{name}{suffix}": weight * nodes[f"{index}{suffix}"]
            for name, index in (("f", "f_per_year"), ("p", "p_min_per_year"), ("momentary", _MOMENTARY))
        }
        parts[f"nge{suffix}"] = nodes[f"nge_kwh_per_year{suffix}"].where(kept)
    sums = pd.DataFrame(parts)[nodes["feeder"] != ""].groupby([nodes["option"], nodes["feeder"]], sort=False).sum()
    table = pd.DataFrame(index=sums.index)
    ratios = {
        "saifi": ("f", "weight"),
        "caidi_min": ("p", "f"),
        "saidi_min": ("p", "weight"),
        "nge_kwh_per_year": ("nge", None),
        "maifi": ("momentary", "weight"),
    }
    for index, (top, bottom) in ratios.items():
        for suffix in ("", "_base"):
            divisor = (
                1 if bottom is None else sums[bottom if bottom == "weight" else bottom + suffix].replace(0, np.nan)
            )
            table[index + suffix] = sums[top + suffix] / divisor
        change = table[index] - table[f"{index}_base"]
        table[f"{index}_change"] = change.mask(change.abs() <= _ROUNDING * table[f"{index}_base"].abs(), 0.0)
    counts = {"nodes_gaining": "nodes_gains", "nodes_losing": "nodes_loses", "nodes_cut_off": "nodes_cut_off"}
    table = table.assign(**{name: sums[column] for name, column in counts.items()})
    return _moved_last(table.reset_index(), "maifi")


def _moved_last(table: pd.DataFrame, index: str) -> pd.DataFrame:
    """So that the other columns keep the places that people's sheets refer to."""
    return table[sorted(table.columns, key=lambda column: column.startswith(index))]
