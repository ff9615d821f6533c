"""Write all of a set of files or none, and never over something that is not ours to replace."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from netrel.problems import InputError, Problem

Replaceable = Callable[[Path, Path], bool]  # (existing file, its replacement)


@contextmanager
def new_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch folder whose contents become `path`, which must be absent or empty."""
    target = Path(path).expanduser()
    with os_errors_as_problems(target):
        if target.is_dir() and any(target.iterdir()):
            raise InputError([Problem("This folder is not empty.", "Choose a new or empty folder.", str(target))])
    with updated_folder(target, replaceable=lambda _old, _new: False) as draft:
        yield draft


@contextmanager
def new_file(path: Path, *, replaceable: Replaceable | None = None, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch file that becomes `path` when the block ends well. By default `path` must not exist."""
    if replaceable is None and os.path.lexists(path):
        raise InputError([Problem("This file exists already.", "Move it, or choose another name.", str(path))])
    with updated_folder(path.parent, replaceable=replaceable or (lambda _old, _new: False), inputs=inputs) as draft:
        yield draft / path.name


@contextmanager
def updated_folder(
    path: str | os.PathLike[str], *, replaceable: Replaceable, inputs: Iterable[Path] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `path` together when the block ends well.

    Other files in `path` stay. A file of the same name gives way only if `replaceable` says so,
    and it is none of `inputs` (files, or folders of files) under any name.
    """
    target = Path(path).expanduser()
    with os_errors_as_problems(target):
        if os.path.lexists(target) and not target.is_dir():
            raise InputError([Problem("This is a file, not a folder.", "Give the name of a folder.", str(target))])
        exists = target.is_dir()
        # Next to where the files end up, because a rename cannot cross drives.
        with _scratch_in(target if exists else target.parent) as draft:
            yield draft
            if exists:
                _reject_clashes(draft, target, replaceable, inputs)
                _move_files(draft, target)
            else:
                draft.rename(target)


@contextmanager
def os_errors_as_problems(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = (
            "Free some disk space, or choose another place."
            if error.errno == errno.ENOSPC
            else "Close it if it is open in Excel or another program, or choose a place where you may write."
        )
        raise InputError([Problem(f"Cannot write here ({error.strerror or error}).", remedy, str(target))]) from error


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    missing = [parent for parent in (folder, *folder.parents) if not parent.exists()]
    # Not tempfile.mkdtemp: its owner-only permissions would stay with the results.
    scratch = folder / f".netrel-{secrets.token_hex(4)}"
    try:
        scratch.mkdir(parents=True)
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for parent in missing:
            with suppress(OSError):  # not empty once the results are in it
                parent.rmdir()


def _reject_clashes(draft: Path, target: Path, replaceable: Replaceable, inputs: Iterable[Path]) -> None:
    input_files = [file for path in inputs for file in (path.iterdir() if path.is_dir() else [path]) if file.exists()]
    problems = []
    for new in sorted(draft.iterdir()):
        old = target / new.name
        if not os.path.lexists(old):
            continue
        if old.exists() and any(old.samefile(file) for file in input_files):
            message = "This file is part of the input, and would be overwritten."
        elif old.is_symlink() or not old.is_file() or not replaceable(old, new):
            message = "This is not an earlier result as netrel wrote it, and would be overwritten."
        elif not os.access(old, os.W_OK):
            message = "This file is read-only, and would be overwritten."
        else:
            continue
        problems.append(Problem(message, "Move it, or choose another name.", str(old)))
    if problems:
        raise InputError(problems)


def _move_files(draft: Path, target: Path) -> None:
    """Old files step aside first, so that a locked file or Ctrl-C halfway can be undone."""
    names = sorted(file.name for file in draft.iterdir())
    aside = draft.with_name(draft.name + "-earlier")
    aside.mkdir()
    try:
        for name in names:
            with os_errors_as_problems(target / name), suppress(FileNotFoundError):
                (target / name).replace(aside / name)
        for name in names:
            with os_errors_as_problems(target / name):
                (draft / name).replace(target / name)
    except BaseException:
        for name in names:
            if not (draft / name).exists():
                (target / name).replace(draft / name)
            if (aside / name).exists():
                (aside / name).replace(target / name)
        aside.rmdir()
        raise
    shutil.rmtree(aside, ignore_errors=True)
