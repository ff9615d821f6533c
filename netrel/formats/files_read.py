"""Tell whoever is listening which files are read. Only reading shows them all, as one file may name another."""

import hashlib
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

Listener = Callable[[Path, bytes], None]  # gets the SHA-256 of what was read

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report_reading_to(listener: Listener | None) -> None:
    """From now on, in this thread."""
    _listener.set(listener)


def note_read(path: Path, data: bytes) -> None:
    if listener := _listener.get():
        listener(path, hashlib.sha256(data).digest())


def note_streamed(path: Path) -> None:
    """For a file that is never in memory as a whole."""
    if listener := _listener.get():
        with path.open("rb") as file:
            listener(path, hashlib.file_digest(file, "sha256").digest())
