"""The command that writes the report."""

from pathlib import Path
from typing import Annotated

import typer

from netrel.cli import output
from netrel.cli.options import AsJson, LanguageCode, NetworkSource, Options, reads_network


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
    made_from = source.arguments(options, plan)
    notices = write_report(*source.read_with(options), out, title, made_from, own_plan, speech, source.inputs(options))
    output.tell_written(out, notices, as_json)
