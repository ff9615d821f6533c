"""Leaving out of an option what no longer applies, after the network's files have changed."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.scenario_origin import Entry, ScenarioOrigin
from netrel.network.settings.sections import flattened
from netrel.planning.editing.net.changes import NetChanges
from netrel.planning.editing.net.listing import OwnRow, listed_rows
from netrel.planning.editing.net.places import Key, Places
from netrel.planning.editing.net.smallest import changes_between
from netrel.planning.editing.net.taking_back import take_back
from netrel.planning.scenarios import apply_scenario
from netrel.problems import InputError, Problem


@dataclass(frozen=True)
class _Blame(ScenarioOrigin):
    """Keeps the rows at which problems are laid."""

    messages: dict[Entry, str] = field(default_factory=dict)

    def at_entry(self, message: str, remedy: str, entry: Entry, column: str | None) -> Problem:
        self.messages.setdefault(entry, message)
        return super().at_entry(message, remedy, entry, column)


@dataclass(frozen=True)
class _Attempt:
    changed: Network | None
    problems: tuple[Problem, ...] = ()
    blamed: dict[Key, str] = field(default_factory=dict)


def without_misfits(base: Network, scenario: Scenario) -> tuple[Scenario, list[str]]:
    """What still applies, and a sentence on each row that is left out. It must be spelt out for the base as it was."""
    net, left_out = NetChanges(base, scenario), list[str]()
    while (attempt := _attempt(net)).changed is None:
        for key, why in list(_misfits(net, attempt)):
            before = listed_rows(net)
            take_back(net, *key, with_what_it_needs=False)
            left_out += [f"{row.words}. {why}" for row in _lacking_from(net, before)]
    fitting = changes_between(base, attempt.changed, scenario)
    left_out += [f"{row.words}. The network has this itself now." for row in _lacking_from(fitting, listed_rows(net))]
    return fitting.scenario(), left_out


def _attempt(net: NetChanges) -> _Attempt:
    scenario, blame = net.scenario(), _Blame("the option")
    try:
        return _Attempt(apply_scenario(net.base, replace(scenario, _origin=blame)))
    except InputError as error:
        blamed = {
            (table, list(getattr(net, action)[table])[number]): message
            for (action, table, number), message in blame.messages.items()
        }
        return _Attempt(None, error.problems, blamed)


def _misfits(net: NetChanges, attempt: _Attempt) -> Iterator[tuple[Key, str]]:
    if attempt.blamed:
        places = Places(net)
        for (table, name), why in attempt.blamed.items():
            # Without its open switch a new tie would be closed, so the tie goes too.
            branch = places.cells(table, name).get("branch")
            yield (("branches", branch) if branch in net.add["branches"] else (table, name)), why
        return
    # No row is blamed, so find one without which the first problem is gone.
    first, rows = attempt.problems[0], listed_rows(net)
    for row in rows:
        trial = NetChanges(net.base, net.scenario())
        take_back(trial, row.table, row.id)
        if first.message not in (problem.message for problem in _attempt(trial).problems):
            yield (row.table, row.id), first.message
            return
    yield from (((row.table, row.id), first.message) for row in rows)


def _lacking_from(net: NetChanges, rows: list[OwnRow]) -> list[OwnRow]:
    kept = {(table, name) for _, table, name, _ in net.rows()} | {
        ("settings", key) for key, _ in flattened(net.settings)
    }
    return [row for row in rows if (row.table, row.id) not in kept]
