"""Translates a finished English text, by matching all of it against templates.

Each table in the TOML files is a kind of phrase, from English templates to their translations, and `[text]` is the kind
that a whole text must be. A field such as `{count}` or `{count2}` stands for a phrase of the kind `count`, and one such
as `{n}` for what fits `PATTERNS`. Where two templates fit, the first wins. None may begin with a field of its own kind.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from string import Formatter, digits
from typing import NamedTuple

_NUMBER = r"-?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[+-]\d+)?"
# It ends at the first quote that ends a word: 't Zand fits, and no English between two ids can pass for one id.
_QUOTED = r"(?>'.*?'(?![^ .,:;?)]))"
PATTERNS = {
    "n": _NUMBER,  # the only one that is rewritten
    "typed": _NUMBER,  # as it stands in a file or a command
    "id": _QUOTED,
    "quoted": rf"{_QUOTED}(?:, {_QUOTED})*",
    "key": r"\w+(?:\.\w+){2}[ /-][\w /-]*\.[a-z]\w*|\w+(?:\.\w+)*",  # a column or setting, as data.types.my type.like
    "file": r"(?:(?!: ).)+",
    "bracketed": r"\((?:[^()]|\([^()]*\))*+\)",
    "name": r"(?:(?![.,:;] ).){1,200}",  # users' text without quotes, which may also end sooner
}

_Readings = dict[int, str]  # the translation, by where the phrase ends


class _Template(NamedTuple):
    parts: tuple[tuple[str, str], ...]  # fixed words and the field after them, which is blank at the end
    translation: str


class Reteller:
    def __init__(self, sources: Iterable[str], with_marks: Callable[[str], str]) -> None:
        """`sources` are TOML texts, and `with_marks` rewrites an English number."""
        self._with_marks = with_marks
        self._templates: dict[str, list[_Template]] = defaultdict(list)
        self._retold: dict[str, str] = {}
        for source in sources:
            for kind, table in tomllib.loads(source).items():
                self._templates[kind] += [_Template(_parts(english), told) for english, told in table.items()]

    def retell(self, english: str) -> str:
        """Unchanged, unless all of it fits."""
        if english not in self._retold:
            readings = _Matcher(english, self._templates, self._with_marks).readings("text", 0)
            self._retold[english] = readings.get(len(english), english)
        return self._retold[english]


def _parts(template: str) -> tuple[tuple[str, str], ...]:
    return tuple((words, field or "") for words, field, _, _ in Formatter().parse(template)) or (("", ""),)


class _Matcher:
    """For one text. Each kind is tried once at each place, so no text makes it slow."""

    def __init__(self, text: str, templates: Mapping[str, list[_Template]], with_marks: Callable[[str], str]) -> None:
        self._text, self._templates, self._with_marks = text, templates, with_marks
        self._known: dict[tuple[str, int], _Readings] = {}

    def readings(self, kind: str, start: int) -> _Readings:
        if (kind, start) not in self._known:
            self._known[kind, start] = (self._of_pattern if kind in PATTERNS else self._of_templates)(kind, start)
        return self._known[kind, start]

    def _of_pattern(self, kind: str, start: int) -> _Readings:
        if not (found := re.compile(PATTERNS[kind], re.DOTALL).match(self._text, start)):
            return {}
        if kind == "name":
            return {end: self._text[start:end] for end in range(start + 1, found.end() + 1)}
        return {found.end(): self._with_marks(found[0]) if kind == "n" else found[0]}

    def _of_templates(self, kind: str, start: int) -> _Readings:
        readings: _Readings = {}
        for template in self._templates[kind]:
            if self._text.startswith(template.parts[0][0], start):
                for end, fields in self._fits(template, start).items():
                    readings.setdefault(end, template.translation.format_map(fields))
        return readings

    def _fits(self, template: _Template, start: int) -> dict[int, dict[str, str]]:
        """The translated fields, by where the template ends."""
        fits: dict[int, dict[str, str]] = {start: {}}
        for words, field in template.parts:
            fits = {at + len(words): fields for at, fields in fits.items() if self._text.startswith(words, at)}
            if field:
                before, fits = fits, {}
                for at, fields in before.items():
                    for end, told in self.readings(field.rstrip(digits), at).items():
                        fits.setdefault(end, fields | {field: told})
            if not fits:
                break
        return fits
