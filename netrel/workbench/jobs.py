"""Slow work in a process of its own, so that the page stays quick and cancelling is immediate."""

import multiprocessing
import os
import pickle
import secrets
import shutil
import signal
import sys
import threading
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from netrel.problems import InputError, Problem, refusal
from netrel.progress import reporting_to

MOST_RUNNING = 2
FINISHED_KEPT = 8

State = Literal["running", "done", "failed", "cancelled"]

_WENT_WRONG = Problem(
    "Something went wrong in netrel, and this was not finished.",
    "Your options are as they were. The window in which 'netrel open' runs has the details.",
)
_DIED = Problem(
    "The work stopped before it was finished, perhaps for lack of memory.", "Close other programs, and try again."
)


class Progress(NamedTuple):
    """A `total` of 0 is a wait of unknown length."""

    what: str
    done: int
    total: int


class Job:
    """`outcome` is there once it is done, and `problems` once it has failed."""

    def __init__(self, work: bytes) -> None:
        self.id = secrets.token_hex(8)
        self.state: State = "running"
        self.progress = Progress("Starting", 0, 0)
        self.outcome: Any = None
        self.problems: tuple[Problem, ...] = ()
        self._ending = threading.Lock()
        self._is_cancelled = False
        context = multiprocessing.get_context("spawn")  # forking a process that has threads can hang
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_work_in_child, args=(far_end,), daemon=True)
        with far_end:
            _start_deaf_to_ctrl_c(self._process)
        self._follower = threading.Thread(target=self._follow, args=(work,), name="job", daemon=True)
        self._follower.start()

    def cancel(self) -> None:
        """Returns when the process and its scratch files are gone. A job that has ended stays as it is."""
        with self._ending:
            if self.state == "running":
                self._is_cancelled = True
                self._process.kill()
        self.wait()

    def wait(self, seconds: float | None = None) -> None:
        self._follower.join(seconds)

    def _follow(self, work: bytes) -> None:
        scratch: list[Path] = []
        try:
            state, content = self._last_word(work, scratch)
        except (EOFError, OSError):
            state, content = "failed", (_DIED,)
        except Exception:
            traceback.print_exc()
            state, content = "failed", (_WENT_WRONG,)
        with self._ending:
            self._process.kill()  # it has nothing left to do but to unload its libraries
            self._process.join()
            self._pipe.close()
            _remove(scratch)
            if state == "done":  # also if cancelled too late, as its file is there
                self.outcome = content
            elif self._is_cancelled:
                state = "cancelled"
            else:
                self.problems = content
            self.state = state

    def _last_word(self, work: bytes, scratch: list[Path]) -> tuple[State, Any]:
        self._pipe.send_bytes(work)
        while True:
            kind, content = self._pipe.recv()
            if kind == "progress":
                self.progress = content
            elif kind == "scratch":
                scratch.append(content)
            else:
                return kind, content


class Jobs:
    """Leaving the block cancels those that still run."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._one_at_a_time = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._one_at_a_time:
            for job in self._jobs.values():
                job.cancel()

    def start(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Job:
        """`function` must be at the top of a module, and its arguments and outcome must pickle."""
        with self._one_at_a_time:
            finished = [job for job in self._jobs.values() if job.state != "running"]
            if len(self._jobs) - len(finished) >= MOST_RUNNING:
                raise refusal("netrel is busy with other work.", "Wait for that to end, or cancel it.")
            for job in finished[:-FINISHED_KEPT]:
                del self._jobs[job.id]
            job = Job(pickle.dumps((function, args, keywords), pickle.HIGHEST_PROTOCOL))
            self._jobs[job.id] = job
            return job

    def get(self, id: str) -> Job | None:
        return self._jobs.get(id)


def remove_if_stopped(folder: Path) -> None:
    """For the work of a job, before it makes a scratch folder: a process that is killed cannot tidy up."""
    if _reporter:
        _reporter.scratch.append(folder)
        _reporter.send("scratch", folder)


def _start_deaf_to_ctrl_c(process: multiprocessing.process.BaseProcess) -> None:
    """It inherits the mask, which covers the moments before it can ignore the signal."""
    if sys.platform == "win32":
        process.start()
        return
    resource_tracker.ensure_running()  # starting that lifts the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        process.start()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _remove(folders: list[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


class _Reporter:
    """The child's end of the pipe. Of pieces of work within each other, it reports the outermost."""

    def __init__(self, pipe: Any) -> None:
        self.scratch: list[Path] = []
        self._pipe, self._one_at_a_time = pipe, threading.Lock()
        self._outermost: str | None = None
        self._rounds = Counter[str]()

    def send(self, kind: str, content: object) -> None:
        with self._one_at_a_time, suppress(ConnectionError):  # the server is gone, and this process about to be
            self._pipe.send((kind, content))

    def progress(self, what: str, done: int, total: int) -> None:
        if self._outermost not in (None, what) or not total:
            return
        self._rounds[what] += done == 0  # a search counts from 0 many times, and a bar that falls back must say why
        self._outermost = None if done == total else what
        label = f"{what}, round {self._rounds[what]}" if self._rounds[what] > 1 else what
        self.send("progress", Progress(label, done, total))

    def announce(self, text: str) -> None:
        self.send("progress", Progress(text, 0, 0))


_reporter: _Reporter | None = None  # only in the process of a job


def _work_in_child(pipe: Any) -> None:
    global _reporter
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _reporter = reporter = _Reporter(pipe)
    threading.Thread(target=_end_with_the_server, args=(reporter.scratch,), daemon=True).start()
    try:
        work = pipe.recv_bytes()
    except (EOFError, OSError):
        return
    try:
        function, args, keywords = pickle.loads(work)
        reporter.announce("Working")
        with reporting_to(reporter.progress, reporter.announce):
            reporter.send("done", function(*args, **keywords))
    except InputError as error:
        reporter.send("failed", error.problems)
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
        reporter.send("failed", (_WENT_WRONG,))


def _end_with_the_server(scratch: list[Path]) -> None:
    if server := multiprocessing.parent_process():
        server.join()
        _remove(scratch)
        os._exit(1)
