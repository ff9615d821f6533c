"""Stream RDF/XML into columns: a piece of the file is parsed, its objects are taken, and it is dropped."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any
from xml.parsers import expat

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from lxml import etree

from netrel.formats.cim.reading.documents import Document
from netrel.formats.limits import MOST_ROWS, beyond_limit
from netrel.graph.array_types import Ints
from netrel.problems import InputError, Problem

MOST_OBJECT_BYTES = 2**24
MOST_DEPTH = 256  # lxml's own
_CHUNK_BYTES = 2**16  # its tree then stays in the processor's cache
_RECORDS_BETWEEN_PACKINGS = 10_000
_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
# As bytes, which lxml need not encode for each look.
_ID, _ABOUT, _NODE_ID, _RESOURCE = (f"{{{_RDF}}}{name}".encode() for name in ("ID", "about", "nodeID", "resource"))
_EXPORT_AGAIN = "Mend it there, or export the file again."


@dataclass
class Column:
    """What some records say of one property. Python's strings are packed as it grows, as they take thrice the room."""

    records: list[int] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    _packed: list[tuple[Ints, pa.Array]] = field(default_factory=list)

    def pack(self) -> None:
        if self.records:
            # Several times quicker than string by string. XML cannot hold a NUL.
            values = pc.split_pattern(pa.array(["\0".join(self.values)]), "\0").flatten()
            self._packed.append((np.fromiter(self.records, np.int64, len(self.records)), values))
            self.records.clear()
            self.values.clear()

    def take(self) -> list[tuple[Ints, pa.Array]]:
        self.pack()
        packed, self._packed = self._packed, []
        return packed


@dataclass
class Records:
    """Each record is one element that describes an object. An object may have one in each of several files."""

    ids: Column = field(default_factory=Column)
    tags: list[int] = field(default_factory=list)  # as `tag_numbers` has them
    tag_numbers: dict[str, int] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    literals: defaultdict[str, Column] = field(default_factory=lambda: defaultdict(Column))  # by tag
    references: defaultdict[str, Column] = field(default_factory=lambda: defaultdict(Column))
    files: list[tuple[str, int]] = field(default_factory=list)  # with the number of its first record
    crossed_tags: dict[int, Problem] = field(default_factory=dict)  # by file: a closing tag with the wrong name

    def read(self, document: Document) -> bool:
        """False if it is other XML than RDF."""
        chunks = document.chunks(_CHUNK_BYTES)
        root_name, start = _prolog(chunks, document.label)
        if root_name != f"{_RDF} RDF":
            return False
        self.files.append((document.label, len(self.tags)))
        stream, packed_at = _Stream(document.label), len(self.tags)
        for elements in stream.objects(chain(start, chunks)):
            self._add(elements)
            elements.clear()
            if len(self.tags) > packed_at + _RECORDS_BETWEEN_PACKINGS:
                packed_at = len(self.tags)
                for column in (self.ids, *self.literals.values(), *self.references.values()):
                    column.pack()
            if len(self.tags) > MOST_ROWS:
                raise beyond_limit(f"There are over {MOST_ROWS:,} objects", document.label)
        if stream.crossed_tag:
            self.crossed_tags[len(self.files) - 1] = stream.crossed_tag
        return True

    def _add(self, elements: Iterable[Any]) -> None:
        """Nearly all the time of reading is spent here."""
        literals, references, tags, tag_numbers = self.literals, self.references, self.tags, self.tag_numbers
        add_line, add_record, add_id, nested = self.lines.append, self.ids.records.append, self.ids.values.append, []
        for element in elements:
            record = len(tags)
            tags.append(tag_numbers.setdefault(element.tag, len(tag_numbers)))
            add_line(element.sourceline)
            add_record(record)
            add_id(_id_of(element) or f"unnamed {record + 1}")
            for child in element:
                if (value := child.text) is not None and not value.isspace():
                    column = literals[child.tag]
                elif value := child.get(_RESOURCE) or child.get(_NODE_ID):
                    column = references[child.tag]
                elif inner := [one for one in child if _id_of(one)]:
                    nested += inner
                    column = references[child.tag]
                    *earlier, value = map(_id_of, inner)
                    column.records += [record] * len(earlier)
                    column.values += earlier
                else:
                    continue
                column.records.append(record)
                column.values.append(value)
        if nested:
            self._add(nested)


def _id_of(element: Any) -> str:
    return element.get(_ID) or element.get(_ABOUT) or element.get(_NODE_ID, "")


class _Stream:
    def __init__(self, label: str) -> None:
        self._label = label
        self._parser = etree.XMLPullParser(
            events=("start",),
            tag=f"{{{_RDF}}}RDF",
            resolve_entities=False,
            load_dtd=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            remove_blank_text=True,
            collect_ids=False,
            recover=True,  # only so as to get past a crossed tag: `_check` stops at all else
        )
        self.crossed_tag: Problem | None = None

    def objects(self, chunks: Iterable[bytes]) -> Iterator[list[Any]]:
        """The root's children, as they are completed."""
        root, unfinished_bytes, line = None, 0, 1
        for chunk in chunks:
            self._parser.feed(chunk)
            self._check()
            root = next((element for _, element in self._parser.read_events()), None) if root is None else root
            unfinished_bytes += len(chunk)
            if root is not None and len(root) > 1:
                yield root[:-1]  # the reader must let go of these, or lxml keeps them alive at great cost
                del root[:-1]
                unfinished_bytes, line = 0, root[0].sourceline
            elif unfinished_bytes > MOST_OBJECT_BYTES:
                what = f"From line {line:,} on, one object takes over {MOST_OBJECT_BYTES / 2**20:g} MiB"
                raise beyond_limit(what, self._label, "Check that it is a whole model, and not a difference.")
        self._parser.close()
        self._check()
        yield [] if root is None else root[:]

    def _check(self) -> None:
        for error in self._parser.feed_error_log.filter_from_errors():
            if "depth" in error.message.lower():
                what = f"At line {error.line:,} the file nests over {MOST_DEPTH} levels deep"
                raise beyond_limit(what, self._label, "Check that it is the right file.")
            if error.type == etree.ErrorTypes.WAR_NS_URI:  # a namespace that is no URI, which does no harm
                continue
            problem = _malformed(error.message, self._label, error.line)
            if error.type != etree.ErrorTypes.ERR_TAG_NAME_MISMATCH or self.crossed_tag not in (None, problem):
                raise InputError([self.crossed_tag or problem])
            self.crossed_tag = problem


def _malformed(reason: str, label: str, line: int) -> Problem:
    reason = re.sub(r"\s+", " ", reason).strip(" .")
    return Problem(f"This is not well-formed XML ({reason}).", _EXPORT_AGAIN, label, line)


class _RootReachedError(Exception):
    pass


def _prolog(chunks: Iterator[bytes], label: str) -> tuple[str, list[bytes]]:
    """The name of the root, and the chunks that it took. lxml would expand an entity in an attribute."""

    def at_root(name: str, _attributes: object) -> None:
        raise _RootReachedError(name)

    def at_entity(*_declaration: object) -> None:
        message, remedy = "The file declares an XML entity, which netrel never expands.", "Export it without a DOCTYPE."
        raise InputError([Problem(message, remedy, label, parser.CurrentLineNumber)])

    start = [next(chunks, b"")]
    is_wide = b"\0" in start[0][:4] or start[0].startswith(b"\xef\xbb\xbf")
    # All that matters here is ASCII, and expat knows fewer encodings than lxml.
    parser = expat.ParserCreate(None if is_wide else "iso-8859-1", " ")
    parser.StartElementHandler, parser.EntityDeclHandler = at_root, at_entity
    try:
        while len(start) * _CHUNK_BYTES <= MOST_OBJECT_BYTES:
            parser.Parse(start[-1], not start[-1])
            start.append(next(chunks, b""))
    except _RootReachedError as reached:
        return reached.args[0], start
    except expat.ExpatError as error:
        raise InputError([_malformed(expat.ErrorString(error.code), label, error.lineno)]) from None
    return "", start
