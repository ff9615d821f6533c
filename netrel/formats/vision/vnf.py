"""The syntax of a Vision network file."""

import re
from pathlib import Path

from netrel.formats.importing.imported import Imported
from netrel.formats.text_file import read_text
from netrel.formats.vision.kinds import NAMES
from netrel.formats.vision.records import SAVE_AGAIN, Document, Fields, Record
from netrel.formats.vision.tables import to_tables
from netrel.problems import InputError, Problem

_OLDEST, _NEWEST_SEEN = (9, 6), (9, 12)
_VERSION = re.compile(r"V(\d{1,3})\.(\d{1,3})[\w.]{0,8}")
# Quotes are not escaped, so a text ends at the first quote that another field or the end of the line follows.
_KEY = r"[A-Za-z][^\s:']{0,60}"
_FIELD = re.compile(rf"\s*({_KEY}):(?:'(.*?)'(?=\s+{_KEY}:(?:'|[^\s']*(?:\s|$))|$)|([^\s']*)(?=\s|$))")
_PARTS = {"CablePart", "LinePart", "Joint", "Geo", "GeoCablePart", "Presentation", "Inverter"}
_OTHER_TYPES = ("EfficiencyType", "HarmonicsType")
_DECORATION = {"PROPERTIES", "SHEET", "COMMENTS", "HYPERLINKS", "TEXT", "FRAME", "LEGEND", "SELECTION"}


def read_vnf(path: Path) -> Imported:
    document = Document(path.name)
    lines = [line.strip() for line in re.split(r"\r\n|\r|\n", read_text(path, path.name, []))]
    _check_heading(lines, document)
    section, start = "", 0
    for index, line in enumerate(lines[2:], 2):
        if section:
            if line == "[]":
                _read_section(section, lines[start + 1 : index], start + 2, document)
                section = ""
            elif line[:1] == "[" and line[1:-1] in NAMES:
                raise _input_error(document, index + 1, f"{line} starts before section [{section}] has ended.")
        elif re.fullmatch(r"\[[^\[\]]{1,60}\]", line):
            section, start = line[1:-1].upper(), index
        elif line:
            raise _input_error(document, index + 1, "This line is in no section.")
    if section:
        last = max(number for number, line in enumerate(lines, 1) if line)
        message = f"The file stops in the middle of section [{section}], so it is incomplete."
        raise _input_error(document, last, message, "Copy it again, or save it again from Vision.")
    return to_tables(document)


def _input_error(document: Document, line: int, message: str, remedy: str = SAVE_AGAIN) -> InputError:
    return InputError([Problem(message, remedy, f"{document.source}, line {line}")])


def _check_heading(lines: list[str], document: Document) -> None:
    match = _VERSION.fullmatch(lines[0])
    remedy = "Give a network saved by Vision Network Analysis."
    if not match:
        raise _input_error(
            document, 1, "This is not a Vision network file, which starts with a version like V9.12.", remedy
        )
    version = int(match[1]), int(match[2])
    if version < _OLDEST:
        remedy = "Open it in Vision 9.6 or later and save it in that version."
        raise _input_error(
            document, 1, f"This file is in Vision's format {lines[0]}, which is too old to read.", remedy
        )
    if lines[1:2] != ["NETWORK"]:
        raise _input_error(document, 2, "This is not a Vision network file, whose second line is NETWORK.", remedy)
    if version > _NEWEST_SEEN:
        document.log.note(f"Format {lines[0]} is newer than any that netrel was tried on, and is read like V9.12.")


def _read_section(section: str, lines: list[str], first_number: int, document: Document) -> None:
    if section not in NAMES:
        if any(re.search(r"(Failure|Maintenance)Frequency:[0.,]*[1-9]", line) for line in lines):
            document.log.warn("Sections that were not read, although they hold reliability data: {}.", section)
        elif section not in _DECORATION and any(lines):
            document.log.note("Sections that were not read: {}.", section)
        return
    record, tag = None, ""
    for number, line in enumerate(lines, first_number):
        if not line or (tag == "Note" and line[0] != "#"):
            continue
        tag, _, rest = line[1:].partition(" ")
        if line[0] != "#":
            raise _input_error(document, number, "This line does not start with #, as all do in this section.")
        if tag == "General":
            record = Record(section, _fields(rest, number, document))
            document.sections[section].append(record)
        elif record is None:
            raise _input_error(document, number, f"Section [{section}] does not start with #General.")
        elif tag in _PARTS:
            record.parts.append((tag, _fields(rest, number, document)))
        elif tag.endswith("Type") and not tag.endswith(_OTHER_TYPES):
            record.parts.append(("Type", _fields(rest, number, document)))


def _fields(text: str, number: int, document: Document) -> Fields:
    values: dict[str, str] = {}
    position = 0
    while position < len(text):
        match = _FIELD.match(text, position)
        if not match:
            raise _input_error(document, number, f'Expected Key:value at "{text[position:].strip()[:40]}".')
        values.setdefault(match[1], match[2] or match[3] or "")
        position = match.end()
    return Fields(values, f"{document.source}, line {number}", document.log)
