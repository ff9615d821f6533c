"""The list of commands, and how each way of ending becomes an exit code."""

from typing import Annotated, Any

import typer

from netrel.cli import output
from netrel.cli.commands.asset import asset
from netrel.cli.commands.check import check
from netrel.cli.commands.convert import convert
from netrel.cli.commands.explain import explain
from netrel.cli.commands.forecast import forecast
from netrel.cli.commands.levels import levels
from netrel.cli.commands.new import new
from netrel.cli.commands.open import open_
from netrel.cli.commands.pictures import map_, profile
from netrel.cli.commands.planning import compare, sensitivity, simulate, suggest
from netrel.cli.commands.report import report
from netrel.cli.commands.run import run
from netrel.cli.progress_bar import progress_bars
from netrel.problems import InputError, Problem
from netrel.version import __version__

COMMANDS = (
    new,
    check,
    run,
    open_,
    explain,
    convert,
    compare,
    suggest,
    simulate,
    sensitivity,
    forecast,
    levels,
    map_,
    profile,
    report,
)

EXIT_OUTPUT_LOST = 1
EXIT_BAD_INPUT = 2

# Typer does not export click's UsageError, and its newer versions carry their own copy of click.
UsageError: Any = typer.BadParameter.__base__

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in COMMANDS:
    app.command(command.__name__.rstrip("_"))(command)
app.add_typer(asset, name="asset")


def _show_version(wanted: bool) -> None:
    if wanted:
        output.show(f"netrel {__version__}")
        raise typer.Exit


@app.callback()
def _netrel(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """How often and how long each station of an MV/HV grid loses supply, and why.

    To start: netrel new demo, then netrel run demo.
    """


def dispatch(args: list[str]) -> int:
    output.escape_what_cannot_be_encoded()
    try:
        return _run_command(args or ["--help"])
    except output.OutputLost:
        return EXIT_OUTPUT_LOST


def _run_command(args: list[str]) -> int:
    try:
        with progress_bars():
            return typer.main.get_command(app).main(args, prog_name="netrel", standalone_mode=False) or 0
    except InputError as error:
        problems = error.problems
    except UsageError as error:
        command_path = error.ctx.command_path if error.ctx else "netrel"
        problems = (Problem(error.format_message(), f"See '{command_path} --help'."),)
    # Read from the raw arguments, because it may be the parsing that failed.
    options = args[: args.index("--")] if "--" in args else args
    output.show_problems(problems, as_json="--json" in options)
    return EXIT_BAD_INPUT
