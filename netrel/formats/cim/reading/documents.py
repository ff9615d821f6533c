"""The XML documents of a file, a folder or a zip, and the limits on them."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from netrel.formats.files_read import note_streamed
from netrel.formats.limits import MOST_UNZIPPED_BYTES, beyond_limit
from netrel.problems import InputError, Problem

SUFFIXES = (".xml", ".rdf", ".zip")
MOST_FILES = 10_000
MOST_ZIPS_DEEP = 4
# CIM packs 15 to 50 times. Small files may do better, and cost nothing.
MOST_PACKING, _ANY_PACKING_BYTES = 250, 2**24
_UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class Document(NamedTuple):
    label: str
    opener: Callable[[], IO[bytes]]

    def chunks(self, size: int) -> Iterator[bytes]:
        with _reporting(self.label), self.opener() as file:
            yield from iter(partial(file.read, size), b"")


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if _is_wanted(path.name) and path.is_file())


@contextmanager
def documents_at(path: Path) -> Iterator[list[Document]]:
    """All limits are checked before any document is read."""
    with ExitStack() as open_zips:
        finder = _Finder(path.name or str(path), open_zips)
        for file in files_in(path) if path.is_dir() else [path]:
            with _reporting(file.name):
                finder.add(Document(file.name, partial(io.FileIO, file)), file.stat().st_size, depth=0)
                note_streamed(file)
        yield finder.documents


class _Finder:
    def __init__(self, label: str, open_zips: ExitStack) -> None:
        self._label, self._open_zips = label, open_zips
        self._bytes, self._files = 0, 0
        self.documents: list[Document] = []

    def add(self, document: Document, size: int, depth: int) -> None:
        self._bytes += size
        self._files += 1
        if self._bytes > MOST_UNZIPPED_BYTES:
            raise beyond_limit(f"Unzipped, this is larger than {MOST_UNZIPPED_BYTES / 2**30:g} GiB", self._label)
        if self._files > MOST_FILES:
            raise beyond_limit(f"This holds over {MOST_FILES:,} files", self._label)
        if document.label.lower().endswith(".zip"):
            self._add_zip(document, depth + 1)
        else:
            self.documents.append(document)

    def _add_zip(self, document: Document, depth: int) -> None:
        if depth > MOST_ZIPS_DEEP:
            raise beyond_limit(f"Zips are nested over {MOST_ZIPS_DEEP} deep", document.label, "Unzip it.")
        with _reporting(document.label):
            file = self._open_zips.enter_context(document.opener())
            # A zip is read back and forth, and each step back in a packed one would start it anew.
            archive = zipfile.ZipFile(io.BytesIO(file.read()) if depth > 1 else file)
        members = sorted((one for one in archive.infolist() if _is_wanted(one.filename)), key=lambda one: one.filename)
        size, packed = sum(one.file_size for one in members), sum(one.compress_size for one in members)
        if size > max(_ANY_PACKING_BYTES, MOST_PACKING * packed):
            what = f"The zip unpacks to over {MOST_PACKING} times its size"
            raise beyond_limit(what, document.label, "Check that it is the right file, and unzip it yourself.")
        for member in members:
            inner = Document(f"{document.label}/{member.filename}", partial(archive.open, member))
            self.add(inner, member.file_size, depth)


def _is_wanted(name: str) -> bool:
    """Not the shadows that macOS and Office leave."""
    path = PurePosixPath(name.replace("\\", "/"))
    return path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~")) and not name.endswith("/")


@contextmanager
def _reporting(label: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _UNREADABLE as error:
        if isinstance(error, OSError) and error.strerror:
            problem = f"The file cannot be read: {error.strerror}.", "Check its permissions, and close it elsewhere."
        else:
            problem = "The zip is damaged, has a password, or is packed in a rare way.", "Unzip it, or export it again."
        raise InputError([Problem(*problem, label)]) from None
