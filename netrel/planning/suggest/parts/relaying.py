"""A new cable on the route of an old one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netrel.network.electrical import PER_KM_COLUMNS, columns_given_by, rating_kva
from netrel.network.failure_data.catalogue import ComponentType
from netrel.network.grid import Grid
from netrel.planning.suggest.changes import Changes, Row, RowData
from netrel.planning.suggest.measures import Measure
from netrel.planning.suggest.parts.cables import FAILURE_CELLS, CableModel

if TYPE_CHECKING:
    from netrel.planning.suggest.survey import Survey

OF_THE_OLD_CABLE = (
    *FAILURE_CELLS,
    *("failure_rate", "temporary_rate", "joints", "joint_type", "installed_year", "replaced_year", "assumed_type"),
)
ELECTRICAL = (*PER_KM_COLUMNS, "rating_kva")
_COLUMNS = ("element_rate", "element_repair_min", "branch_temporary_rate", *(f"branch_{name}" for name in ELECTRICAL))


def relaid(
    survey: "Survey", cables: Sequence[tuple[int, CableModel]], may_shrink: bool, only_cells: bool = False
) -> list[Changes]:
    """For each branch and what it becomes. It keeps the impedance and rating that the new type does not give.

    Unless it `may_shrink`, it takes those only from a type that carries at least as much. With `only_cells` the
    changes are quick to get, but can only be written, not tried.
    """
    network, grid, new = survey.network, survey.grid, survey.cables
    typed = {name: network.column("branches", name) for name in (*OF_THE_OLD_CABLE, *ELECTRICAL)}
    is_typed = {name: (column.notna() & (column != "")).to_numpy() for name, column in typed.items()}
    rows, changes = [], []
    for branch, model in cables:
        cells: dict[str, Any] = model.of_length(float(new.length_km[branch]))
        row = new.types.get(model.type, ComponentType())
        is_as_large = (row.rating_kva or rating_kva(row.rating_a or 0, new.kv[branch])) >= grid.branch_rating_kva[
            branch
        ]
        of_type = columns_given_by(row) if may_shrink or is_as_large else []
        stays = {name: float(getattr(grid, f"branch_{name}")[branch]) for name in ELECTRICAL if name not in of_type}
        stays = {name: value for name, value in stays.items() if not np.isnan(value)}
        rows.append(cells | stays)

        # What came from the old type, or would come from the new one, must now be typed.
        types = (new.types[name] for name in (new.type_of[branch], model.type) if name)
        from_a_type = {name for row in types for name in columns_given_by(row)}
        change: dict[str, Any] = {name: "" for name in (*OF_THE_OLD_CABLE, *of_type) if is_typed[name][branch]}
        change |= {name: value for name, value in stays.items() if name in from_a_type and not is_typed[name][branch]}
        changes.append(change | {name: value for name, value in cells.items() if name != "length_km"})
    columns: list[dict[str, Any]] = [{} for _ in rows]
    if not only_cells:
        read = new.read(rows, [new.kv[branch] for branch, _ in cables])
        columns = [{name: data.columns[name] for name in _COLUMNS} for data in read]
    # A common cause without a repair time takes that of its cables. It is left as it was.
    follows = np.flatnonzero(network.column("common_causes", "repair_min").isna().to_numpy())
    kept: dict[int, Changes] = defaultdict(dict)
    for common in follows.tolist():
        for element in (grid.common_first[common], grid.common_second[common]):
            repair = RowData({"repair_min": float(grid.common_repair_min[common])}, {})
            kept[element - grid.node_count][Row("common_causes", common)] = repair
    return [
        {Row("branches", branch): RowData(change, values), **kept[branch]}
        for (branch, _), change, values in zip(cables, changes, columns, strict=True)
    ]


def relaying(
    kind: str, survey: "Survey", branch: int, type_name: str, changes: Changes, verb: str, what: str
) -> Measure:
    """In words it is the verb, the cable, what takes its place, and the length."""
    length_km = float(survey.cables.length_km[branch])
    return Measure(
        kind,
        changes,
        survey.cable_site(branch),
        lambda wording: f"{verb} {wording.cable(branch)}{what}, {length_km:g} km",
        claims=(("relaid", branch),),
        cable_km=length_km,
        cable_type=type_name,
    )


def is_heavier(grid: Grid, branch: int, rating_kva: float, r_ohm: float) -> bool:
    """Than a branch is now. One without a rating goes by its resistance."""
    old_kva = grid.branch_rating_kva[branch]
    return bool(rating_kva > old_kva or (np.isnan(old_kva) and r_ohm < grid.branch_r_ohm[branch]))


def as_laid(changes: Changes, column: str) -> float:
    """A value of the new cable, in a column of `Grid`."""
    return float(next(iter(changes.values())).columns[column])
