"""Applying a scenario, with every mistake laid at the scenario's door."""

from collections.abc import Iterator
from dataclasses import replace

from netrel.engine.topology import Topology
from netrel.network.differences import unchanged_rows
from netrel.network.failure_data.catalogue import component_types
from netrel.network.failure_data.rates import is_in_use
from netrel.network.network import Network
from netrel.network.scenario import Scenario, with_reading_notices
from netrel.planning.applying.blame import blamed
from netrel.planning.applying.flawless_parts import flawless_new_parts
from netrel.planning.applying.open_points import with_open_points_moved
from netrel.planning.applying.table_edit import TableEdit
from netrel.planning.applying.unvalued_automation import unvalued_automation
from netrel.planning.new_customers import about_new_loads
from netrel.planning.side_effects import side_effects
from netrel.problems import InputError, Notice, some_of
from netrel.spelling import did_you_mean, nearest


def apply_scenario(network: Network, scenario: Scenario) -> Network:
    """Make a new network with a scenario's changes.

    Rows are removed, then added, then changed, and then open points are moved. All of it holds in every year: only a
    load waits for its `first_year`.

    Parameters
    ----------
    network : Network
        The grid as it is.
    scenario : Scenario
        The changes to its tables and settings.

    Returns
    -------
    Network
        Its notices warn of nodes cut off, load dropped and loops closed.

    Raises
    ------
    InputError
        If the outcome is no valid network. Each problem points to the scenario, with its line or row if it has a file.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
    >>> changed = netrel.apply_scenario(network, breaker)
    >>> [one.switches.set_index("id")["kind"]["cable A3@A2"] for one in (network, changed)]
    ['load_switch', 'breaker']
    """
    edit = TableEdit(network, scenario)
    try:
        changed = network.replace(**edit.frames, settings=scenario.origin.settings_layer(scenario.settings))
    except InputError as error:
        raise InputError(dict.fromkeys([*edit.problems, *(blamed(one, edit) for one in error.problems)])) from None
    if edit.problems:
        raise InputError(dict.fromkeys(edit.problems))
    changed, moves = with_open_points_moved(changed, scenario)
    notices = [*edit.notices, *moves, *flawless_new_parts(network, changed)]
    notices += _idle_types(network, changed) if scenario.settings else ()
    notices += [*unvalued_automation(network, changed), *about_new_loads(network, changed, scenario)]
    touched = [*edit.frames, *(["switches"] if moves else [])]
    same_tables = all(_is_unchanged(table, network, changed) for table in touched)
    if same_tables and changed.settings.as_dict() == network.settings.as_dict():
        notices.append(Notice("warning", "It changes nothing."))
    notices += side_effects(network, Topology(network.grid), changed, Topology(changed.grid))
    return with_reading_notices(changed, [scenario]).noting(
        *(replace(notice, text=f"Scenario '{scenario.name}': {notice.text}") for notice in notices)
    )


def _idle_types(network: Network, changed: Network) -> Iterator[Notice]:
    """New types of which none is used, as when the name of an existing one is mistyped."""
    known = component_types(network.settings.data)
    new = [name for name in changed.settings.data.types if name not in known]
    if new and not any(is_in_use(name, changed.typed_column) for name in new):
        text = f"No component has the type {some_of(new)}, so its data change nothing."
        yield Notice("warning", f"{text} {did_you_mean(nearest(new[0], known))}".strip())


def _is_unchanged(table: str, network: Network, changed: Network) -> bool:
    if network.count(table) != changed.count(table) or not unchanged_rows(network, changed, table).all():
        return False
    # A default switch that gets a row changes its place in the table, which is no change to the grid.
    return table == "switches" or network.ids(table).equals(changed.ids(table))
