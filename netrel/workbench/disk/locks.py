"""A lock on a file that the system lets go of when its process ends, however that happens."""

import errno
import sys
from pathlib import Path
from typing import BinaryIO

_TAKEN = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)


def locked(path: Path, *, is_new: bool = False) -> BinaryIO | None:
    """The open file, which holds the lock until it is closed. None if another has it."""
    file = path.open("xb" if is_new else "r+b")
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is of a drive without locks, where keeping options unlocked beats not keeping them.
        if error.errno in _TAKEN:
            file.close()
            return None
    return file
