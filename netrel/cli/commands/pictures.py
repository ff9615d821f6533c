"""The commands that draw: map and profile."""

from pathlib import Path
from typing import Annotated

import typer

import netrel
from netrel.cli import output
from netrel.cli.options import AsJson, NetworkSource, Options, reads_network
from netrel.problems import InputError, Notice, Problem


@reads_network
def map_(
    source: NetworkSource,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A .png, .svg, .pdf or .geojson file.")],
    index: Annotated[
        str, typer.Option("--index", metavar="F|D|P|NGE|M", help="What the colours show. M: momentary interruptions.")
    ] = "P",
    bands: Annotated[str | None, typer.Option("--bands", metavar="EDGES", help="Such as 0.1,0.2,0.3, or auto.")] = None,
    colour_by: Annotated[
        str, typer.Option("--colour-by", "--color-by", metavar="WHAT", help="index, group, feeder or cause.")
    ] = "index",
    feeder: Annotated[str | None, typer.Option("--feeder", metavar="NAME", help="Show this feeder alone.")] = None,
    difference: Annotated[bool, typer.Option("--difference", help="Show what the last --scenario changes.")] = False,
    layout: Annotated[str, typer.Option("--layout", metavar="KIND", help="auto, map or diagram.")] = "auto",
    as_json: AsJson = False,
) -> None:
    """Draw a colour-banded map, or write one for QGIS."""
    from netrel.views import pictures

    pictures.check_suffix(out, (*pictures.PICTURE_SUFFIXES, ".geojson"))
    if difference and not source.scenarios:
        raise InputError(
            [Problem("There is nothing to take the difference with.", "Add --scenario FILE.", "--difference")]
        )
    result = netrel.analyse(source.read())
    base = netrel.analyse(source.before_last_scenario().read()) if difference else None
    notices = list(result.notices)
    if out.suffix.lower() == ".geojson":
        from netrel.views.maps.geojson import geojson_text

        if feeder or (colour_by, layout) != ("index", "auto"):
            notices.append(Notice("note", "GeoJSON holds the whole grid as it lies; filter and colour it in your GIS."))
        pictures.write_marked_text(geojson_text(result, index, bands, base, notices), out, source.inputs())
    else:
        from netrel.views.maps.grid_map import FIGURE_INCHES, MAP_AREA, draw_map

        with pictures.picture(out, FIGURE_INCHES, notices, source.inputs()) as figure:
            notices += draw_map(figure.add_axes(MAP_AREA), result, index, colour_by, feeder, base, bands, layout)
    output.tell_written(out, notices, as_json)


@reads_network
def profile(
    source: NetworkSource,
    feeder: Annotated[str, typer.Argument(metavar="FEEDER", help="A feeder's name, as run prints it.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A .png, .svg or .pdf file.")],
    options: Options = None,
    as_json: AsJson = False,
) -> None:
    """Chart F, D and P along a feeder, with any options."""
    from netrel.planning.comparison import compared
    from netrel.views.maps.profile import draw_profiles
    from netrel.views.pictures import picture

    comparison, results = compared(*source.read_with(options or []))
    notices = list(comparison.notices)
    with picture(out, (11.7, 8.3), notices, source.inputs(options or [])) as figure:
        draw_profiles(figure, dict(zip(comparison.options["name"], results, strict=True)), feeder)
    output.tell_written(out, notices, as_json)
