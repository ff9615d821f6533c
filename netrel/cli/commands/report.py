"""The command that writes the report."""

from pathlib import Path
from typing import Annotated

import typer

from netrel.cli import output
from netrel.cli.options import AsJson, NetworkSource, Options, reads_network


@reads_network
def report(
    source: NetworkSource,
    out: Annotated[Path, typer.Option("--out", metavar="FILE.html", help="The page to write.")],
    options: Options = None,
    title: Annotated[str | None, typer.Option("--title", metavar="TEXT", help="The page's heading.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write one page with the map, tables and options."""
    from netrel.views.report.page import write_report

    title = title or f"Reliability of supply: {source.path.resolve().stem}"
    output.tell_written(
        out, write_report(*source.read_with(options or []), out, title, source.inputs(options or [])), as_json
    )
