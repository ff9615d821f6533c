from pathlib import Path
from typing import Annotated

import typer

from netrel.cli import output
from netrel.cli.options import AsJson


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder, or a new .xlsx file.")],
    as_json: AsJson = False,
) -> None:
    """Write a small starter network, to run and then make your own."""
    from netrel.formats.starter import write_starter
    from netrel.views.text import printable

    files = write_starter(folder)
    if as_json:
        output.show_json({"folder": str(folder), "files": files})
    else:
        name = printable(str(folder))
        argument = f'"{name}"' if " " in name else name
        contents = f":\n  {', '.join(files)}" if len(files) > 1 else ""
        output.show(f"Wrote a starter network to {name}{contents}\nNext: netrel run {argument}")
