"""Where a command's network comes from, and where its results go."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import netrel
from netrel.cli import output
from netrel.cli.scenario_files import ScenarioFile
from netrel.problems import InputError, Notice, Problem

if TYPE_CHECKING:
    from netrel.network.network import Network
    from netrel.network.scenario import Scenario

_YEAR = "data.year"


@dataclass(frozen=True)
class NetworkSource:
    path: Path
    settings: Path | None
    assignments: tuple[str, ...]
    scenarios: tuple[Path, ...]
    join_infeeds: bool
    add_breakers: bool
    open_out_of_service: bool
    decimal: str | None
    year: int | None
    units: str | None = None
    supply_at: tuple[str, ...] = ()
    catalogue_rates: bool = False

    def inputs(self, also_read: Sequence[Path] = ()) -> list[Path]:
        """What no command may overwrite."""
        scenario_files = (ScenarioFile.named(argument).path for argument in (*self.scenarios, *also_read))
        return [path.expanduser() for path in (self.path, self.settings, *scenario_files) if path is not None]

    def arguments(self, options: Sequence[Path], plan: Path | None = None) -> list[str]:
        """All that decides the figures. Files go by name: results are passed on, and folders are private."""
        valued = [*self._valued(_name, _without_folders), *([("--plan", _name(plan))] if plan else [])]
        return [
            *map(_name, (self.path, *options)),
            *(f"{flag} {value}" for flag, value in valued),
            *self._flags(),
        ]

    def as_typed(self) -> list[str]:
        """NET and its flags, word by word, for another command in the same folder."""
        net = self.path.absolute() if str(self.path).startswith("-") else self.path
        return [str(net), *(word for pair in self._valued(str, str) for word in pair), *self._flags()]

    def _valued(self, file_text: Callable[[Path], str], assignment_text: Callable[[str], str]) -> list[tuple[str, str]]:
        """The flags that were given with a value."""
        valued = [
            ("--settings", self.settings and file_text(self.settings)),
            *(("--scenario", file_text(path)) for path in self.scenarios),
            *(("--set", assignment_text(assignment)) for assignment in self.assignments),
            ("--year", self.year),
            ("--decimal", self.decimal),
            ("--units", self.units),
            *(("--supply-at", name) for name in self.supply_at),
        ]
        return [(flag, str(value)) for flag, value in valued if value]

    def _flags(self) -> list[str]:
        flags = {
            "--join-infeeds": self.join_infeeds,
            "--add-breakers": self.add_breakers,
            "--open-out-of-service": self.open_out_of_service,
            "--catalogue-rates": self.catalogue_rates,
        }
        return [flag for flag, is_on in flags.items() if is_on]

    def grid_name(self) -> str:
        path = self.path.expanduser().resolve()
        return path.name if path.is_dir() else path.stem

    def before_last_scenario(self) -> "NetworkSource":
        return replace(self, scenarios=self.scenarios[:-1])

    def read(self) -> "Network":
        return self.read_with([])[0]

    def read_with(self, options: Sequence[Path]) -> tuple["Network", list["Scenario"]]:
        """The network after every `--scenario`, and the scenarios of `options`. All files' problems come together."""
        from netrel.network.scenario import with_reading_notices

        problems: list[Problem] = []

        def attempt(step: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
            try:
                return step(*args, **keywords)
            except InputError as error:
                problems.extend(error.problems)

        overrides = self._overrides(problems)
        network = attempt(
            netrel.read,
            self.path,
            settings=self.settings,
            overrides=overrides,
            join_infeeds=self.join_infeeds,
            open_out_of_service=self.open_out_of_service,
            decimal=self.decimal,
            units=self.units,
            supply_at=self.supply_at,
            catalogue_rates=self.catalogue_rates,
        )
        to_apply = [attempt(ScenarioFile.named(path).only_scenario, self.decimal) for path in self.scenarios]
        files = [attempt(ScenarioFile.named(path).scenarios, self.decimal) for path in options]
        if problems:
            raise InputError(dict.fromkeys(problems))
        if self.add_breakers:
            network = netrel.add_feeder_breakers(network)
        for scenario in to_apply:
            network = netrel.apply_scenario(network, scenario).noting(*self._overruled(overrides, scenario))
        scenarios = [scenario for file in files for scenario in file]
        return with_reading_notices(network, scenarios), scenarios

    def kept_options(self) -> list[Path]:
        """The files of the scenarios that are kept with the network."""
        from netrel.formats.scenarios.read import own_scenario_files

        return own_scenario_files(self.path) if self.path.expanduser().exists() else []

    def own_options(self) -> list[Path]:
        """The same, for a command that needs some and was given none."""
        if files := self.kept_options():
            return files
        self.read()  # a wrong path or a broken network is the first thing to know
        remedy = "Give a scenario file after NET, or keep a sheet 'scenarios' or a scenarios.csv with the network."
        raise InputError([Problem("There are no options to compare.", remedy, str(self.path))])

    def _overrides(self, problems: list[Problem]) -> dict[str, str]:
        overrides = {}
        for assignment in self.assignments:
            key, equals, value = assignment.partition("=")
            if equals and key.strip():
                overrides[key.strip()] = value.strip()
            else:
                remedy = "Write it without spaces, as in --set restoration.crew_min=45."
                problems.append(Problem(f"'{assignment}' is not KEY=VALUE.", remedy, "--set"))
        if self.year is not None:
            problems += (wrong := year_problems(self.year, "--year"))
            overrides |= {} if wrong else {_YEAR: str(self.year)}
        return overrides

    def _overruled(self, overrides: dict[str, str], scenario: "Scenario") -> list[Notice]:
        from netrel.network.settings.layers import SettingsLayer

        layer = SettingsLayer("", scenario.settings)
        flags = {key: "--year" if key == _YEAR and self.year else "--set" for key in overrides}
        keys = [key for key in overrides if layer.has(tuple(key.lower().split(".")))]
        return [
            Notice("warning", f"Scenario '{scenario.name}' sets {key}, which wins over {flags[key]}.") for key in keys
        ]

    def deliver(
        self, results: Any, text: Callable[[Any], str], out: Path | None, as_json: bool, also_read: Sequence[Path] = ()
    ) -> None:
        output.deliver(results, text, out, as_json, self.inputs(also_read), made_from=self.arguments(also_read))


def year_problems(year: int, flag: str) -> list[Problem]:
    from netrel.network.settings.growth import FIRST_YEAR, LAST_YEAR

    remedy = f"Write one from {FIRST_YEAR} to {LAST_YEAR}, such as 2030."
    return [] if FIRST_YEAR <= year <= LAST_YEAR else [Problem(f"{year} will not do as a year.", remedy, flag)]


def _name(argument: Path) -> str:
    file = ScenarioFile.named(argument)
    name = file.path.name if file.path.name not in ("", "..") else file.path.resolve().name
    return name if file.option is None else f"{name}:{file.option}"


def _without_folders(assignment: str) -> str:
    key, _, value = assignment.partition("=")
    return f"{key}={Path(value).name}" if key.strip().lower() == "data.catalogue" else assignment
