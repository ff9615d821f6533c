"""Read a TOML file, as settings, scenarios and asset models are."""

import re
import tomllib
from pathlib import Path
from typing import Any

from netrel.formats.limits import check_nesting, too_deep
from netrel.formats.text_file import read_text
from netrel.problems import InputError, Notice, Problem

_REMEDIES = (
    ("[\u00a0\u202f\u200b]", "The line holds a no-break or invisible space. Type it again with plain spaces."),
    (r"=\s*[+-]?\d+,\d", "Write decimals with a point, and no separator between thousands."),
    ("[\u2018\u2019\u201c\u201d\u201e]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r"=\s*(?!true|false)(?i:true|false|yes|no|ja|nee|waar|onwaar)\s*(#|$)", "Write true or false, in lower case."),
    (r"=\s*[\d.]+\s*%", "Write a plain number, without a percent sign."),
    (r'=\s*"[^"]*\\', "Write a path with / in place of \\, or between single quotes."),
)


def read_toml(path: Path, label: str, notices: list[Notice]) -> tuple[dict[str, Any], str]:
    """The document, and its text to find line numbers in."""
    text = re.sub(r"\r\n?", "\n", read_text(path, label, notices))
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep(label) from None
    except ValueError as error:
        found = re.search(r"line (\d+)", str(error))
        row = int(found[1]) if found else text.rstrip().count("\n") + 1
        line = text.split("\n")[row - 1]
        usual = "Write each key once, as key = value, with quotes around text and a point in decimals."
        remedy = next((remedy for pattern, remedy in _REMEDIES if re.search(pattern, line)), usual)
        raise InputError([Problem(f"This is not valid TOML: {error}.", remedy, label, row)]) from None
    check_nesting(document, label)
    return document, text
