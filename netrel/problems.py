"""What netrel tells the user about their input: problems that stop the work, and notices that do not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

from netrel.version import FORMAT

_TEXT_FILES = (".toml", ".xml", ".rdf", ".dss")


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input, where it is, and how to mend it.

    Attributes
    ----------
    message : str
        What is wrong.
    remedy : str
        What to do about it.
    file : str or None
        The file, table or option that holds the mistake.
    row : int or None
        As Excel numbers it: the header of a plain table is row 1. In a TOML or XML file, the line.
    column : str or None
        The column, or in a TOML or XML file the key.

    Examples
    --------
    >>> import netrel
    >>> print(netrel.Problem("This is no number.", "Write one.", "loads.csv", 3, "p_kw"))
    loads.csv, row 3, column p_kw: This is no number. Write one.
    """

    message: str
    remedy: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        row, column = ("line", "key") if (self.file or "").lower().endswith(_TEXT_FILES) else ("row", "column")
        parts = [self.file, self.row and f"{row} {self.row}", self.column and f"{column} {self.column}"]
        place = ", ".join(part for part in parts if part)
        return f"{place + ': ' if place else ''}{self.message} {self.remedy}"


class InputError(ValueError):
    """The input cannot be used.

    Parameters
    ----------
    problems : iterable of Problem
        Everything that was found.

    Attributes
    ----------
    problems : tuple of Problem
        The same. As text, the error has a line for each.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> try:
    ...     netrel.simulate(network, years=0, seed=-1)
    ... except netrel.InputError as error:
    ...     print([problem.file for problem in error.problems])
    ['--years', '--seed']
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Harm(IntEnum):
    """How much a notice matters, among those of its level."""

    ROUTINE = 0  # true of every file of its kind, so a study leaves it to `check`
    SLIGHT = 1  # it moves the figures little, or only with the capacity check
    USUAL = 2
    LARGE = 3  # the figures may be far off
    GRAVE = 4  # they are, until it is mended


@dataclass(frozen=True)
class Notice:
    """Something to know about the input that does not stop the work.

    Attributes
    ----------
    level : {"warning", "note"}
        A warning is about what looks wrong, and a note about what was assumed, defaulted or ignored.
    text : str
        What there is to know.
    harm : int
        How much it matters among those of its level, from 0 for routine to 4 for grave. Notices are sorted by it.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> print(netrel.apply_scenario(network, netrel.Scenario("Empty")).notices[-1])
    warning: Scenario 'Empty': It changes nothing.
    """

    level: Literal["warning", "note"]
    text: str
    harm: Harm = field(default=Harm.USUAL, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.level}: {self.text}"


def most_harmful_first(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(sorted(notices, key=lambda notice: (notice.level != "warning", -notice.harm)))


def some_of(names: Sequence[str], most: int = 5) -> str:
    """Quote the first few names and count the rest: `'A1', 'A2' and 10 more`."""
    shown = ", ".join(f"'{name}'" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def count_of(count: int, singular: str, plural: str | None = None) -> str:
    """`1 node`, `1,200 nodes`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def unknown_format(version: object, file: str, line: int | None = None) -> InputError:
    message = f"This is format {version!r}, and this version of netrel reads up to format {FORMAT}."
    return InputError([Problem(message, "Upgrade netrel.", file, line)])


def refusal(message: str, remedy: str, column: str | None = None) -> InputError:
    """For a request that comes from no file."""
    return InputError([Problem(message, remedy, column=column)])
