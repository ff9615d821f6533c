"""Tell whoever is listening which files are read. Only reading shows them all, as one file may name another."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

Listener = Callable[[Path, bytes], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report_reading_to(listener: Listener | None) -> None:
    """From now on, in this thread."""
    _listener.set(listener)


def note_read(path: Path, data: bytes) -> None:
    if listener := _listener.get():
        listener(path, data)
