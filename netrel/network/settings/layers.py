"""Lay settings from several places over each other, and say where a wrong one came from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import time, timedelta
from itertools import takewhile
from typing import Any, get_args, get_origin

import numpy as np
from pydantic import ValidationError

from netrel.network.failure_data.catalogue import ComponentType, component_types
from netrel.network.settings.sections import Data, OwnType, Settings
from netrel.network.validation.findings import Findings
from netrel.problems import Problem, unknown_format
from netrel.spelling import did_you_mean, folded, nearest
from netrel.version import FORMAT

Key = tuple[str, ...]

_LISTS = {
    "levels": "[{share = 0.1, load = 1}, {share = 0.9, load = 0.5}]",
    "curve": "[{minutes = 0, per_kw = 0.5}, {minutes = 480, per_kw = 60}]",
    "payments": "[{after_min = 240, per_customer = 35}]",
}


@dataclass(frozen=True)
class SettingsLayer:
    origin: str  # a file name, or `--set`
    values: Mapping[str, Any]
    text: str = ""  # the TOML, to find line numbers in
    incomplete: bool = False  # part of it could not be read, and that has been reported
    row: int | None = None  # in a sheet
    row_of_type: Mapping[str, int] = field(default_factory=dict)  # in a table of types
    may_be_a_mere_list: bool = False  # a sheet of types that the first release of format 1 left unread

    def has(self, key: Key) -> bool:
        values: Any = self.values
        for part in key:
            if not isinstance(values, Mapping) or part not in values:
                return False
            values = values[part]
        return True

    @property
    def type_names(self) -> set[str]:
        """Folded."""
        types = self.values["data"]["types"] if self.has(("data", "types")) else None
        return {folded(str(name)) for name in types} if isinstance(types, Mapping) else set()

    def line_of(self, key: Key) -> int | None:
        if len(key) > 2 and key[2] in self.row_of_type:
            return self.row_of_type[key[2]]
        pattern = re.compile(rf"""\s*(\[([^=#]*\.)?|[\w.]*\.)?["']?{re.escape(key[-1])}["']?\s*[=\]]""")
        lines = [number for number, line in enumerate(self.text.split("\n"), start=1) if pattern.match(line)]
        return lines[0] if len(lines) == 1 else self.row


def resolve_settings(layers: Sequence[SettingsLayer], findings: Findings) -> tuple[Settings, bool]:
    """The settings without any that are wrong, and whether all of the user's own types are among them."""
    merged: dict[str, Any] = {}
    for layer in layers:
        version = layer.values.get("format")
        if isinstance(version, int) and version > FORMAT:
            # Whatever else looks wrong may be right in that format.
            raise unknown_format(version, layer.origin, layer.line_of(("format",)))
        _lay_over(merged, layer.values)

    def report(key: Key, message: str, remedy: str) -> None:
        layer = next((layer for layer in reversed(layers) if layer.has(key)), layers[-1])
        findings.problems.append(Problem(message, remedy, layer.origin, layer.line_of(key)))

    types_known = not any(layer.incomplete for layer in layers)
    try:
        settings = Settings.model_validate(merged)
    except ValidationError as invalid:
        for error in invalid.errors():
            # A list stands or falls as a whole.
            key = tuple(map(str, takewhile(lambda part: not isinstance(part, int), error["loc"])))
            report(key, *(_describe(key, error) if len(key) == len(error["loc"]) else _describe_item(key, error)))
            if key[0] == "data" and key[1:] not in (("environment",), ("default_switch",)):
                types_known = False
            _remove(merged, key)
        settings = Settings.model_validate(merged)

    built_in = component_types(Data()) if settings.data.types else {}
    for name, own in settings.data.types.items():
        for setting, message, remedy in _clashes_with_built_in(name, own, built_in):
            report(("data", "types", name, setting), message, remedy)
    return settings, types_known


def _clashes_with_built_in(
    name: str, own: OwnType, built_in: Mapping[str, ComponentType]
) -> Iterator[tuple[str, str, str]]:
    """The key, the message and the remedy of each."""
    if own.like is not None and name in built_in:
        yield "like", f"'{name}' is a built-in type, so it cannot be like another.", "Give your type another name."
    elif own.like is not None and own.like not in built_in:
        remedy = f"{did_you_mean(nearest(own.like, built_in))}Name a built-in type, such as mv_cable_polymer."
        yield "like", f"Type '{name}' is like '{own.like}', which is no built-in type.", remedy
    elif (base := own.like or name) in built_in:
        right, wrong = "failure_rate_km", "failure_rate"
        if built_in[base].failure_rate_km is None:
            right, wrong = wrong, right
        if getattr(own, wrong) is not None and getattr(own, right) is None:
            message = f"The built-in type '{base}' has a {right}, which your {wrong} would not replace."
            yield wrong, message, f"Set {right}, or {'leave out like' if own.like else 'give your type another name'}."


def merged_values(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Nested values, of which the later win key by key."""
    merged: dict[str, Any] = {}
    for values in layers:
        _lay_over(merged, values)
    return merged


def _lay_over(base: dict[str, Any], changes: Mapping[str, Any], under: Key = ()) -> None:
    for key, value in changes.items():
        key = str(key)
        if value is None and (key in base or key in _keys_under(under)):  # back to the default
            base.pop(key, None)
        elif isinstance(value, Mapping):
            if not isinstance(base.get(key), dict):
                base[key] = {}
            _lay_over(base[key], value, (*under, key))
        else:
            base[key] = value.item() if isinstance(value, np.generic) else value


def _remove(values: dict[str, Any], key: Key) -> None:
    for part in key[:-1]:
        values = values[part]
    values.pop(key[-1], None)


def _keys_under(key: Key) -> list[str]:
    model: Any = Settings
    for part in key:
        if get_origin(model) in (dict, list):
            model = get_args(model)[-1]
        elif part in getattr(model, "model_fields", ()):
            model = model.model_fields[part].annotation
        else:
            return []
    return [*getattr(model, "model_fields", ()), *(["catalogue"] if model is Data else [])]


def _describe_unknown(key: Key) -> tuple[str, str]:
    if key == ("data", "catalogue"):
        return "data.catalogue names a file, which only netrel.read opens.", "Give the rows as data.types instead."
    message, beside = f"There is no setting '{'.'.join(key)}'.", _keys_under(key[:-1])
    for section in Settings.model_fields:
        if key[-1] in _keys_under((section,)):
            return message, f"It belongs directly under [{section}], as {section}.{key[-1]}."
    if key[-1] == "format":
        return message, "Put it at the top, above the first table."
    if match := nearest(key[-1], beside):
        return message, did_you_mean(".".join((*key[:-1], match))).strip()
    anywhere = {name: f"{section}.{name}" for section in Settings.model_fields for name in _keys_under((section,))}
    if match := nearest(key[-1], anywhere, cutoff=0.75):
        return message, did_you_mean(anywhere[match]).strip()
    return message, f"Choose from {', '.join(beside)}." if beside else "Remove it."


def _describe_item(key: Key, error: Mapping[str, Any]) -> tuple[str, str]:
    """For a mistake inside the list that `key` names."""
    index, *inside = error["loc"][len(key) :]
    item, known = f"item {index + 1} of {'.'.join(key)}", _keys_under((*key, str(index)))
    name = inside[-1] if inside and isinstance(inside[-1], str) else ""
    if error["type"] == "extra_forbidden":
        remedy = f"{did_you_mean(nearest(name, known))}Choose from {', '.join(known)}."
        return f"There is no key '{name}' for {item}.", remedy
    if error["type"] == "missing" and name:
        return f"There is no {name} in {item}.", f"Add it, as in {{{name} = 0.5, ...}}."
    if error["type"] == "model_type":
        return f"In {item}, {error['input']!r} will not do.", f"Write {{{', '.join(f'{one} = ...' for one in known)}}}."
    return _describe((f"In {item}, {name or 'a value'}",), error)


def _describe(key: Key, error: Mapping[str, Any]) -> tuple[str, str]:
    kind, value, limits = error["type"], error["input"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return _describe_unknown(key)
    name = ".".join(key)
    if kind == "literal_error":
        choices = re.findall(r"'(\w+)'", limits["expected"])
        remedy = f"{did_you_mean(nearest(str(value), choices))}Choose from {', '.join(choices)}."
    elif kind == "value_error":
        return f"{name} will not do as it is.", str(limits["error"])
    elif kind == "list_type" and key[-1] in _LISTS:
        remedy = f"Write it as one list, with decimal points and commas between the items, as in {_LISTS[key[-1]]}."
    elif isinstance(value, time | timedelta):
        return f"{name} cannot be a time such as {value}.", "Format the cell as a number, and write the minutes."
    elif kind == "less_than_equal" and key[-1] == "spread":
        remedy = f"Write at most {limits['le']:g}: 50% is 0.5."
    elif kind in ("model_type", "dict_type"):
        remedy = f"Make it a table, [{name}], with settings under it."
    else:
        remedy = {
            "greater_than_equal": f"Write {limits.get('ge', 0):g} or more.",
            "greater_than": f"Write more than {limits.get('gt', 0):g}.",
            "less_than_equal": f"Write at most {limits.get('le', 0):g}.",
            "less_than": f"Write less than {limits.get('lt', 0):g}: 4% is 0.04.",
            "string_type": "Write text, in quotes.",
            "bool_type": "Write true or false, without quotes.",
            "int_type": "Write a whole number, without quotes.",
        }.get(kind, "Write a finite number such as 30 or 0.5, without quotes or a unit.")
    return f"{name} cannot be {str(value).lower() if isinstance(value, bool) else repr(value)}.", remedy
