"""Texts are written in English in the code, and looked up in the TOML files of another language's folder."""

import math
import tomllib
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files

from netrel.problems import InputError, Problem
from netrel.views.language.retelling import Reteller

_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Language:
    code: str
    decimal_mark: str
    thousands_mark: str

    @cached_property
    def phrases(self) -> dict[str, str]:
        """By their English text."""
        return {
            english: phrase
            for source in _toml_texts(self.code)
            for english, phrase in tomllib.loads(source).get("phrases", {}).items()
        }

    @cached_property
    def _reteller(self) -> Reteller | None:
        sources = _toml_texts(self.code, "retold")
        return Reteller(sources, self._with_marks) if sources else None

    def say(self, english: str, /, **values: object) -> str:
        """Users' text goes in `values`, so that it is never translated and its braces mean nothing."""
        phrase = self.phrases.get(english, english)
        return phrase.format(**values) if values else phrase

    def count(self, count: float, singular: str, plural: str, /, **values: object) -> str:
        """Both texts have `{count}` in them."""
        return self.say(singular if count == 1 else plural, count=self.number(count, 0), **values)

    def retell(self, english: str) -> str:
        """A finished text from outside the views, such as a notice. What has no translation stays English."""
        return self._reteller.retell(english) if self._reteller else english

    def number(self, value: float | None, decimals: int) -> str:
        """Only zero shows as zero, and `-` stands for undefined."""
        if value is None or math.isnan(value):
            return "-"
        if value and not round(value, decimals):
            return self.rounded(value, 1)
        return self._with_marks(f"{value + 0.0:,.{decimals}f}")

    def rounded(self, value: float | None, digits: int = 3) -> str:
        """To so many significant digits: 0.317, 22.1 and 14,400."""
        if not value or not math.isfinite(value):
            return self.number(value, 0)
        short = f"{value:.{digits - 1}e}"
        decimals = digits - 1 - int(short.partition("e")[2])
        return self._with_marks(short if decimals > _MOST_DECIMALS else f"{float(short):,.{max(decimals, 0)}f}")

    def exact(self, value: float) -> str:
        """A figure that was typed, such as the edge of a band, without zeros at its end."""
        return self._with_marks(f"{value:,.9g}" if abs(value) < 1e9 else f"{value:,.0f}")

    def signed(self, value: float | None, decimals: int) -> str:
        return "0" if value == 0 else ("+" if value is not None and value > 0 else "") + self.number(value, decimals)

    def percent(self, share: float | None, decimals: int = 0) -> str:
        return "-" if share is None or math.isnan(share) else f"{self.number(100 * share, decimals)}%"

    def _with_marks(self, english: str) -> str:
        return english.translate({ord("."): self.decimal_mark, ord(","): self.thousands_mark})


def _toml_texts(*path: str) -> list[str]:
    folder = files("netrel.views.language").joinpath(*path)
    sources = sorted(folder.iterdir(), key=lambda source: source.name) if folder.is_dir() else []
    return [source.read_text("utf-8") for source in sources if source.name.endswith(".toml")]


ENGLISH, DUTCH = Language("en", ".", ","), Language("nl", ",", ".")
LANGUAGES = {language.code: language for language in (ENGLISH, DUTCH)}


def language_named(code: str) -> Language:
    if code.lower() not in LANGUAGES:
        remedy = f"Choose from {', '.join(LANGUAGES)}."
        raise InputError([Problem(f"There is no language '{code}'.", remedy, "--language")])
    return LANGUAGES[code.lower()]
