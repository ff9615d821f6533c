"""Follow a script, command by command. No command reaches the engine as it was typed."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import UNREADABLE_COORDINATES
from netrel.formats.limits import MOST_NESTING, beyond_limit
from netrel.formats.opendss.running import paths
from netrel.formats.opendss.running.objects import Objects
from netrel.formats.opendss.running.syntax import Place, Word, lines_of, numbers_in, spelt_out, words_of
from netrel.formats.opendss.running.values import check_value
from netrel.formats.text_file import read_text
from netrel.problems import Harm, Notice
from netrel.spelling import did_you_mean, nearest

MOST_REDIRECTS = 20_000
_SOLVES = (
    "solve",
    "solveall",
    "_solvenocontrol",
    "_solvedirect",
    "_solvepflow",
    "allocateloads",
    "estimate",
    "capacity",
)
_CHANGE_THE_GRID = (
    "allocateloads",
    "estimate",
    "reduce",
    "reconductor",
    "rephase",
    "remove",
    "makeposseq",
    "distribute",
    "setloadandgenkv",
    "interpolate",
)
_ROUTINE = ("calcvoltagebases", "makebuslist", "setkvbase", "reprocessbuses", "buildy")
_OPTIONS_FOR_THE_ENGINE = ("defaultbasefrequency", "basefrequency", "earthmodel", "allocationfactors", "cfactors")
_MULTIPLIERS = ("loadmult", "genmult")


class _FinishedError(Exception):
    pass


class Script:
    def __init__(self, engine: Any, master: Path, at_place: Callable[[Place], None]) -> None:
        """`at_place` is told of each line before it is run."""
        self._engine, self._at_place = engine, at_place
        self._top = self._folder = master.parent
        executive = engine.Executive
        self._commands = [executive.Command(number + 1).lower() for number in range(executive.NumCommands)]
        self._options = [executive.Option(number + 1).lower() for number in range(executive.NumOptions)]
        self._variables: dict[str, Word] = {}
        self._open_files: list[Path] = []
        self.log = Log()
        self.files: list[Path] = []
        self._start_anew()
        with suppress(_FinishedError):
            self._run_file(master)

    def _start_anew(self) -> None:
        self.objects = Objects(self._engine, self.log)
        self.voltage_bases: list[float] = []
        self.coordinates: dict[str, tuple[float, float]] = {}
        self.in_degrees = False

    def _lines_in(self, path: Path) -> list[tuple[Place, list[Word]]]:
        label = path.relative_to(self._top).as_posix() if path.is_relative_to(self._top) else path.name
        self.files.append(path)
        if len(self.files) > MOST_REDIRECTS:
            raise beyond_limit(f"The script opens over {MOST_REDIRECTS:,} files", label)
        notices: list[Notice] = []  # of the encoding, which only comments are likely to show
        lines = ((Place(label, number), words_of(line)) for number, line in lines_of(read_text(path, label, notices)))
        return [(place, words) for place, words in lines if words]

    def _run_file(self, path: Path) -> None:
        self._open_files.append(path)
        self._folder = path.parent
        for place, words in self._lines_in(path):
            self._at_place(place)
            self._run([self._with_variables(word) for word in words], place)
        self._open_files.pop()

    def _with_variables(self, word: Word) -> Word:
        if not word.value.startswith("@"):
            return word
        name, dot, rest = word.value.partition(".")
        known = self._variables.get(name.lower())
        return word if known is None else Word(word.name, known.value + dot + rest, known.opener or word.opener)

    def _run(self, words: list[Word], place: Place) -> None:
        first, *rest = words
        if first.name:  # Line.L1.length=2, or length=2 for the object last used
            owner, _, key = first.name.rpartition(".")
            self.objects.edit(owner or None, [first._replace(name=key), *rest], place)
            return
        command, objects = spelt_out(first.value.lower(), self._commands), self.objects
        match command:
            case None:
                remedy = f"{did_you_mean(nearest(first.value.lower(), self._commands))}Mend it, or put ! before it."
                raise place.error(f"OpenDSS has no command '{first.value[:40]}'.", remedy)
            case "new":
                objects.new(_target(rest, place), rest[1:], place)
            case "edit":
                objects.edit(_target(rest, place), rest[1:], place)
            case "select":
                objects.edit(_target(rest, place), [], place)
            case "?":
                objects.edit(_target(rest, place).rpartition(".")[0] or None, [], place)
            case "more" | "m" | "~":
                objects.edit(None, rest, place)
            case "batchedit":
                for name in objects.matching(_target(rest, place), place):
                    objects.edit(name, rest[1:], place)
            case "enable" | "disable":
                target = _target(rest, place)
                for name in objects.matching(target[:-1], place) if target.endswith(".*") else [target]:
                    objects.edit(name, [Word("enabled", "yes" if command == "enable" else "no")], place)
            case "open" | "close":
                terminal, conductor = (*_numbers(rest[1:3], place), 0, 0)[:2]
                objects.switch(_target(rest, place), int(terminal), int(conductor), command == "open", place)
            case "redirect" | "compile":
                self._redirect(_target(rest, place), place, stays_there=command == "compile")
            case "cd":
                self._change_folder(_target(rest, place))
            case "set":
                self._set(rest, place)
            case "var":
                self._variables |= {word.name: word for word in rest if word.name}
            case "buscoords" | "latlongcoords":
                self._read_coordinates(_target(rest, place), in_degrees=command == "latlongcoords")
            case "setbusxy":
                given = {word.name[:1] or axis: word for axis, word in zip("bxy", rest, strict=False)}
                if given.keys() == set("bxy"):
                    x, y = _numbers([given["x"], given["y"]], place)
                    self.coordinates[given["b"].value.lower()] = x, y
            case "clear" | "clearall":
                self._clear(place)
            case _:
                self._pass_over(command, rest, place)

    def _pass_over(self, command: str, words: list[Word], place: Place) -> None:
        if command == "solve":
            self._set(words, place)  # it takes the same options
        if command in _SOLVES and not self.objects.solved:
            self.objects.solved = set(self.objects.typed)
        if command in _CHANGE_THE_GRID:
            self.log.warn("These commands would change the grid or its loads, and are not run: {}.", command)
        elif command not in _ROUTINE:
            self.log.note("The script is read, not run. Passed over: {}.", command, Harm.SLIGHT)

    def _clear(self, place: Place) -> None:
        if self.objects.solved:
            self.log.warn("Only the first circuit that is solved is read. The script starts another at {}.", str(place))
            raise _FinishedError
        self.objects.run("clear", place)
        self._start_anew()

    def _redirect(self, typed: str, place: Place, stays_there: bool) -> None:
        path, folder = paths.find(typed, self._folder) or paths.find(f"{typed}.dss", self._folder), self._folder
        if path is None or not path.is_file():
            raise place.error(f"There is no file '{typed}'.", "Put it beside this one, or mend the path.")
        if path in self._open_files or len(self._open_files) >= MOST_NESTING:
            raise place.error(
                f"'{typed}' leads back to itself, or over {MOST_NESTING} files deep.", "Take that line out."
            )
        self._run_file(path)
        if not stays_there:
            self._folder = folder

    def _change_folder(self, typed: str) -> None:
        """One that is not there is most likely where the script's writer kept it, or where results went."""
        found = paths.find(typed, self._folder)
        self._folder = found if found and found.is_dir() else self._folder

    def _set(self, words: list[Word], place: Place) -> None:
        for word in words:
            option = spelt_out(word.name, self._options)
            if option == "voltagebases":
                check_value(option, word, place)
                self.objects.run(f"set {option}={word.as_typed()}", place)
                self.voltage_bases = list(map(float, self._engine.ActiveCircuit.Settings.VoltageBases))
            elif option in ("class", "type"):
                self.objects.choose_class(word.value)
            elif option in ("object", "element"):
                self.objects.edit(word.value, [], place)
            elif option == "datapath":
                self._change_folder(word.value)
            elif option in _OPTIONS_FOR_THE_ENGINE:
                self.objects.run(f"set {option}={word.as_typed()}", place)
            elif option in _MULTIPLIERS and not re.fullmatch(r"1(\.0*)?", word.value):
                self.log.warn("The powers are taken as they are defined, without {}.", f"{option}={word.value}")

    def _read_coordinates(self, typed: str, in_degrees: bool) -> None:
        path = paths.find(typed, self._folder)
        if path is None or not path.is_file():
            self.log.warn("There is no file of coordinates {}.", typed, Harm.SLIGHT)
            return
        self.in_degrees = in_degrees
        for place, (bus, *rest) in self._lines_in(path):
            try:
                first, second = (float(word.value) for word in rest[:2])
            except ValueError:
                first = second = math.nan
            if math.isfinite(first + second):
                self.coordinates[bus.value.lower()] = (second, first) if in_degrees else (first, second)
            else:
                self.log.warn(UNREADABLE_COORDINATES, str(place), Harm.SLIGHT)


def _target(words: list[Word], place: Place) -> str:
    if not words or not words[0].value.strip():
        raise place.error("This command does not say what it is for.", "Give the object or the file after it.")
    return words[0].value


def _numbers(words: list[Word], place: Place) -> list[float]:
    try:
        if all(map(math.isfinite, numbers := [number for word in words for number in numbers_in(word.value)])):
            return numbers
    except ValueError:
        pass
    raise place.error(f"'{' '.join(word.value for word in words)[:40]}' should be numbers.", "Mend it there.")
