"""Keep the options that are not saved, so that they outlast a crash. Each run has a file of its own."""

import json
import os
import secrets
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Self

from netrel.formats.safe_write import os_errors_as_problems
from netrel.problems import InputError, Notice, Problem
from netrel.version import FORMAT
from netrel.workbench.disk.locks import locked

SUBFOLDER = "unsaved"
_LOCK, _DRAFT = ".lock", ".draft"
_TRIES, _SECONDS_BETWEEN_TRIES = 10, 0.03
_RUNNING = (
    "Another workbench is open on this network. Each keeps its own options, and those of the other show here "
    "when you start again after it has stopped."
)


@dataclass(frozen=True)
class _Earlier:
    path: Path
    document: dict[str, Any]
    kept_at_ns: int
    lock: BinaryIO | None  # held, so that a workbench that starts later does not recover it too


class Keeper:
    """`recovered` has the documents of the runs on this network that have ended, newest first."""

    def __init__(self, folder: Path, network_path: Path) -> None:
        self.recovered: list[dict[str, Any]] = []
        self.notices: list[Notice] = []
        folder, network = folder.expanduser().resolve(), network_path.expanduser().resolve()
        self._folder = folder / SUBFOLDER
        self._path = self._folder / f"{secrets.token_hex(8)}.json"
        # Either will do: the first when the folder has moved, and the second when both have.
        self._network = {"path": network.as_posix(), "from_folder": _relative(network, folder)}
        self._earlier: list[_Earlier] = []
        self._lock: BinaryIO | None = None
        self._one_at_a_time = threading.Lock()

    def __enter__(self) -> Self:
        with suppress(OSError):  # the first `keep` says what is wrong with the folder
            for path in sorted(self._folder.glob("*.json")) if self._is_inside() else ():
                self._recover(path)
        self._earlier.sort(key=lambda earlier: -earlier.kept_at_ns)
        self.recovered = [earlier.document for earlier in self._earlier]
        return self

    def __exit__(self, *_: object) -> None:
        with self._one_at_a_time:
            for lock in (self._lock, *(earlier.lock for earlier in self._earlier)):
                _release(lock)
            if self._lock and not self._path.exists():
                _remove(self._path, None)
            self._lock, self._earlier = None, []

    def keep(self, document: dict[str, Any]) -> None:
        """It takes the place of the recovered documents, so it must hold all of them that is still wanted."""
        kept = {"format": FORMAT, "network": self._network, "kept_at_ns": time.time_ns(), "document": document}
        data = json.dumps(kept).encode()
        with self._one_at_a_time, os_errors_as_problems(self._folder):
            if not self._is_inside():
                problem = Problem("This is a link to another place.", "Remove or rename it.", str(self._folder))
                raise InputError([problem])
            if not self._path.with_suffix(_LOCK).exists():  # the first time, or after the folder was cleared
                _release(self._lock)
                self._folder.mkdir(parents=True, exist_ok=True)
                self._lock = locked(self._path.with_suffix(_LOCK), is_new=True)
            _write_durably(data, self._path)
            while self._earlier:
                earlier = self._earlier.pop()
                _remove(earlier.path, earlier.lock)

    def leave(self, document: dict[str, Any]) -> None:
        """Keep the file of one of `recovered` as it is. Call it before the first `keep`."""
        with self._one_at_a_time:
            for earlier in [earlier for earlier in self._earlier if earlier.document == document]:
                self._earlier.remove(earlier)
                _release(earlier.lock)
                self._note_left(earlier.path, "cannot be understood")
            self.recovered = [other for other in self.recovered if other != document]

    def _is_inside(self) -> bool:
        return Path(os.path.realpath(self._folder)) == self._folder

    def _recover(self, path: Path) -> None:
        try:
            lock = locked(path.with_suffix(_LOCK))
            is_running = lock is None
        except OSError:  # a copy without its lock, or a folder that may only be read
            lock, is_running = None, False
        kept = self._read(path)
        if kept and not is_running:
            self._earlier.append(_Earlier(path, kept["document"], kept["kept_at_ns"], lock))
            return
        _release(lock)
        if kept and Notice("note", _RUNNING) not in self.notices:
            self.notices.append(Notice("note", _RUNNING))

    def _read(self, path: Path) -> dict[str, Any] | None:
        """What the file holds, if that is sound and of this network."""
        try:
            kept = json.loads(path.read_bytes())
        except FileNotFoundError:  # another workbench has just taken it over
            return None
        except (OSError, ValueError, RecursionError):
            kept = None
        match kept:
            case {"format": int(version)} if version > FORMAT:
                self._note_left(path, "are of a later version of netrel")
            case {"document": {"format": int(version)}} if version > FORMAT:
                self._note_left(path, "are of a later version of netrel")
            case {"network": {"path": str(place), "from_folder": str(way)}, "kept_at_ns": int(), "document": dict()}:
                if place == self._network["path"] or way == self._network["from_folder"]:
                    return kept
                if Path(place).stem == Path(self._network["path"]).stem:
                    self._note_left(path, f"are of the network at {place}")
            case _:
                self._note_left(path, "are damaged")
        return None

    def _note_left(self, path: Path, why: str) -> None:
        self.notices.append(Notice("warning", f"The unsaved options in {path} {why}. The file is left as it is."))


def _relative(network: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(network, folder)).as_posix()
    except ValueError:  # on another drive
        return network.as_posix()


def _write_durably(data: bytes, path: Path) -> None:
    draft = path.with_suffix(_DRAFT)
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    if sys.platform != "win32":
        with suppress(OSError):  # not every drive can
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def _replace(draft: Path, path: Path) -> None:
    """On Windows a virus scanner or OneDrive holds a file for a moment after it is written."""
    for _ in range(_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_SECONDS_BETWEEN_TRIES)
    draft.replace(path)


def _release(lock: BinaryIO | None) -> None:
    if lock:
        lock.close()


def _remove(path: Path, lock: BinaryIO | None) -> None:
    """The lock goes last, and Windows removes no file that is open."""
    with suppress(OSError):
        path.unlink()
    _release(lock)
    for suffix in (_DRAFT, _LOCK):
        with suppress(OSError):
            path.with_suffix(suffix).unlink()
