"""The arguments that commands share. One added to `network_source` reaches every command that reads a network."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from netrel.cli.source import NetworkSource

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document, at full precision.")]
Decimal = Annotated[
    str | None, typer.Option("--decimal", metavar="point|comma", help="The decimal mark, where 1,234 is ambiguous.")
]
LanguageCode = Annotated[str, typer.Option("--language", metavar="en|nl", help="Of the words and the numbers.")]
Options = Annotated[list[Path] | None, typer.Argument(metavar="[SCENARIO]...", help="Options to set beside the base.")]
ResultsPath = Annotated[
    Path | None, typer.Option("--out", metavar="DIR|FILE.xlsx", help="Write all results to this folder or workbook.")
]


def network_source(
    net: Annotated[
        Path,
        typer.Argument(
            metavar="NET",
            help="The network: a CSV folder, a workbook, or a file of Vision, pandapower, CIM or OpenDSS.",
        ),
    ],
    settings: Annotated[
        Path | None, typer.Option("--settings", metavar="FILE", help="Lay this TOML file over the network's settings.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Change one setting, as in restoration.crew_min=45. Repeatable."
        ),
    ] = None,
    scenarios: Annotated[
        list[Path] | None,
        typer.Option(
            "--scenario", metavar="FILE", help="Apply this scenario first; of a sheet, FILE:OPTION. Repeatable."
        ),
    ] = None,
    join_infeeds: Annotated[bool, typer.Option("--join-infeeds", help="Join several infeeds to one.")] = False,
    add_breakers: Annotated[
        bool,
        typer.Option("--add-breakers", help="Protect the feeders, HV lines and transformers that have no breaker."),
    ] = False,
    open_out_of_service: Annotated[
        bool, typer.Option("--open-out-of-service", help="Imported lines that are out of service become open points.")
    ] = False,
    decimal: Decimal = None,
    year: Annotated[
        int | None,
        typer.Option("--year", metavar="YEAR", help="The year, for load that grows and components that age."),
    ] = None,
    units: Annotated[
        str | None,
        typer.Option("--units", metavar="m,kV,MW", help="The units of a CIM or OpenDSS file, if not those inferred."),
    ] = None,
    supply_at: Annotated[
        list[str] | None,
        typer.Option(
            "--supply-at", metavar="NAME", help="The busbar or node where a CIM model is supplied. Repeatable."
        ),
    ] = None,
    catalogue_rates: Annotated[
        bool,
        typer.Option("--catalogue-rates", help="Give an OpenDSS model catalogue types, in place of its fault rates."),
    ] = False,
) -> NetworkSource:
    return NetworkSource(
        net,
        settings,
        tuple(assignments or ()),
        tuple(scenarios or ()),
        join_infeeds,
        add_breakers,
        open_out_of_service,
        decimal,
        year,
        units,
        tuple(supply_at or ()),
        catalogue_rates,
    )


def reads_network(command: Callable[..., None]) -> Callable[..., None]:
    """Fill a command's first parameter, a NetworkSource, from the arguments of `network_source`."""
    shared = inspect.signature(network_source).parameters
    _source, *own = inspect.signature(command).parameters.values()
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*shared.values(), *own)]

    @functools.wraps(command)
    def with_source(**arguments: Any) -> None:
        source = network_source(**{name: arguments.pop(name) for name in shared})
        command(source, **arguments)

    with_source.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_source.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_source
