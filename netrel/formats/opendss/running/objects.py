"""The objects that a script defines.

Controls and switch states are kept here and not in the engine, which mixes up a control's normal and present state.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import CLASSES_LEFT_OUT
from netrel.formats.opendss.running.syntax import Place, Word, is_yes, spelt_out
from netrel.formats.opendss.running.values import MOST_CONDUCTORS, check_value
from netrel.formats.opendss.running.vocabulary import (
    ACTIVE,
    CONTROLS,
    FAULT_DATA,
    IDLE,
    IN_A_CIRCUIT,
    KEPT_HERE,
    PASSIVE,
    STATES,
    is_for_the_engine,
)
from netrel.problems import Harm
from netrel.spelling import did_you_mean, nearest

AFTER_SOLVING = (
    "Switching after the first solve is taken as part of a study, and left out: {}. "
    "If it gives the normal state, move it before the solve."
)


class Objects:
    def __init__(self, engine: Any, log: Log) -> None:
        self._engine, self._log = engine, log
        self._known_classes = {name.lower() for name in engine.Classes} | set(IDLE)
        self._properties: dict[str, list[str]] = {}
        self._active = ""
        self.typed: dict[str, dict[str, str]] = {}  # by `class.name`: the last value of each property
        self.places: dict[str, Place] = {}  # where each is defined
        self._controls_on: defaultdict[str, set[str]] = defaultdict(set)
        self._last_terminal: dict[str, int] = {}
        self.open_conductors: defaultdict[str, dict[int, set[int]]] = defaultdict(dict)
        self.solved: set[str] = set()  # what there was at the first solve

    def run(self, command: str, place: Place) -> None:
        from dss import DSSException

        try:
            self._engine.Text.Command = command
        except DSSException as error:
            reason = re.sub(r"\s+", " ", str(error.args[-1])).strip(" .")[:300]
            raise place.error(f"OpenDSS refuses this: {reason}.", "Mend it there.") from None

    def full_name(self, typed: str) -> str:
        """Without a class, it is of the class last used."""
        name = typed.strip().lower()
        return name if "." in name else f"{self._active.partition('.')[0]}.{name}"

    def choose_class(self, of_class: str) -> None:
        self._active = f"{of_class.lower()}."

    def new(self, typed: str, words: list[Word], place: Place) -> None:
        name = self.full_name(typed)
        of_class = name.partition(".")[0]
        if '"' in name:
            raise place.error(f"'{name}' will not do as a name.", "Leave the quote out.")
        if of_class in (*IN_A_CIRCUIT, *ACTIVE) and "vsource.source" not in self.typed:
            raise place.error("There is no circuit yet.", "Give the master file, with 'New Circuit'.")
        if of_class == "circuit":
            self.run(f'new "{name}"', place)
            name, of_class = "vsource.source", "vsource"
        elif name in self.typed:
            self._log.warn("Defined twice, and taken as one with the later values: {}.", name)
        elif of_class in (*PASSIVE, *ACTIVE):
            self.run(f'new "{name}"', place)
        elif of_class not in (*CONTROLS, *IDLE):
            if of_class not in self._known_classes and (meant := nearest(of_class, self._known_classes, cutoff=0.7)):
                raise place.error(f"OpenDSS has no class '{of_class}'.", did_you_mean(meant).strip())
            self._log.warn(CLASSES_LEFT_OUT, of_class)
        if of_class in (*PASSIVE, *ACTIVE) and of_class not in self._properties:
            self._properties[of_class] = [
                one.lower() for one in self._engine.ActiveCircuit.ActiveDSSElement.AllPropertyNames
            ]
        self.typed.setdefault(name, {})
        self.places[name] = place
        self.edit(name, words, place)

    def edit(self, typed: str | None, words: list[Word], place: Place) -> None:
        """Without a name it is the object last used."""
        self._active = name = self.full_name(typed) if typed else self._active
        of_class = name.partition(".")[0]
        if name not in self.typed:
            if of_class not in IDLE:
                self._log.warn("Changes to something that is not defined are left out: {}.", f"{name} ({place})")
            return
        for_engine = []
        for key, word in self._named(of_class, words, place):
            if key == "like":
                original = self.typed.get(f"{of_class}.{word.value.lower()}", {})
                self.typed[name] |= {key: value for key, value in original.items() if key != "enabled"}
            if name in self.solved and (key == "enabled" or (of_class in CONTROLS and key in STATES)):
                self._log.warn(AFTER_SOLVING, f"{name} ({place})", Harm.LARGE)
                continue
            if name in self.solved and key not in (*FAULT_DATA, "numcust"):
                self._log.note("Changed after the first solve, and taken with those changes: {}.", name)
            self.typed[name]["state" if key == "action" else key] = word.value
            if key.startswith("monitored"):  # as in OpenDSS, also where it switched another before
                self.typed[name][key.replace("monitored", "switched")] = word.value
            if key in ("monitoredobj", "switchedobj"):
                self._controls_on[word.value.lower()].add(name)
            if is_for_the_engine(of_class, key):
                for_engine.append(f"{key}={word.as_typed()}")
            if is_for_the_engine(of_class, key) or of_class in CONTROLS:
                check_value(key, word, place)
        if for_engine:
            self.run(f'edit "{name}" {" ".join(for_engine)}', place)

    def _named(self, of_class: str, words: list[Word], place: Place) -> Iterator[tuple[str, Word]]:
        """A value without a name is for the property after the last. Empty values are passed over, as OpenDSS does."""
        names = KEPT_HERE.get(of_class) or tuple(self._properties.get(of_class, ()))
        position: int | None = -1
        for word in words:
            if word.name:
                key = spelt_out(word.name, filter(None, names))
                position = names.index(key) if key else None
            else:
                position = None if position is None or (position >= 0 and names[position] is None) else position + 1
                key = names[position] if position is not None and position < len(names) else None
                position = position if key else None
            if key and word.value.strip():
                yield key, word
            elif not key:
                self._mention_unknown(of_class, word, [name for name in names if name], place)

    def _mention_unknown(self, of_class: str, word: Word, names: list[str], place: Place) -> None:
        """One that is like no other is likely from a later OpenDSS. Of a control, netrel knows only a few."""
        if of_class in PASSIVE and not word.name:
            raise place.error(f"A {of_class} has no property left for '{word.value[:40]}'.", "Name it, or take it out.")
        meant = nearest(word.name, names, cutoff=0.8)
        if of_class in PASSIVE and meant:
            raise place.error(f"A {of_class} has no property '{word.name}'.", did_you_mean(meant).strip())
        if word.name and (meant or of_class in (*PASSIVE, *ACTIVE)):
            self._log.warn("Properties that netrel does not know are left out: {}.", f"{of_class}.{word.name}")

    def matching(self, typed: str, place: Place) -> list[str]:
        """For `class.pattern`."""
        of_class, _, pattern = typed.partition(".")
        try:
            wanted = re.compile(pattern, re.IGNORECASE)
        except re.error:
            raise place.error(f"'{pattern}' is not a regular expression.", "Write .* for all, as in Line..*") from None
        parts = (name.partition(".") for name in self.typed)
        return [f"{own}.{name}" for own, _, name in parts if own == of_class.lower() and wanted.search(name)]

    def switch(self, typed: str, terminal: int, conductor: int, opens: bool, place: Place) -> None:
        """A terminal of 0 is the one last switched, and a conductor of 0 is all."""
        self._active = name = self.full_name(typed)
        if name not in self.typed:
            raise place.error(f"There is no '{name}' to switch.", "Check its name, and define it before this line.")
        if name in self.solved:
            self._log.warn(AFTER_SOLVING, f"{name} ({place})", Harm.LARGE)
            return
        if not 0 <= terminal <= self.terminals_and_phases(name)[0] or conductor < 0:
            raise place.error(f"'{name}' has no such terminal or conductor.", "Both are counted from 1.")
        if not opens and not conductor:  # it also undoes what a control has opened
            for other in self._controls_on[name]:
                if self.typed[other]["switchedobj"].lower() == name:
                    self.typed[other].pop("state", None)
        self._last_terminal[name] = terminal = terminal or self._last_terminal.get(name, 1)
        conductors = self.open_conductors[name].setdefault(terminal, set())
        chosen = {conductor} if conductor else set(range(1, MOST_CONDUCTORS + 1))
        self.open_conductors[name][terminal] = conductors | chosen if opens else conductors - chosen

    def terminals_and_phases(self, name: str) -> tuple[int, int]:
        if name.partition(".")[0] not in (*IN_A_CIRCUIT, *ACTIVE):
            return 1, 3
        self._engine.ActiveCircuit.SetActiveElement(name)
        element = self._engine.ActiveCircuit.ActiveCktElement
        return element.NumTerminals, element.NumPhases

    def is_enabled(self, name: str) -> bool:
        return is_yes(self.typed[name].get("enabled", "yes"))
