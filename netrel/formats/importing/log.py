"""What an importer has to say about a file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from netrel.problems import Harm, Notice, Problem, some_of

_NAMES_SHOWN = 3


@dataclass
class Log:
    """Gathers problems, and one notice for all the objects that share a remark. `{}` stands for their names."""

    problems: dict[Problem, None] = field(default_factory=dict)
    _remarks: dict[tuple[Literal["warning", "note"], str, Harm], dict[str, None]] = field(default_factory=dict)

    def note(self, text: str, name: str = "", harm: Harm = Harm.USUAL) -> None:
        self._remarks.setdefault(("note", text, harm), {})[name] = None

    def warn(self, text: str, name: str = "", harm: Harm = Harm.USUAL) -> None:
        self._remarks.setdefault(("warning", text, harm), {})[name] = None

    def note_each(self, text: str, names: Iterable[str], harm: Harm = Harm.USUAL) -> None:
        """Says nothing if there are no names."""
        for name in names:
            self.note(text, name, harm)

    def warn_each(self, text: str, names: Iterable[str], harm: Harm = Harm.USUAL) -> None:
        for name in names:
            self.warn(text, name, harm)

    def notices(self) -> list[Notice]:
        return [
            Notice(level, text.replace("{}", some_of(list(names), _NAMES_SHOWN)), harm)
            for (level, text, harm), names in self._remarks.items()
        ]
