"""The commands that draw: map and profile."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import netrel
from netrel.cli import output
from netrel.cli.options import AsJson, LanguageCode, NetworkSource, Options, reads_network
from netrel.cli.scenario_files import ScenarioFile
from netrel.problems import InputError, Notice, Problem

if TYPE_CHECKING:
    from netrel.views.colours.choices import Subject

Title = Annotated[
    str | None, typer.Option("--title", metavar="TEXT", help="In place of the grid's and options' names.")
]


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
    layout: Annotated[
        str, typer.Option("--layout", metavar="KIND", help="auto, map, diagram (single-line) or new-diagram.")
    ] = "auto",
    substation: Annotated[
        str | None, typer.Option("--substation", metavar="NAME", help="The diagram of this substation alone.")
    ] = None,
    title: Title = None,
    language: LanguageCode = "en",
    as_json: AsJson = False,
) -> None:
    """Draw a colour-banded map or single-line diagram, or write a map for QGIS."""
    from netrel.views import pictures
    from netrel.views.language.language import ENGLISH, language_named

    spoken = language_named(language)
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

        if feeder or substation or (colour_by, layout) != ("index", "auto"):
            notices.append(Notice("note", "GeoJSON holds the whole grid as it lies; filter and colour it in your GIS."))
        if title or spoken != ENGLISH:
            notices.append(
                Notice("note", "GeoJSON has no title and is in English; --title and --language are ignored.")
            )
        pictures.write_marked_text(geojson_text(result, index, bands, base, notices), out, source.inputs())
    else:
        from netrel.views.colours.choices import MapChoices
        from netrel.views.grid_picture import write_grid_picture

        choices = MapChoices(index, colour_by, feeder, bands, layout, _subject(source, title), spoken, substation)
        read_like = replace(source, scenarios=()).read if source.scenarios else None
        notices += write_grid_picture(out, result, base, choices, read_like, source.inputs())
    output.tell_written(out, notices, as_json)


@reads_network
def profile(
    source: NetworkSource,
    feeder: Annotated[str, typer.Argument(metavar="FEEDER", help="A feeder's name, as run prints it.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A .png, .svg or .pdf file.")],
    options: Options = None,
    title: Title = None,
    language: LanguageCode = "en",
    as_json: AsJson = False,
) -> None:
    """Chart F, D and P along a feeder, with any options."""
    from netrel.planning.comparison import compared
    from netrel.views.language.language import language_named
    from netrel.views.maps.profile import draw_profiles
    from netrel.views.pictures import picture

    spoken = language_named(language)
    comparison, results = compared(*source.read_with(options or []))
    notices = list(comparison.notices)
    with picture(out, (11.7, 8.3), notices, source.inputs(options or [])) as figure:
        named = dict(zip(comparison.options["name"], results, strict=True))
        draw_profiles(figure, named, feeder, _subject(source, title), spoken)
    output.tell_written(out, notices, as_json)


def _subject(source: NetworkSource, title: str | None) -> "Subject":
    from netrel.views.colours.choices import Subject

    names = tuple(ScenarioFile.named(file).only_scenario(source.decimal).name for file in source.scenarios)
    return Subject(source.grid_name(), names, title)
