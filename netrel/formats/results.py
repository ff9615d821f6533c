"""Results as a folder of CSV tables and `summary.json`, or as one workbook."""

import json
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import pandas as pd

from netrel.formats.csv.write import write_csv
from netrel.formats.excel.presentation import Presentation
from netrel.formats.json_text import json_text
from netrel.formats.safe_write import new_file, updated_folder
from netrel.formats.stamp import is_unedited, stamped
from netrel.network.settings.sections import flattened
from netrel.problems import InputError, Problem

SUMMARY = "summary"

# Results have these only with some settings.
_WORST_SERVED = ("customers_above_f", "customers_above_p", "customers_with_more_interruptions", "highest_chance")
_OPTIONAL_COLUMNS = {
    **dict.fromkeys(("node_results", "long_outages"), ("chance_of_more_interruptions",)),
    **dict.fromkeys(("options", "forecast"), _WORST_SERVED),
    "causes": ("rate_without_damage", "maifi"),
    "years": ("maifi", "outage_cost_per_year", "payments_per_year"),
}
PLAN_FILE = "plan.toml"
_WORKBOOK_SUBJECT = "netrel results"
# A folder under such a name would pass for a file in that format.
FILE_SUFFIXES = (".csv", ".xlsm", ".xls", ".ods", ".vnf", ".json", ".toml", ".zip")


@runtime_checkable
class Results(Protocol):
    """What a study gives. Formats does not import the modules that make these."""

    @property
    def summary(self) -> dict[str, Any]: ...

    def tables(self) -> dict[str, pd.DataFrame]: ...


def write_results(
    results: Results,
    path: str | os.PathLike[str],
    present: Callable[[dict[str, pd.DataFrame]], Presentation],
    inputs: Iterable[Path] = (),
) -> None:
    """Write all files or none. Earlier results are replaced; `inputs` and other files never are.

    `present` gives the sheets of a workbook their look.
    """
    target = Path(path).expanduser()
    if target.suffix.lower() == ".xlsx" and hasattr(results, "plan"):
        raise InputError(
            [
                Problem(
                    "A plan is a scenario file, and has no place in a workbook.",
                    "Give the name of a folder.",
                    str(target),
                )
            ]
        )
    if target.suffix.lower() == ".xlsx":
        with new_file(target, replaceable=_is_earlier_workbook, inputs=inputs) as draft:
            summary = pd.DataFrame(_summary_rows(results.summary), columns=["key", "value"], dtype=object)
            _write_workbook(present(results.tables() | {SUMMARY: summary}), draft)
    elif target.suffix.lower() in FILE_SUFFIXES and not target.is_dir():
        remedy = "Give the name of a folder, for CSV tables, or of an .xlsx file."
        raise InputError([Problem(f"Results cannot be written as one {target.suffix} file.", remedy, str(target))])
    else:
        with updated_folder(target, replaceable=is_earlier_result, inputs=inputs) as draft:
            write_result_files(results, draft)


def write_result_files(results: Results, folder: Path) -> None:
    for name, frame in results.tables().items():
        write_csv(frame, folder / f"{name}.csv")
    if plan := getattr(results, "plan", None):
        from netrel.formats.toml.scenario_file import scenario_text

        (folder / PLAN_FILE).write_text(stamped(scenario_text(plan), "suggest"), encoding="utf-8")
    (folder / f"{SUMMARY}.json").write_text(json_text(results.summary) + "\n", encoding="utf-8")


def _write_workbook(presentation: Presentation, path: Path) -> None:
    from netrel.formats.excel.write import new_workbook

    with new_workbook(path, _WORKBOOK_SUBJECT) as writer:
        writer.add_page(presentation.first_sheet)
        for name, table in presentation.tables.items():
            writer.add_styled(name, table)


def _summary_rows(summary: Mapping[str, Any], prefix: str = "") -> list[tuple[str, object]]:
    rows: list[tuple[str, object]] = []
    for key, value in flattened(summary, prefix):
        for number, item in enumerate(value if isinstance(value, list | tuple) else [value], start=1):
            rows += _summary_rows(item, f"{key}.{number}.") if isinstance(item, Mapping) else [(key, item)]
    return rows


def is_earlier_result(old: Path, new: Path) -> bool:
    if new.name == PLAN_FILE:
        return is_unedited(old, "suggest")
    if new.suffix == ".json":
        try:
            summary = json.loads(old.read_bytes())
        except ValueError:
            return False
        return (
            isinstance(summary, dict)
            and "version" in summary
            and len(summary) > 2
            and summary.keys() <= json.loads(new.read_bytes()).keys()
        )
    # A column that we would not write is somebody's own work. A column fewer is an older version's result.
    old_columns, new_columns = _columns(old), _columns(new)
    ours = {*new_columns, *_OPTIONAL_COLUMNS.get(new.stem, ())}
    return old_columns[:4] == new_columns[:4] and set(old_columns) <= ours


def _is_earlier_workbook(old: Path, new: Path) -> bool:
    """Ours, of the same kind, and not saved by anything else since: every save changes these properties.

    A sheet fewer is an older version's result.
    """
    try:
        with zipfile.ZipFile(old) as before, zipfile.ZipFile(new) as now:
            is_ours = _WORKBOOK_SUBJECT.encode() in before.read("docProps/core.xml")
            (old_sheets, old_rest), (sheets, rest) = _properties(before), _properties(now)
            return is_ours and old_rest == rest and old_sheets <= sheets
    except (zipfile.BadZipFile, KeyError):
        return False


def _properties(workbook: zipfile.ZipFile) -> tuple[set[bytes], bytes]:
    """The names of its sheets, and all else that it says of itself."""
    text = workbook.read("docProps/app.xml")
    return set(re.findall(rb"<vt:lpstr>(.*?)<", text)), re.sub(rb"<HeadingPairs>.*</TitlesOfParts>", b"", text)


def _columns(path: Path) -> list[str]:
    """Also after Excel has saved the file with its own separator."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return [name.strip('"') for name in re.split("[,;\t]", file.readline(10_000).strip())]
