"""Save an option, a report, a workbook or a picture: whole, in the workbench's folder, and over nothing."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from netrel.formats.safe_write import os_errors_as_problems
from netrel.formats.toml.scenario_file import scenario_text
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.comparison import compare
from netrel.planning.scenarios import apply_scenario
from netrel.problems import Notice, refusal
from netrel.results.result import analyse
from netrel.views.colours.bands import BandChoice
from netrel.views.language.language import language_named
from netrel.workbench.disk.command_line import assignment_texts, is_overruled
from netrel.workbench.disk.file_names import numbered
from netrel.workbench.jobs import remove_if_stopped
from netrel.workbench.source import Source


@dataclass(frozen=True)
class Saved:
    path: Path
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Destination:
    """What saving needs of a `Source`. It can be sent to a job."""

    name: str
    folder: Path
    inputs: list[Path]
    made_from: list[str]

    @classmethod
    def of(cls, source: Source, assignments: Mapping[str, object] | None = None) -> "Destination":
        """`assignments` are the settings that the page has laid over the base, which results must own up to."""
        own = assignments or {}
        made_from = [one for one in source.made_from if not is_overruled(*one.partition(" ")[::2], own)]
        made_from += [f"--set {assignment}" for assignment in assignment_texts(own)]
        return cls(source.name, source.folder, source.inputs, made_from)


def save_scenario(source: Destination, scenario: Scenario) -> Saved:
    data = scenario_text(scenario).encode(errors="replace")
    with os_errors_as_problems(source.folder):
        for path in takewhile(os.path.lexists, numbered(source.folder, scenario.name, ".toml")):
            if _holds(path, data):
                return Saved(path, (Notice("note", f"{path.name} holds this option already."),))

    def write(draft: Path) -> list[Notice]:
        draft.write_bytes(data)
        return []

    return _save(source, scenario.name, ".toml", write)


def save_report(source: Destination, base: Network, scenarios: Sequence[Scenario], language: str) -> Saved:
    from netrel.views.report.page import default_title, write_report

    speech = language_named(language)
    title = f"{default_title(speech)}: {source.name}"

    def write(draft: Path) -> Iterable[Notice]:
        return write_report(base, list(scenarios), draft, title, source.made_from, None, speech)

    return _save(source, f"{source.name} report", ".html", write)


def save_workbook(source: Destination, base: Network, scenarios: Sequence[Scenario]) -> Saved:
    """The comparison, which has every node's figures with each option. Without options, the results of the base."""
    from netrel.views.workbook.writing import write_study

    study = compare(base, scenarios) if scenarios else analyse(base)

    def write(draft: Path) -> Iterable[Notice]:
        write_study(study, draft, made_from=source.made_from)
        return study.notices

    return _save(source, f"{source.name} {'comparison' if scenarios else 'results'}", ".xlsx", write)


def save_picture(
    source: Destination,
    base: Network,
    scenario: Scenario | None,
    index: str,
    is_difference: bool,
    layout: str,
    substation: str | None,
    suffix: str,
    language: str,
    bands: BandChoice = None,
) -> Saved:
    """`suffix` is png, svg or pdf, with or without its dot."""
    from netrel.views.colours.choices import MapChoices, Subject
    from netrel.views.grid_picture import write_grid_picture
    from netrel.views.pictures import PICTURE_SUFFIXES

    suffix = f".{suffix.lower().removeprefix('.')}"
    if suffix not in PICTURE_SUFFIXES:
        raise refusal(f"A picture cannot be saved as '{suffix}'.", "Choose PNG, SVG or PDF.")
    if is_difference and scenario is None:
        raise refusal("The base does not differ from itself.", "Choose an option, or another colouring.")
    subject = Subject(source.name, (scenario.name,) if scenario else ())
    choices = MapChoices(
        index, bands=bands, layout=layout, subject=subject, language=language_named(language), substation=substation
    )
    result = analyse(apply_scenario(base, scenario) if scenario else base)
    before = analyse(base) if is_difference else None

    def write(draft: Path) -> Iterable[Notice]:
        about_it = write_grid_picture(draft, result, before, choices, (lambda: base) if scenario else None, ())
        return [*result.notices, *about_it]

    words = (scenario.name if scenario else source.name, substation, "change in" * is_difference, index)
    return _save(source, " ".join(filter(None, words)), suffix, write)


def _holds(path: Path, data: bytes) -> bool:
    is_alike = not path.is_symlink() and path.is_file() and path.stat().st_size == len(data)
    return is_alike and path.read_bytes() == data


def _save(source: Destination, name: str, suffix: str, write: Callable[[Path], Iterable[Notice]]) -> Saved:
    scratch = source.folder / f".netrel-{secrets.token_hex(4)}"
    draft = scratch / f"draft{suffix}"
    # An input that is away for a moment, as while Excel saves it, keeps its name.
    inputs = {os.path.realpath(path) for path in source.inputs}
    remove_if_stopped(scratch)
    with os_errors_as_problems(source.folder):
        try:
            scratch.mkdir(parents=True)
            notices = tuple(write(draft))
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            paths = (path for path in numbered(source.folder, name, suffix) if os.path.realpath(path) not in inputs)
            return Saved(next(path for path in paths if _takes_name(draft, path)), notices)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _takes_name(draft: Path, path: Path) -> bool:
    """A hard link never replaces a file, not even one that another workbench saves at this moment."""
    try:
        path.hardlink_to(draft)
    except OSError:
        if os.path.lexists(path):
            return False
        draft.rename(path)  # the drive has no hard links
    return True
