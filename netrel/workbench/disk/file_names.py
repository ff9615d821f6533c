"""Make a file name of what the user typed, that is safe on every system."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path

# What Windows forbids, and what PowerShell would obey in a command that names the file.
_UNSAFE = re.compile('[<>:"/\\\\|?*$`\u201c-\u201e]')
_RESERVED = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_MOST_BYTES = 100  # Excel opens no path of over 218 characters


def safe_stem(name: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in unicodedata.normalize("NFC", name))
    stem = " ".join(_UNSAFE.sub(" ", shown).split()).lstrip(".~- ")
    stem = stem.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip(". ")
    return f"_{stem}" if _RESERVED.match(stem) else stem or "option"


def numbered(folder: Path, name: str, suffix: str) -> Iterator[Path]:
    """`Name.toml`, `Name (2).toml`, and so on."""
    stem = safe_stem(name)
    yield folder / f"{stem}{suffix}"
    for number in count(2):
        yield folder / f"{stem} ({number}){suffix}"
