"""An option is one scenario on the base, however many edits made it.

Such a scenario is spelt out: one row for each id, with only the cells that differ from the base, as plain values.
"""

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.validation.cells import positions_of
from netrel.planning.editing.net.changes import NetChanges, has_plain_rows
from netrel.planning.editing.net.smallest import changes_between, laid_over, own_settings
from netrel.planning.scenarios import apply_scenario

# These decide which ends have a default switch, and what goes along with a row that is removed.
_PLACE_COLUMNS = {"branches": {"from", "to", "kind"}, "switches": {"branch", "node"}}


def spelt_out(base: Network, scenario: Scenario) -> Scenario:
    """With the same effect. Raises InputError as applying it does."""
    return changes_between(base, apply_scenario(base, scenario), scenario).scenario()


def merged_scenario(base: Network, earlier: Scenario, later: Scenario) -> Scenario:
    """The one after the other, with the name and amounts of `earlier`, which must be spelt out."""
    net = NetChanges(base, earlier)
    if not _can_be_laid_over(net, later):
        return changes_between(base, apply_scenario(apply_scenario(base, earlier), later), earlier).scenario()
    if later.settings:
        settings = laid_over(base.settings, *(one.origin.settings_layer(one.settings) for one in (earlier, later)))
        net.settings = own_settings(base.settings, settings, later.origin.label)
    net.lay_over(later)
    return net.scenario()


def _can_be_laid_over(net: NetChanges, later: Scenario) -> bool:
    """Cell by cell, which is far quicker than applying both."""
    data = later.settings.get("data", {})
    if (
        any(later.remove.values())
        or not has_plain_rows(later)
        or not isinstance(data, dict)
        or "default_switch" in data
    ):
        return False
    for table, rows in later.add.items():
        ids = {row["id"] for row in rows}
        is_own = any(ids & own[table].keys() for own in (net.add, net.change, net.remove))
        if is_own or len(ids) < len(rows) or positions_of(net.base.ids(table), ids):
            return False
    return not any(row.keys() & names for table, names in _PLACE_COLUMNS.items() for row in later.change.get(table, ()))
