"""The command that writes the report."""

from pathlib import Path
from typing import Annotated

import typer

from netrel.cli import output
from netrel.cli.options import AsJson, LanguageCode, NetworkSource, Options, reads_network
from netrel.cli.scenario_files import ScenarioFile


@reads_network
def report(
    source: NetworkSource,
    out: Annotated[Path, typer.Option("--out", metavar="FILE.html", help="The page to write.")],
    options: Options = None,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="DIR", help="Add the plan that suggest --out wrote here.")
    ] = None,
    title: Annotated[str | None, typer.Option("--title", metavar="TEXT", help="The page's heading.")] = None,
    language: LanguageCode = "en",
    as_json: AsJson = False,
) -> None:
    """Write one page with the answer, the options and the map."""
    from netrel.views.language.language import language_named
    from netrel.views.report.page import default_title, write_report
    from netrel.views.report.plan import plan_from

    speech, options = language_named(language), options or []
    title = title or f"{default_title(speech)}: {source.path.resolve().stem}"
    own_plan = None if plan is None else plan_from(plan)
    made_from = _arguments(source, options, plan)
    notices = write_report(*source.read_with(options), out, title, made_from, own_plan, speech, source.inputs(options))
    output.tell_written(out, notices, as_json)


def _arguments(source: NetworkSource, options: list[Path], plan: Path | None) -> list[str]:
    """All that decides the figures. Files go by name: a report is passed on, and its maker's folders are private."""
    valued = [
        ("--settings", source.settings and _name(source.settings)),
        *(("--scenario", _name(path)) for path in source.scenarios),
        *(("--set", _without_folders(assignment)) for assignment in source.assignments),
        ("--year", source.year),
        ("--decimal", source.decimal),
        ("--plan", plan and _name(plan)),
    ]
    flags = {
        "--join-infeeds": source.join_infeeds,
        "--add-breakers": source.add_breakers,
        "--open-out-of-service": source.open_out_of_service,
    }
    return [
        *map(_name, (source.path, *options)),
        *(f"{flag} {value}" for flag, value in valued if value),
        *(flag for flag, is_on in flags.items() if is_on),
    ]


def _name(argument: Path) -> str:
    file = ScenarioFile.named(argument)
    name = file.path.name if file.path.name not in ("", "..") else file.path.resolve().name
    return name if file.option is None else f"{name}:{file.option}"


def _without_folders(assignment: str) -> str:
    key, _, value = assignment.partition("=")
    return f"{key}={Path(value).name}" if key.strip().lower() == "data.catalogue" else assignment
