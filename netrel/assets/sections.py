"""Reading a model's keys, with units, so that every mistake is named and none is passed over."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from netrel.lifetimes import Lifetime
from netrel.problems import InputError, Notice, Problem
from netrel.spelling import did_you_mean, nearest

HOURS_IN = {"minutes": 1 / 60, "hours": 1.0, "days": 24.0, "weeks": 168.0, "months": 730.0, "years": 8760.0}
_SHORT = {"min": "minutes", "h": "hours", "hr": "hours", "d": "days", "y": "years", "yr": "years", "a": "years"}
_QUANTITY = re.compile(r"\s*(?P<number>[-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(?P<per>/|per\b)?\s*(?P<unit>[a-zA-Z]+)\s*")


def unit_named(word: str) -> str | None:
    word = word.lower()
    return next((unit for unit in HOURS_IN if unit in (word, f"{word}s", _SHORT.get(word))), None)


@dataclass
class Reading:
    label: str
    text: str = ""
    time_unit: str | None = None
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    sections: list["Section"] = field(default_factory=list)

    def finish(self) -> None:
        """Raise all that is wrong, with the keys that nobody asked for."""
        for section in self.sections:
            section.reject_unknown_keys()
        self.sections.clear()
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))

    def say(self, text: str, *, warning: bool = False) -> None:
        self.notices.append(Notice("warning" if warning else "note", text))


class Section:
    """One table of a model. A value that is wrong is reported and comes back as 1, so that reading can go on."""

    def __init__(self, values: Mapping[str, Any], reading: Reading, path: tuple[str, ...] = ()) -> None:
        self._values, self.reading, self.path = values, reading, path
        self._asked: set[str] = set()
        reading.sections.append(self)

    def __contains__(self, key: str) -> bool:
        self._asked.add(key)
        return key in self._values

    def reject(self, key: str | None, complaint: str, remedy: str) -> None:
        path = (*self.path, key) if key else self.path
        message = f"{'.'.join(path)} {complaint}" if path else f"The model {complaint}"
        self.reading.problems.append(Problem(message, remedy, self.reading.label, self._line_of(path)))

    def _line_of(self, path: tuple[str, ...]) -> int | None:
        """Each part of the path is looked for from where the one before it was found."""
        start = None
        for part in path:
            key = rf"""(?<![\w"'])["']?{re.escape(part)}["']?\s*"""
            pattern = rf"^(?:[^#\n]*?{key}[=.]|[ \t]*\[[^#=\n]*?{key}\])"
            if found := re.compile(pattern, re.MULTILINE).search(self.reading.text, start or 0):
                start = found.start()
        return None if start is None else self.reading.text.count("\n", 0, start) + 1

    def reject_unknown_keys(self) -> None:
        for key in (key for key in self._values if key not in self._asked):
            remedy = f"{did_you_mean(nearest(key, self._asked))}Here the keys are {', '.join(sorted(self._asked))}."
            self.reject(key, "is not a key that applies here.", remedy)

    def raw(self, key: str, default: Any = None) -> Any:
        return self._values[key] if key in self else default

    def _is_missing(self, key: str, default: object) -> bool:
        if key not in self and default is None:
            self.reject(key, "is missing.", "Add it.")
        return key not in self

    def number(self, key: str, default: float | None = None, *, least: float = 0, most: float = math.inf) -> float:
        if self._is_missing(key, default):
            return 1 if default is None else default
        return self._checked(key, self._values[key], least, most)

    def _checked(self, key: str, value: Any, least: float, most: float) -> float:
        if isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= min(most, 1e100):
            return float(value)
        span = (
            f"from {least:g} to {most:g}"
            if most < math.inf
            else "above 0"
            if 0 < least < 1
            else f"of {least:g} or more"
        )
        self.reject(key, f"cannot be {value!r}.", f"Write a number {span}.")
        return 1

    def probability(self, key: str, default: float | None = None) -> float:
        return self.number(key, default, most=1)

    def count(self, key: str, default: int | None = None, *, least: int = 1, most: float = math.inf) -> int:
        value = self.number(key, default, least=least, most=most)
        if value != int(value):
            self.reject(key, f"cannot be {value:g}.", "Write a whole number.")
        return int(value)

    def duration(self, key: str, default: float | None = None, *, positive: bool = False) -> float:
        if self._is_missing(key, default):
            return 1 if default is None else default
        return self._quantity(key, self._values[key], False, positive)

    def durations(self, key: str) -> list[float]:
        values = self.raw(key, [])
        return [
            self._quantity(key, value, False, False) for value in (values if isinstance(values, list) else [values])
        ]

    def rate(self, key: str, *, positive: bool = False) -> float:
        return 1 if self._is_missing(key, None) else self._quantity(key, self._values[key], True, positive)

    def _quantity(self, key: str, value: Any, is_rate: bool, positive: bool) -> float:
        """In the model's time unit. Text such as "24 h" or "0.1 per year" is converted."""
        example = '"0.1 per year"' if is_rate else '"24 h"'
        least, own = 1e-100 if positive else 0, self.reading.time_unit
        if not isinstance(value, str):
            if own is None:
                self.reject(
                    key, "has no unit.", f'Put time_unit = "hours" or "years" at the top, or write it as {example}.'
                )
            return self._checked(key, value, least, math.inf)
        parts = _QUANTITY.fullmatch(value)
        try:
            number, unit = (float(parts["number"]), unit_named(parts["unit"])) if parts else (0, None)
        except ValueError:
            unit = None
        if not parts or not unit:
            self.reject(key, f"cannot be {value!r}.", f"Write it as {example}, in {', '.join(HOURS_IN)}.")
        elif bool(parts["per"]) != is_rate:
            self.reject(key, f"is a {'rate' if is_rate else 'time'}, and {value!r} is not.", f"Write it as {example}.")
        else:
            factor = HOURS_IN[unit] / HOURS_IN[own or "hours"]
            return self._checked(key, number, least, math.inf) * factor ** (-1 if is_rate else 1)
        return 1

    def flag(self, key: str) -> bool:
        if not isinstance(value := self.raw(key, False), bool):
            self.reject(key, f"cannot be {value!r}.", "Write true or false.")
        return value is True

    def text(self, key: str, default: str | None = None) -> str:
        if not self._is_missing(key, default) and not isinstance(self._values[key], str):
            self.reject(key, f"cannot be {self._values[key]!r}.", "Write text, in quotes.")
        return str(self._values.get(key, default or ""))

    def names(self, key: str) -> list[str]:
        values = self.raw(key)
        values = [values] if isinstance(values, str) else values
        if not (isinstance(values, list) and values and all(isinstance(value, str) for value in values)):
            self.reject(key, "is not a list of names.", 'Write it as ["a", "b"].')
            return []
        return values

    def table(self, key: str) -> "Section":
        if not isinstance(values := self.raw(key, {}), Mapping):
            self.reject(key, "is not a table.", f"Write [{'.'.join((*self.path, key))}] with keys below it.")
            values = {}
        return Section(values, self.reading, (*self.path, key))

    def keys(self) -> list[str]:
        return list(self._values)

    def tables(self, key: str) -> Iterator[tuple[str, "Section"]]:
        """The named tables under a key."""
        outer = self.table(key)
        return ((name, outer.table(name)) for name in outer.keys())  # noqa: SIM118

    def one_of(self, *keys: str) -> str | None:
        present = [key for key in keys if key in self]
        if len(present) != 1:
            complaint = f"has both {present[0]} and {present[1]}." if present else f"has none of {', '.join(keys)}."
            self.reject(None, complaint, "Give one of them.")
        return present[0] if present else None

    def lifetime(self) -> Lifetime | None:
        given = {key: self.duration(key, positive=True) for key in ("mean", "sd", "scale") if key in self}
        given |= {key: self.number(key, least=1e-100) for key in ("shape", "a", "b") if key in self}
        given |= {"rate": self.rate("rate", positive=True)} if "rate" in self else {}
        if "b" in given and self.reading.time_unit is None:
            self.reject("b", "depends on the unit of time.", 'Put time_unit = "hours" or "years" at the top.')
        try:
            return Lifetime(self.text("distribution").lower(), **given)
        except InputError as error:
            self.reject("distribution", f"will not do. {error.problems[0].message}", error.problems[0].remedy)
            return None
