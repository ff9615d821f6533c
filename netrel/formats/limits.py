"""How large an input may be. A grid of a million stations stays well within each of these."""

from pathlib import Path

from netrel.formats.files_read import note_read
from netrel.problems import InputError, Problem

MOST_FILE_BYTES = 2**30
MOST_UNZIPPED_BYTES = 2**31
MOST_ROWS = 20_000_000
MOST_COLUMNS = 1_000
MOST_SHEET_CELLS = 50_000_000
MOST_NESTING = 50


def beyond_limit(
    what: str, label: str, remedy: str = "Check that it is the right file, or split the grid."
) -> InputError:
    return InputError([Problem(f"{what}, which is more than netrel reads.", remedy, label)])


def read_bytes(path: Path, label: str) -> bytes:
    """`label` names the file in problems."""
    try:
        if path.exists() and not path.is_file():
            raise InputError([Problem("This is not a file.", "Check the path.", label)])
        if path.stat().st_size > MOST_FILE_BYTES:
            raise beyond_limit(f"The file is larger than {MOST_FILE_BYTES / 2**30:g} GiB", label)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError([Problem(f"There is no file '{path}'.", "Check the path.", label)]) from None
    except OSError as error:
        remedy = "Check that it is a file that you may read, and close it in other programs."
        raise InputError([Problem(f"The file cannot be read: {error.strerror}.", remedy, label)]) from None
    note_read(path, data)
    return data


def check_table_size(rows: int, columns: int, label: str) -> None:
    if rows > MOST_ROWS:
        raise beyond_limit(f"The table has over {MOST_ROWS:,} rows", label)
    if columns > MOST_COLUMNS:
        raise beyond_limit(
            f"The table has over {MOST_COLUMNS:,} columns", label, "Remove the columns that are not used."
        )


def too_deep(label: str) -> InputError:
    return beyond_limit(
        f"The file nests more than {MOST_NESTING} levels deep", label, "Check that it is the right file."
    )


def check_nesting(document: object, label: str) -> None:
    level = [document]
    for _ in range(MOST_NESTING + 1):
        members = (part.values() if isinstance(part, dict) else part for part in level if isinstance(part, dict | list))
        level = [member for part in members for member in part if isinstance(member, dict | list)]
    if level:
        raise too_deep(label)
