"""Scenarios as TOML files."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import tomli_w

from netrel.formats.scenarios.words import TABLE_FILES
from netrel.formats.toml.document import read_toml
from netrel.formats.toml.settings_file import with_catalogue
from netrel.network.scenario import Scenario
from netrel.network.scenario_origin import ScenarioOrigin
from netrel.network.settings.layers import SettingsLayer
from netrel.network.settings.sections import flattened
from netrel.network.validation.findings import Findings
from netrel.problems import InputError, Problem


def read_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file.

    Parameters
    ----------
    path : str or path
        A TOML file. For a sheet there is `read_scenarios`.

    Returns
    -------
    Scenario
        Named after the file, if that holds no name.

    Raises
    ------
    InputError
        With the file and line of each problem.

    Examples
    --------
    >>> import netrel
    >>> scenario = netrel.read_scenario("scenarios/coupler.toml")
    >>> scenario.name, scenario.change
    ('Close the coupler', {'switches': [{'id': 'coupler', 'open': False}]})
    """
    path, findings = Path(path).expanduser(), Findings()
    if path.suffix.lower() in TABLE_FILES:
        raise InputError([Problem("A sheet may hold several options.", "Use netrel.read_scenarios.", str(path))])
    document, text = read_toml(path, str(path), findings.notices)
    scenario = Scenario.from_document(document, path.stem, ScenarioOrigin(str(path), text, tuple(findings.notices)))
    *catalogue, own = with_catalogue(SettingsLayer(str(path), scenario.settings), path.parent, findings, None)
    findings.raise_problems()
    if not catalogue:
        return scenario
    data, types = own.values["data"], catalogue[0].values["data"]["types"]
    types |= {name: types.get(name, {}) | cells for name, cells in data.get("types", {}).items()}
    return replace(scenario, settings={**own.values, "data": {**data, "types": types}})


def scenario_text(scenario: Scenario) -> str:
    """With a heading for each row, as people write it: tomli_w would put short rows on one line."""
    if unset := [key for key, value in flattened(scenario.settings) if value is None]:
        remedy = "Turn it off for the base instead, and set it in the options that need it."
        problem = Problem(f"A scenario file cannot turn {unset[0]} off.", remedy, scenario.origin.label)
        raise InputError([problem])
    document = scenario.as_document()
    rows = [
        (f"{action}.{table}", {column: "" if cell is None else cell for column, cell in row.items()})
        for action in ("add", "change", "move")
        for table, listed in document.pop(action, {}).items()
        for row in listed
    ]
    return "\n".join([tomli_w.dumps(document), *(f"[[{heading}]]\n{tomli_w.dumps(row)}" for heading, row in rows)])
