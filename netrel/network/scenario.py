"""A set of changes to a network, and what is wrong with how it is written."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from netrel.network.schema import TABLES
from netrel.network.validation.cells import cell_text
from netrel.problems import InputError, Problem, unknown_format
from netrel.spelling import did_you_mean, nearest
from netrel.version import FORMAT

Rows = Mapping[str, Sequence[Mapping[str, Any]]]
KEYS = ("format", "name", "investment", "yearly_cost", "lifetime_years", "add", "change", "remove", "settings")


@dataclass(frozen=True)
class ScenarioOrigin:
    """The file that a scenario came from, or its name if it was made in Python."""

    label: str
    text: str

    def line_of_key(self, key: str) -> int | None:
        pattern = re.compile(rf"""\s*(\[+[\w. ]*)?["']?\b{re.escape(key)}["']?\s*[=\].]""")
        return next((number for number, line in enumerate(self.text.split("\n"), start=1) if pattern.match(line)), None)

    def line_of_row(self, action: str, table: str, number: int, column: str | None = None) -> int | None:
        """The line of a key in the `number`th `[[action.table]]`, or else of that heading."""
        lines = self.text.split("\n")
        heading = re.compile(rf"\s*\[\[\s*{re.escape(action)}\s*\.\s*{re.escape(table)}\s*\]\]")
        starts = [index for index, line in enumerate(lines) if heading.match(line)]
        if number >= len(starts):
            return self.line_of_key(table)
        for index in range(starts[number] + 1, len(lines)):
            if lines[index].lstrip().startswith("["):
                break
            if lines[index].partition("=")[0].strip(" \t\"'") == column:
                return index + 1
        return starts[number] + 1


@dataclass(frozen=True)
class Scenario:
    """A set of changes to a network: the same as a scenario file.

    Parameters
    ----------
    name : str
        What results call it.
    add, change : dict, optional
        By table, a list of rows. A row is a dict of cells with an `id`; a change holds only the cells that change.
    remove : dict, optional
        By table, a list of ids.
    settings : dict, optional
        Nested as `settings.toml` is, and laid over the network's settings key by key.
    investment, yearly_cost : float, optional
        What it costs once, and each year.
    lifetime_years : float, optional
        The years over which the investment is spread.

    Attributes
    ----------
    name, add, change, remove, settings, investment, yearly_cost, lifetime_years
        As given.

    Raises
    ------
    InputError
        If it is not written in this form. Whether it fits a network shows when it is applied.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> remote = {"id": "cable A1@A bay", "remote_control": True}
    >>> scenario = netrel.Scenario("Remote control", change={"switches": [remote]}, investment=8000)
    >>> switches = netrel.apply_scenario(network, scenario).switches
    >>> switches.loc[switches["remote_control"], "id"].tolist()
    ['cable A1@A bay']
    """

    name: str
    add: Rows = field(default_factory=dict)
    change: Rows = field(default_factory=dict)
    remove: Mapping[str, Sequence[str]] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    investment: float | None = None
    yearly_cost: float | None = None
    lifetime_years: float | None = None
    _file: str = field(default="", repr=False, compare=False)
    _text: str = field(default="", repr=False, compare=False)

    def __post_init__(self) -> None:
        if problems := list(self._mistakes()):
            raise InputError(problems)

    @classmethod
    def from_document(cls, document: dict[str, Any], default_name: str, origin: ScenarioOrigin) -> "Scenario":
        """From the parsed TOML of a file. Internal."""
        problems, version = [], document.get("format", FORMAT)
        if version != FORMAT:
            raise unknown_format(version, origin.label, origin.line_of_key("format"))
        for key in (key for key in document if key not in KEYS):
            remedy = f"{did_you_mean(nearest(key, KEYS))}Choose from {', '.join(KEYS[1:])}."
            if key in ("restoration", "capacity", "data", "costs", "map"):
                remedy = f"Write [settings.{key}]."
            problems.append(Problem(f"A scenario has no '{key}'.", remedy, origin.label, origin.line_of_key(key)))
        known = {key: value for key, value in document.items() if key in KEYS[1:]}
        try:
            scenario = cls(**{"name": default_name, **known}, _file=origin.label, _text=origin.text)
        except InputError as error:
            problems += error.problems
        if problems:
            raise InputError(problems)
        return scenario

    def as_document(self) -> dict[str, Any]:
        """What its TOML file would hold. Internal."""
        values = {key: getattr(self, key) for key in KEYS[1:]}
        return {"format": FORMAT, **{key: value for key, value in values.items() if value or value == 0}}

    @property
    def origin(self) -> ScenarioOrigin:
        """Where to lay a problem. Internal."""
        return ScenarioOrigin(self._file or f"scenario '{self.name}'", self._text)

    def _problem(self, message: str, remedy: str, key: str) -> Problem:
        return Problem(message, remedy, self.origin.label, self.origin.line_of_key(key))

    def _mistakes(self) -> Iterator[Problem]:
        if not isinstance(self.name, str) or not self.name.strip():
            yield self._problem("The name is not text.", "Write it in quotes.", "name")
        for key in ("investment", "yearly_cost", "lifetime_years"):
            value = getattr(self, key)
            is_number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
            if value is not None and not (
                is_number and {"investment": value >= 0, "lifetime_years": value > 0}.get(key, True)
            ):
                bound = {"investment": " of 0 or more", "lifetime_years": " above 0"}.get(key, "")
                yield self._problem(f"{key} cannot be {value!r}.", f"Write a plain number{bound}.", key)
        for action in ("add", "change", "remove", "settings"):
            tables = getattr(self, action)
            if not isinstance(tables, Mapping):
                yield self._problem(f"'{action}' is not a table.", f"Write it as a heading: [{action}...].", action)
            elif action != "settings":
                for table, rows in tables.items():
                    yield from self._mistakes_in(action, table, rows)

    def _mistakes_in(self, action: str, table: str, rows: Any) -> Iterator[Problem]:
        wanted: Any = str | int | float if action == "remove" else Mapping
        if table not in TABLES:
            remedy = f"{did_you_mean(nearest(table, TABLES))}Choose from {', '.join(TABLES)}."
            yield self._problem(f"There is no table '{table}'.", remedy, table)
        elif not isinstance(rows, list | tuple) or not all(isinstance(row, wanted) for row in rows):
            form = f'{table} = ["an id"]' if action == "remove" else f"[[{action}.{table}]], with double brackets"
            yield self._problem(f"{action}.{table} is not a list.", f"Write {form}.", table)
        elif action != "remove":
            for number, row in enumerate(rows):
                if not cell_text(row.get("id")).strip():
                    yield Problem(
                        "This row has no id.",
                        "Give it one.",
                        self.origin.label,
                        self.origin.line_of_row(action, table, number),
                        "id",
                    )
                for column in (column for column, cell in row.items() if isinstance(cell, Mapping | list)):
                    line = self.origin.line_of_row(action, table, number, column)
                    yield Problem(
                        "This is not a single value.",
                        "Write text, a number, true or false.",
                        self.origin.label,
                        line,
                        column,
                    )
