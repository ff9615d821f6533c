"""The objects of all files together, by number, with their properties looked up for many at a time."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netrel.formats.cim.reading.rdf import Column, Records
from netrel.formats.importing.log import Log
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, last_by, look_up, pair_key
from netrel.network.validation.cells import positions_in, to_numbers
from netrel.network.validation.findings import MOST_ROWS_LISTED
from netrel.problems import InputError, Problem

_UUID_LENGTH = 36
_NO_TEXT = pa.array([], pa.string())
# A later file may call an object by a class above its own.
_VAGUE_CLASSES = ("Description", "IdentifiedObject", "Equipment", "ConductingEquipment", "ACDCTerminal", "Switch")


class _Property(NamedTuple):
    name: str  # as the file spells it
    records: Ints
    values: pa.Array


class Model:
    """An object that is only referred to has a number too, and the class "". NONE stands for no object."""

    def __init__(self, records: Records, label: str, log: Log) -> None:
        self.label, self.log = label, log
        self.files = [name for name, _ in records.files]
        self._first_records = np.array([first for _, first in records.files])
        self._lines = records.lines
        self._literals, references = _by_local_name(records.literals), _by_local_name(records.references)
        self._used: set[str] = set()

        typed = pa.concat_arrays([_NO_TEXT, *(values for _, values in records.ids.take())])
        numbers, self._ids = _numbered([typed, *(one.values for one in references.values())])
        self._object_of, *targets = np.split(
            numbers, np.cumsum([len(typed), *(len(one.values) for one in references.values())])
        )
        self._references = {
            key: (one.records, target) for (key, one), target in zip(references.items(), targets, strict=False)
        }
        self.count = len(self._ids)
        self._classify(records)

    def _classify(self, records: Records) -> None:
        names, tags = [_local_name(tag) for tag in records.tag_numbers], np.array(records.tags, dtype=np.int64)
        if "type" in self._references:  # as general RDF tools write it
            typed, classes = self._references["type"]
            distinct, number = np.unique(classes, return_inverse=True)
            tags[typed] = len(names) + number
            names += self.ids(distinct).tolist()
        self._class_names, of_tag = np.unique(np.array(["", *names], dtype=object), return_inverse=True)
        vagueness = np.array([_VAGUE_CLASSES[::-1].index(name) + 1 if name in _VAGUE_CLASSES else 0 for name in names])
        order = np.argsort(vagueness[tags], kind="stable")[::-1]
        self._record_of = last_by(self._object_of[order], order, self.count)
        self._class_of = look_up(of_tag[1:][tags], self._record_of, 0)

    def of_class(self, *names: str) -> Ints:
        """In the order of the files."""
        objects = np.flatnonzero(np.isin(self._class_names, names)[self._class_of])
        return objects[np.argsort(self._record_of[objects], kind="stable")]

    def is_a(self, objects: Ints, *names: str) -> Flags:
        return np.isin(self._class_names, names)[look_up(self._class_of, objects, 0)]

    def classes(self, objects: Ints) -> np.ndarray:
        return self._class_names[look_up(self._class_of, objects, 0)]

    def ids(self, objects: Ints) -> np.ndarray:
        """Without the `#`, `_` or `urn:uuid:` before them."""
        return _at(self._ids, objects)

    def mrids(self, objects: Ints) -> np.ndarray:
        return first_given(self.texts("IdentifiedObject.mRID", objects), self.ids(objects))

    def names(self, objects: Ints) -> np.ndarray:
        """Blank where there is none."""
        return self.texts("IdentifiedObject.name", objects)

    def labels(self, objects: Ints) -> np.ndarray:
        return first_given(self.names(objects), self.ids(objects))

    def has(self, name: str, objects: Ints) -> Flags:
        return self._rows(self._literal(name).records, objects) != NONE

    def texts(self, name: str, objects: Ints) -> np.ndarray:
        _, records, values = self._literal(name)
        return _at(values, self._rows(records, objects), trim=True)

    def numbers(self, name: str, objects: Ints) -> Floats:
        """NaN where it is not given."""
        _, records, values = self._literal(name)
        if not len(records):
            return np.full(len(objects), np.nan)
        numbers, unreadable = to_numbers(pc.utf8_trim_whitespace(values))
        rows = self._rows(records, objects)
        self._reject_values(
            name, rows[look_up(unreadable, rows, False)], "a number", "Write a finite one, with a decimal point."
        )
        self._check_agreement(name, records, numbers)
        return look_up(numbers, rows, np.nan)

    def amounts(self, name: str, objects: Ints) -> Floats:
        """Numbers that cannot be negative."""
        values = self.numbers(name, objects)
        if len(negative := objects[values < 0]):
            message = f"{self.describe(negative[0])} has a negative {name.partition('.')[2]}."
            raise InputError([self.problem(negative[0], message, "Give 0 or more.")])
        return values

    def flags(self, name: str, objects: Ints, otherwise: bool | Flags) -> Flags:
        _, records, values = self._literal(name)
        word = positions_in(pc.utf8_lower(pc.utf8_trim_whitespace(values)), ("false", "true", "0", "1"))
        rows = self._rows(records, objects)
        self._reject_values(name, rows[look_up(word == NONE, rows, False)], "true or false", "Write one of those.")
        self._check_agreement(name, records, word % 2)
        return np.where(rows == NONE, otherwise, look_up(word % 2 == 1, rows, False))

    def words(self, name: str, objects: Ints) -> np.ndarray:
        """Of an enumeration: `patl` for `...#LimitKind.patl`, whether that is written as a reference or as text."""
        given = first_given(self.ids(self.linked(name, objects)), self.texts(name, objects))
        short = {text: text.rpartition(".")[2] for text in set(given)}
        return np.array([short[text] for text in given], dtype=object)

    def linked(self, name: str, objects: Ints, inverse: str = "") -> Ints:
        """What each object refers to. A writer may give the link from the other side, by the property `inverse`."""
        records, targets = self._reference(name)
        self._check_agreement(name, records, targets)
        found = look_up(targets, self._rows(records, objects))
        if inverse.lower() in self._references:
            owners, others = self.links(inverse)
            found = first_given(found, look_up(last_by(others, owners, self.count), objects))
        return found

    def links(self, name: str, inverse: str = "") -> tuple[Ints, Ints]:
        """Every object with that property, once for each object that it refers to."""
        records, targets = self._reference(name)
        owners = self._object_of[records]
        if inverse:
            others, back = self.links(inverse)
            owners, targets = np.append(owners, back), np.append(targets, others)
        first = np.sort(np.unique(pair_key(owners, targets), return_index=True)[1])  # a file may be there twice
        return owners[first], targets[first]

    def data_sheets(self, equipment: Ints) -> Ints:
        """The AssetInfo of each: its own, or that of its asset."""
        assets, resources = self.links("Asset.PowerSystemResources", "PowerSystemResource.Assets")
        of_asset = last_by(resources, self.linked("Asset.AssetInfo", assets), self.count)
        return first_given(self.linked("PowerSystemResource.AssetDatasheet", equipment), of_asset[equipment])

    def file_of(self, name: str, objects: Ints) -> Ints:
        """The file that gives each object's value, by its place in `files`."""
        records = self._literal(name).records
        return self._file_of_record(look_up(records, self._rows(records, objects)))

    def files_that_give(self, name: str) -> set[int]:
        records = self._references[name.lower()][0] if name.lower() in self._references else self._literal(name).records
        return set(np.unique(self._file_of_record(records)).tolist())

    def unused_properties(self) -> list[str]:
        return [one.name for key, one in self._literals.items() if key not in self._used]

    def problem(self, one: int, message: str, remedy: str) -> Problem:
        """At the line where the object starts."""
        return self._problem_at(int(self._record_of[one]), message, remedy)

    def describe(self, one: int) -> str:
        return f"{self.classes(np.array([one]))[0]} '{self.labels(np.array([one]))[0]}'".strip()

    def _problem_at(self, record: int, message: str, remedy: str) -> Problem:
        if record == NONE:
            return Problem(message, remedy, self.label)
        return Problem(message, remedy, self.files[self._file_of_record(np.array([record]))[0]], self._lines[record])

    def _literal(self, name: str) -> _Property:
        self._used.add(name.lower())
        return self._literals.get(name.lower()) or _Property(name, np.zeros(0, np.int64), _NO_TEXT)

    def _reference(self, name: str) -> tuple[Ints, Ints]:
        """The records that have it, and the objects that they refer to."""
        self._used.add(name.lower())
        return self._references.get(name.lower(), (np.zeros(0, np.int64),) * 2)

    def _rows(self, records: Ints, objects: Ints) -> Ints:
        if not len(records):
            return np.full(len(objects), NONE)
        row_of = np.full(self.count, NONE, dtype=np.int32)
        row_of[self._object_of[records]] = np.arange(len(records))
        return look_up(row_of, objects).astype(np.int64)

    def _file_of_record(self, records: Ints) -> Ints:
        return np.searchsorted(self._first_records, records, side="right") - 1

    def _reject_values(self, name: str, rows: Ints, wanted: str, remedy: str) -> None:
        _, records, values = self._literal(name)
        problems = []
        for row in np.unique(rows)[:MOST_ROWS_LISTED].tolist():
            whose = self.describe(self._object_of[records[row]])
            message = f"The {name} of {whose} is '{values[row].as_py().strip()[:40]}', which is not {wanted}."
            problems.append(self._problem_at(int(records[row]), message, remedy))
        if problems:
            raise InputError(problems)

    def _check_agreement(self, name: str, records: Ints, values: np.ndarray) -> None:
        """Two hours or two versions of a model would otherwise be mixed, by the order of their files."""
        owners = self._object_of[records]
        last = self._rows(records, owners)
        differs = (values != values[last]) & (values == values) & (records != records[last])
        if differs.any():
            row = int(differs.argmax())
            other = self._problem_at(int(records[last[row]]), "", "")
            message = f"{self.describe(owners[row])} has another {name} in {other.file}, line {other.row}."
            remedy = "Give the files of one version and one moment, and an id of its own to each object."
            raise InputError([self._problem_at(int(records[row]), message, remedy)])


def first_given(*choices: np.ndarray) -> np.ndarray:
    """By row: the first that is not NaN, NONE or blank, whichever fits their type."""
    chosen = choices[0]
    for other in choices[1:]:
        chosen = np.where(_is_missing(chosen), other, chosen)
    return chosen


def _is_missing(values: np.ndarray) -> Flags:
    return np.isnan(values) if values.dtype.kind in "fc" else values == ("" if values.dtype == object else NONE)


def _at(texts: pa.Array, rows: Ints, trim: bool = False) -> np.ndarray:
    taken = texts.take(pa.array(rows, mask=rows == NONE)).fill_null("")
    return (pc.utf8_trim_whitespace(taken) if trim else taken).to_numpy(zero_copy_only=False)


def _local_name(tag: str) -> str:
    return str(tag).rpartition("}")[2]


def _by_local_name(columns: Mapping[str, Column]) -> dict[str, _Property]:
    """Versions of CIM differ in their namespaces, and writers in their capitals."""
    pieces: defaultdict[str, list[tuple[Ints, pa.Array]]] = defaultdict(list)
    spelling = {}
    for tag, column in columns.items():
        name = _local_name(tag)
        spelling[name.lower()] = name
        pieces[name.lower()] += column.take()
    return {
        key: _Property(
            name, np.concatenate([one[0] for one in pieces[key]]), pa.concat_arrays([one[1] for one in pieces.pop(key)])
        )
        for key, name in spelling.items()
    }


def _numbered(columns: Iterable[pa.Array]) -> tuple[Ints, pa.Array]:
    """A number for each id in those columns, end to end, and the ids by number."""
    encoded = pc.dictionary_encode(pa.chunked_array([_bare(ids) for ids in columns], pa.string())).combine_chunks()
    return encoded.indices.to_numpy().astype(np.int64), encoded.dictionary


def _bare(ids: pa.Array) -> pa.Array:
    """One object is `_x`, `#_x`, `urn:uuid:x` or `http://...#_x`, and a UUID is the same in capitals."""
    ids = pc.ascii_ltrim(ids, "#_")
    if pc.any(pc.starts_with(ids, "urn:uuid:")).as_py():
        ids = pc.ascii_ltrim(pc.replace_substring(ids, "urn:uuid:", "", max_replacements=1), "_")
    if pc.any(pc.not_equal(pc.binary_length(ids), _UUID_LENGTH)).as_py():
        ids = pc.replace_substring_regex(ids, r"^[^#]*[:./][^#]*#_*", "", max_replacements=1)
    return pc.if_else(pc.equal(pc.binary_length(ids), _UUID_LENGTH), pc.ascii_lower(ids), ids)
