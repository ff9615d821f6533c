"""Results go to standard output; everything else goes to standard error."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, TextIO

from netrel.formats.json_text import json_text
from netrel.problems import Harm, Notice, Problem, most_harmful_first
from netrel.views.problems import problems_text
from netrel.views.text import printable

_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # Windows reports a closed pipe as EINVAL


class OutputLost(Exception):
    """Standard output takes no more: its reader has left, or its disk is full."""


def escape_what_cannot_be_encoded() -> None:
    """A cp1252 console has no letter for many a station's name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        _discard(sys.stdout)
        if error.errno not in _READER_LEFT:
            tell(f"error: Cannot write to standard output ({error.strerror}).")
        raise OutputLost from error


def show_json(document: object) -> None:
    show(json_text(document))


def deliver(
    results: Any,
    text: Callable[[Any], str],
    out: Path | None,
    as_json: bool,
    inputs: Iterable[Path],
    pictures: Callable[[Path], Iterable[Notice]] | None = None,
    made_from: Sequence[str] = (),
) -> None:
    """How every study ends: its notices, its files if asked for, and its summary as text or JSON."""
    tell_notices(results.notices)
    if out is not None:
        from netrel.views.workbook.writing import write_study

        write_study(results, out, list(inputs), made_from)
        tell_notices(pictures(out.expanduser()) if pictures else ())
        tell(f"Wrote the results to {out}")
    show(json_text(results.summary) if as_json else text(results))


def tell_written(path: Path, notices: Sequence[Notice], as_json: bool) -> None:
    tell_notices(notices)
    show(json_text({"path": str(path), "notices": list(map(str, notices))}) if as_json else printable(f"Wrote {path}"))


def tell(line: str) -> None:
    _write_to_stderr(printable(line))


def tell_notices(notices: Iterable[Notice], *, routine_too: bool = False) -> None:
    notices = most_harmful_first(notices)
    shown = [notice for notice in notices if routine_too or notice.harm > Harm.ROUTINE]
    for notice in shown:
        tell(str(notice))
    if (routine := len(notices) - len(shown)) > 1:  # to count a single one would be as much in the way as to show it
        tell(f"note: {routine} routine notes are left out here. 'netrel check' and --json list them.")


def show_problems(problems: Sequence[Problem], *, as_json: bool) -> None:
    _write_to_stderr(problems_text(problems))
    if as_json:
        show_json({"problems": [asdict(problem) for problem in problems]})


def _write_to_stderr(text: str) -> None:
    try:
        print(text, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Otherwise Python complains when it flushes the dead stream on exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
