"""Notice that the files of the network differ from those that were read."""

import hashlib
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path

from netrel.formats.csv.folder import network_files
from netrel.formats.files_read import report_reading_to
from netrel.formats.scenarios.read import own_scenario_files
from netrel.problems import InputError

# Some drives tell the time of a change no finer than this, so a file this fresh may change again unseen.
_COARSEST_CLOCK_NS = 2 * 10**9
# Excel saves by renaming the old file away, and then the new one in.
_SECONDS_TO_REAPPEAR = 0.25

_Stamp = tuple[int, ...]


@dataclass(eq=False)
class Snapshot:
    found: dict[Path, bytes | None]  # the digest of each file, or None if it is not there
    read: dict[Path, bytes | None] = field(default_factory=dict)

    def note(self, path: Path, digest: bytes) -> None:
        self.read.setdefault(path.absolute(), digest)


class Watcher:
    """Call `mark`, read and `accept` in one thread: the files that are read between them are watched too."""

    def __init__(self, inputs: list[Path], ignored: Path) -> None:
        self._inputs = [path.expanduser().absolute() for path in inputs]
        self._ignored = ignored.expanduser().absolute()
        self._accepted: Snapshot | None = None
        self._known: dict[Path, tuple[_Stamp | None, bytes]] = {}
        self._missing: set[Path] = set()
        self._one_at_a_time = threading.Lock()

    def mark(self) -> Snapshot:
        with self._one_at_a_time:
            snapshot = Snapshot({path: self._digest(path) for path in self._files()})
        report_reading_to(snapshot.note)
        return snapshot

    def accept(self, snapshot: Snapshot) -> None:
        report_reading_to(None)
        self._accepted = snapshot

    def changed(self) -> list[str]:
        """The names of the files that differ, are new or are gone."""
        if (accepted := self._accepted) is None:
            return []
        with self._one_at_a_time:
            differing = self._differing(accepted)
            if {path for path, digest in differing.items() if digest is None} - self._missing:
                time.sleep(_SECONDS_TO_REAPPEAR)
                differing = self._differing(accepted)
            self._missing = {path for path, digest in differing.items() if digest is None}
        return sorted({path.name for path in differing})

    def _differing(self, accepted: Snapshot) -> dict[Path, bytes | None]:
        before = accepted.found | accepted.read
        # Such as the folder's own sheet of scenarios, when others were given.
        unread = accepted.found.keys() - accepted.read.keys() - set(self._inputs) if accepted.read else set()
        now = {path: self._digest(path) for path in {*before, *self._files()} - unread}
        return {path: digest for path, digest in now.items() if digest != before.get(path)}

    def _files(self) -> list[Path]:
        files = []
        for path in self._inputs:
            try:
                files += [*network_files(path), *own_scenario_files(path)] if path.is_dir() else [path]
            except (InputError, OSError):  # its files then count as gone
                continue
        return [path for path in files if path != self._ignored]

    def _digest(self, path: Path) -> bytes | None:
        known_stamp, known = self._known.get(path, (None, None))
        try:
            if not path.is_file():
                return None
            status = path.stat()
            stamp = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
            if stamp == known_stamp:
                return known
            is_settled = abs(time.time_ns() - status.st_mtime_ns) > _COARSEST_CLOCK_NS
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").digest()
        except FileNotFoundError:
            return None
        except OSError:  # another program holds it while it saves
            return known
        self._known[path] = (stamp if is_settled else None, digest)
        return digest
