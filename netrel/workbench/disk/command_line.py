"""The command that gives the figures of the page."""

import os
import re
import shlex
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from netrel.formats.toml.settings_file import key_of
from netrel.network.settings.sections import inline_text
from netrel.workbench.source import Source

_YEAR = ("data", "year")
_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/=-]+")


def compare_command(
    source: Source, assignments: Mapping[str, object], path: Path, last_scenario: Path | None = None
) -> str:
    """For the folder in which the workbench was started. `assignments` are settings by dotted key."""
    net, *flags = source.arguments
    file = f".{os.sep}{path}" if str(path).startswith("-") else str(path)
    words = ["netrel", "compare", net, file, *_not_overruled(flags, assignments)]
    words += [word for assignment in assignment_texts(assignments) for word in ("--set", assignment)]
    words += ["--scenario", str(last_scenario)] if last_scenario else []
    return " ".join(map(quoted_for_windows if sys.platform == "win32" else shlex.quote, words))


def assignment_texts(assignments: Mapping[str, object]) -> list[str]:
    """As `--set` takes them."""
    return [f"{key}={_value_text(value)}" for key, value in assignments.items()]


def is_overruled(flag: str, value: str, assignments: Mapping[str, object]) -> bool:
    key = {"--year": _YEAR, "--set": key_of(value.partition("=")[0].strip())}.get(flag)
    return any(key == key_of(dotted) for dotted in assignments)


def quoted_for_windows(word: str) -> str:
    """For both cmd and PowerShell. A backslash counts double only before a quote."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def _not_overruled(flags: list[str], assignments: Mapping[str, object]) -> Iterator[str]:
    words = iter(flags)
    for word in words:
        if word not in ("--set", "--year"):
            yield word
        elif not is_overruled(word, value := next(words), assignments):
            yield from (word, value)


def _value_text(value: object) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else inline_text(value)
