"""Vision's Excel export: a sheet per kind of object, with headers in row 1 and units in row 2."""

import math
from collections.abc import Iterable, Iterator, Sequence

from netrel.formats.excel.cells import Workbook
from netrel.formats.importing.imported import Imported
from netrel.formats.vision.export_columns import (
    CABLE_PARTS,
    OTHER_UNITS,
    REQUIRED_KEYS,
    SECTION_OF_SHEET,
    columns_of,
    english_header,
    folded,
)
from netrel.formats.vision.records import Document, Fields, Record, to_number
from netrel.formats.vision.tables import to_tables
from netrel.problems import InputError, Problem

_EXPORT_AGAIN = "Export it again from Vision, in Dutch or English, and leave the first two rows as they are."

Cells = Sequence[Sequence[object]]


def is_export(sheet_names: Iterable[str]) -> bool:
    names = set(map(folded, sheet_names))
    sections = {SECTION_OF_SHEET.get(name) for name in names} - {None}
    return not names & {"branches", "infeed"} and "NODE" in sections and bool(sections - {"NODE", "LOAD"})


def read_export(book: Workbook) -> Imported:
    document = Document(book.label)
    log = document.log
    for name in book.sheet_names:
        cells = book.rows(name)
        if section := SECTION_OF_SHEET.get(folded(name)):
            document.sections[section] += _records(section, name, cells, document)
        elif any(_text(cell) for row in cells for cell in row):
            log.warn("Sheets that were not read: {}. The .vnf file gives more of the network.", name)
    if log.problems:
        raise InputError(log.problems)
    _add_cable_parts(document)
    log.warn("No breakers, fuses or remote control are read from an export. Give the .vnf file to have them.")
    return to_tables(document)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def _records(section: str, sheet: str, cells: Cells, document: Document) -> Iterator[Record]:
    if len(cells) < 2:
        return
    place = f"{document.source} ({sheet})"
    columns = _columns(section, place, cells, document)
    for number, row in enumerate(cells[2:], 3):
        texts = list(map(_text, row))
        if not any(texts):
            continue
        by_tag: dict[str, dict[str, str]] = {"": {}}
        for key, (position, factor) in columns.items():
            text = texts[position] if position < len(texts) else ""
            if factor != 1 and not math.isnan(value := to_number(text)):
                text = f"{value * factor:.15g}"
            tag, _, name = key.rpartition(".")
            by_tag.setdefault(tag, {})[name] = text
        parts = {tag: Fields(values, f"{place}, row {number}", document.log) for tag, values in by_tag.items()}
        yield Record(section, parts.pop(""), list(parts.items()))


def _columns(section: str, place: str, cells: Cells, document: Document) -> dict[str, tuple[int, float]]:
    """By key: the position of its column, and the factor to the unit of a network file."""
    known, found, problems = columns_of(section), {}, document.log.problems
    for position, header in enumerate(map(_text, cells[0])):
        key, unit = known.get(folded(header), ("", ""))
        if not key or key in found:
            continue
        given = _text(cells[1][position]) if position < len(cells[1]) else ""
        factors = {folded(name): factor for name, factor in {unit: 1, **OTHER_UNITS.get(unit, {})}.items()}
        if unit and folded(given) not in factors:
            problems[Problem(f"The unit is '{given}', where {unit} is expected.", _EXPORT_AGAIN, place, 2, header)] = (
                None
            )
        found[key] = position, float(factors.get(folded(given), 1))
    for key in REQUIRED_KEYS:
        if key not in found and (header := english_header(section, key)):
            problems[Problem(f"There is no column '{header}'.", _EXPORT_AGAIN, place, 1)] = None
    return found


def _add_cable_parts(document: Document) -> None:
    """The parts say how many cables lie in parallel. A cable without them is one part."""
    parts_of: dict[tuple[str, str], list[Fields]] = {}
    for part in document.sections.pop(CABLE_PARTS, ()):
        key = "GUID" if part.general.reference("GUID") else "Number"
        parts_of.setdefault((key, part.general.reference(key)), []).append(part.general)
    for cable in document.records("CABLE"):
        totals = cable.first("LinePart")
        found = (parts_of.get((key, cable.general.reference(key) or "?")) for key in ("GUID", "Number"))
        parts = next(filter(None, found), [totals] if totals.text("Length") else [])
        cable.parts += [("CablePart", part) for part in parts]
