"""The command that opens the workbench."""

import json
import os
import sys
import threading
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from netrel.cli import output
from netrel.cli.options import NetworkSource, reads_network
from netrel.problems import InputError, Problem

if TYPE_CHECKING:
    from netrel.network.network import Network
    from netrel.network.scenario import Scenario
    from netrel.workbench.source import Source


@reads_network
def open_(
    source: NetworkSource,
    options: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[SCENARIO]...", help="Options to start with. Without any: those in NET."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="The only folder that is written to. Without it: NAME-options."),
    ] = None,
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="The port on this computer; 0 is any free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the address and the folder as JSON.")] = False,
) -> None:
    """Try changes to the grid by clicking, in your browser."""
    from netrel.workbench.app import opened
    from netrel.workbench.server.readying import ready_for_clicks
    from netrel.workbench.server.serving import listening, until_stopped

    opened_on = workbench_source(source, options or [], out)
    with (
        opened(opened_on) as workbench,
        listening(workbench.app, port, workbench.tile_origin) as address,
        until_stopped() as wait,
    ):
        output.show(json.dumps({"address": address, "folder": str(opened_on.folder)}) if as_json else address)
        output.tell_notices(workbench.notices)
        output.tell(f"Your options are kept in {opened_on.folder}. The network's files are not changed.")
        output.tell("Leave this window open while you work. Press Ctrl-C here to stop.")
        ready_for_clicks()
        if not no_browser:
            threading.Thread(target=_show_in_browser, args=(address,), daemon=True).start()  # it may not return
        wait()


def workbench_source(source: NetworkSource, options: list[Path], out: Path | None) -> "Source":
    from netrel.workbench.source import Source

    name = source.grid_name()
    folder = (out or Path(f"{name}-options")).expanduser().absolute()
    if message := _why_not_this_folder(folder, source.path.expanduser()):
        raise InputError([Problem(message, "Give --out the name of another folder.", str(out or folder.name))])
    read = partial(_read, source, options)
    return Source(name, read, source.inputs(options), folder, source.arguments([]), source.as_typed())


def _read(source: NetworkSource, options: list[Path]) -> tuple["Network", list["Scenario"]]:
    return source.read_with(options or source.kept_options())


def _why_not_this_folder(folder: Path, network: Path) -> str:
    from netrel.formats.results import FILE_SUFFIXES

    try:
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path) or path == path.parent)
        if not nearest.is_dir():
            return "This is a file, not a folder." if nearest == folder else f"'{nearest}' is not a folder."
        if network.is_dir() and folder.resolve().is_dir() and folder.resolve().samefile(network):
            return "This is the network's own folder, which the workbench never changes."
    except OSError as error:
        return f"This folder cannot be opened: {error.strerror}."
    # In a network's folder, such a name could even pass for one of its tables.
    if nearest != folder and folder.suffix.lower() in (".xlsx", *FILE_SUFFIXES):
        return f"The workbench saves in a folder, not in one {folder.suffix} file."
    return ""


def _show_in_browser(address: str) -> None:
    import webbrowser

    # Without a screen, a text browser would take over the terminal.
    has_screen = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if not (has_screen and webbrowser.open(address)):
        output.tell("No browser could be opened. Copy the address into one on this computer.")
