"""New parts that never fail, in a grid where their like do. They flatter an option."""

from collections.abc import Iterator

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import look_up
from netrel.network.differences import rows_in
from netrel.network.network import Network
from netrel.problems import Notice, some_of


def flawless_new_parts(base: Network, changed: Network) -> Iterator[Notice]:
    before, after = base.grid, changed.grid
    kinds = (
        ("branches", "cable", before.branch_is_line, after.branch_is_line),
        ("branches", "transformer", before.branch_is_transformer, after.branch_is_transformer),
        ("switches", "breaker or fuse", before.switch_protective, after.switch_protective),
    )
    for table, kind, were, are in kinds:
        if are.sum() <= were.sum() or 2 * (_rates(base, table)[were] > 0).sum() <= were.sum():
            continue
        is_new = are & ~look_up(were, rows_in(base, changed, table), False)
        if (flawless := is_new & _lacks_data(changed, table)).any():
            yield Notice(
                "warning",
                f"The new {kind} {some_of(changed.ids(table).array[flawless])} has no failure data and never fails, "
                "unlike the others in the grid. That makes the gain too high: give it a type.",
            )


def _rates(network: Network, table: str) -> Floats:
    grid = network.grid
    return grid.switch_rate if table == "switches" else grid.element_rate[grid.node_count :]


def _lacks_data(network: Network, table: str) -> Flags:
    """A typed rate of 0 is data."""
    is_typed = network.column(table, "failure_rate").notna()
    if table == "branches":
        is_typed |= network.column(table, "failure_rate_km").notna()
    return (_rates(network, table) == 0) & ~is_typed.to_numpy()
