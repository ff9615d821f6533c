"""The words of a line of script."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from netrel.problems import InputError, Problem

_CLOSERS = {"(": ")", "[": "]", "{": "}", '"': '"', "'": "'"}
_ENCLOSED = "|".join(rf"\{opener}[^\{closer}]*\{closer}?" for opener, closer in _CLOSERS.items())
_PLAIN = r"(?:[^\s,=!/]|/(?!/))+"
_WORD = re.compile(
    rf"(?P<comment>!|//)|(?:(?P<name>(?![(\[{{\"']){_PLAIN})\s*=\s*)?(?P<value>{_ENCLOSED}|{_PLAIN}|(?<=[=\s])(?=,|!|//|$))"
)


class Word(NamedTuple):
    name: str  # in lower case, and blank where the value goes by its position
    value: str
    opener: str = ""  # the bracket or quote around it

    def as_typed(self) -> str:
        return f"{self.opener}{self.value}{_CLOSERS.get(self.opener, '')}"


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, message: str, remedy: str) -> InputError:
        is_script = self.file.lower().endswith(".dss")
        return InputError([Problem(message, remedy, *(self if is_script else (str(self), None)))])


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """With their numbers, and without those of a block comment, which starts a line and ends with one."""
    # Ctrl-Z ends a file of DOS, and is left in the middle of two that were joined.
    in_comment = False
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text.replace("\x1a", " ")), start=1):
        in_comment = in_comment or line.lstrip().startswith("/*")
        if not in_comment:
            yield number, line
        in_comment = in_comment and "*/" not in line


def words_of(line: str) -> list[Word]:
    words = []
    for match in _WORD.finditer(re.sub(r"^\s*~", "~ ", line)):
        if match["comment"]:
            break
        name, value = (match["name"] or "").lower(), match["value"]
        if value[:1] in _CLOSERS:
            words.append(Word(name, value[1:].removesuffix(_CLOSERS[value[0]]), value[0]))
        elif name or value:
            words.append(Word(name, value))
    return words


def spelt_out(word: str, names: Iterable[str]) -> str | None:
    """OpenDSS takes any start of a name for the first that has it."""
    names = list(names)
    return word if word in names else next((name for name in names if word and name.startswith(word)), None)


def is_yes(value: str) -> bool:
    return value.strip().lower().startswith(("y", "t"))


def numbers_in(text: str) -> list[float]:
    return [float(part) for part in re.findall(r"[^\s,|\[\]()]+", text)]
