"""Progress on standard error: a bar on a terminal, and a line now and then anywhere else."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from netrel.cli import output
from netrel.progress import reporting_to

if TYPE_CHECKING:
    from rich.progress import Progress

QUIET_SECONDS = 1.0
SECONDS_BETWEEN_LINES = 10.0


class _Display:
    """Follows the outermost piece of work, once that has taken long enough to be worth a bar."""

    def __init__(self) -> None:
        self._what: str | None = None
        self._since = 0.0
        self._bar: Progress | None = None

    def __call__(self, what: str, done: int, total: int) -> None:
        if self._what is None:
            self._what, self._since = what, time.monotonic()
        if what != self._what:
            return
        waited = time.monotonic() - self._since
        if done == total:
            self.close()
        elif sys.stderr.isatty() and waited >= QUIET_SECONDS:
            self._show_bar(what, done, total)
        elif waited >= SECONDS_BETWEEN_LINES:
            output.tell(f"{what}: {done:,} of {total:,}")
            self._since = time.monotonic()

    def _show_bar(self, what: str, done: int, total: int) -> None:
        if self._bar is None:
            from rich.console import Console
            from rich.progress import Progress

            self._bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._bar.add_task(what, total=total)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=done)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._what = self._bar = None


@contextmanager
def progress_bars() -> Iterator[None]:
    display = _Display()
    try:
        with reporting_to(display, output.tell):
            yield
    finally:
        display.close()
