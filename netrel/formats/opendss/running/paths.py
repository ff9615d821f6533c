"""Find the file that a script names, on any system, though it was written on Windows."""

import os
from pathlib import Path, PureWindowsPath


def find(typed: str, folder: Path) -> Path | None:
    """A full path of another computer is tried by its last parts, the most first, from `folder` and those above it."""
    path = PureWindowsPath(typed.strip())
    if not path.anchor:
        return _in_any_case(folder, path.parts)
    if (os.name == "nt" or not path.drive) and (
        found := _in_any_case(Path(path.anchor if path.drive else "/"), path.parts[1:])
    ):
        return found
    for first in range(1, len(path.parts)):
        # A bare name is only looked for in the folder itself: one further up would be another model's.
        for start in (folder, *(folder.parents if first < len(path.parts) - 1 else ())):
            if found := _in_any_case(start, path.parts[first:]):
                return found
    return None


def _in_any_case(path: Path, parts: tuple[str, ...]) -> Path | None:
    try:
        for part in parts:
            if (path / part).exists():
                path /= part
            elif matches := sorted(other for other in path.iterdir() if other.name.lower() == part.lower()):
                path = matches[0]
            else:
                return None
    except (OSError, ValueError):
        return None
    return path.resolve()
