"""The commands for single assets and small systems."""

from pathlib import Path
from typing import Annotated, Any

import typer

import netrel
from netrel.cli import output
from netrel.cli.options import AsJson, Decimal
from netrel.problems import InputError, Problem

asset = typer.Typer(rich_markup_mode=None, help="Analyse asset models, and fit lifetimes to records.")

Picture = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Draw it, as .png, .svg or .pdf.")]


@asset.command()
def analyse(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A TOML model, or an Open-PSA .xml file.")],
    out: Picture = None,
    cut_sets: Annotated[
        int, typer.Option("--cut-sets", metavar="N", help="List the N likeliest minimal cut sets.")
    ] = 10,
    probability_only: Annotated[bool, typer.Option("--probability-only", help="Skip cut sets and importance.")] = False,
    top: Annotated[str | None, typer.Option("--top", metavar="GATE", help="The top gate or block.")] = None,
    mission_hours: Annotated[
        float | None, typer.Option("--mission-hours", metavar="H", help="Open-PSA's system mission time.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Work out a model's figures."""
    from netrel.assets.models import analyse_model
    from netrel.assets.outcome import OutputOptions
    from netrel.views.assets.text import asset_text

    listed = None if probability_only else cut_sets
    result = analyse_model(model, OutputOptions(listed, for_picture=out is not None), top, mission_hours)
    _draw(result, out)
    output.deliver(result, asset_text, None, as_json, ())


@asset.command()
def fit(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="An asset register, as CSV or .xlsx.")],
    observed_from: Annotated[
        float | None,
        typer.Option("--observed-from", metavar="YEAR", help="The first year in which failures were recorded."),
    ] = None,
    observed_until: Annotated[
        float | None, typer.Option("--observed-until", metavar="YEAR", help="The last such year.")
    ] = None,
    distribution: Annotated[
        str | None, typer.Option("--distribution", metavar="NAME", help="Choose this one, not the best fit.")
    ] = None,
    out: Picture = None,
    catalogue: Annotated[
        Path | None,
        typer.Option("--catalogue", metavar="FILE.toml", help="Write the fit as a catalogue entry, to a new file."),
    ] = None,
    type_name: Annotated[
        str | None, typer.Option("--type", metavar="NAME", help="The type that the entry is for.")
    ] = None,
    sheet: Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")] = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
) -> None:
    """Fit lifetime distributions to an asset register."""
    from netrel import assets
    from netrel.formats.safe_write import new_file
    from netrel.views.assets.text import fit_text

    if (catalogue is None) != (type_name is None):
        raise InputError([Problem("A catalogue entry needs a file and a type.", "Give both --catalogue and --type.")])
    result = assets.fit(
        data,
        observed_from=observed_from,
        observed_until=observed_until,
        distribution=distribution,
        sheet=sheet,
        decimal=decimal,
    )
    if catalogue and type_name:
        with new_file(catalogue.expanduser()) as draft:
            draft.write_text(result.catalogue_entry(type_name), encoding="utf-8")
            _draw(result, out)
        output.tell(f"Wrote {catalogue}. Use it with --settings and --year.")
    else:
        _draw(result, out)
    output.deliver(result, fit_text, None, as_json, ())


def _draw(result: Any, out: Path | None) -> None:
    if out is not None:
        output.tell_notices(netrel.draw_asset(result, out))
        output.tell(f"Wrote {out}")
