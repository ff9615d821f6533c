"""The commands that weigh options: compare, suggest, simulate and sensitivity."""

from pathlib import Path
from typing import Annotated

import typer

import netrel
from netrel.cli.options import AsJson, NetworkSource, ResultsPath, reads_network
from netrel.cli.output import deliver
from netrel.problems import InputError, Notice, Problem

Workers = Annotated[int, typer.Option("--workers", metavar="N", help="Spread the work over N local processes.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Spread the work over this Dask cluster.")
]


@reads_network
def compare(
    source: NetworkSource,
    options: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[SCENARIO]...", help="TOML files or sheets of options. Without any: those in NET."),
    ] = None,
    out: ResultsPath = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Set options side by side against the base."""
    from netrel.views.comparison import comparison_text

    options = options or source.own_options()
    network, scenarios = source.read_with(options)
    comparison = netrel.compare(network, scenarios, workers=workers, scheduler=scheduler)
    source.deliver(comparison, comparison_text, out, as_json, also_read=options)


@reads_network
def suggest(
    source: NetworkSource,
    measure: Annotated[
        list[str] | None,
        typer.Option(
            "--measure",
            metavar="KIND",
            help="open_point, breaker, remote or tie, or all for those four; reinforce, replace, indicator or station. "
            "Repeat it for more kinds. Without it: all.",
        ),
    ] = None,
    count: Annotated[
        int | None, typer.Option("--count", metavar="N", help="The most measures. 5 without a budget or a target.")
    ] = None,
    budget: Annotated[float | None, typer.Option("--budget", metavar="AMOUNT", help="The most to invest.")] = None,
    target_saidi: Annotated[
        float | None, typer.Option("--target-saidi", metavar="MIN", help="The cheapest plan for this SAIDI.")
    ] = None,
    target_p: Annotated[
        float | None, typer.Option("--target-p", metavar="MIN", help="The cheapest plan for this P at every station.")
    ] = None,
    exclude: Annotated[
        list[str] | None,
        typer.Option("--exclude", metavar="NAME", help="A kind, station, cable or switch to leave out. Repeat it."),
    ] = None,
    avoid: Annotated[
        Path | None, typer.Option("--avoid", metavar="FILE", help="GeoJSON with areas that no new cable may cross.")
    ] = None,
    curve: Annotated[bool, typer.Option("--curve", help="Also give the best result for a range of budgets.")] = False,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write the work order, its map and plan.toml here.")
    ] = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Find the best plan for a count, a budget or a target, as a work order."""
    from netrel.views.suggestion import suggestion_text

    if out is not None and out.suffix.lower() == ".xlsx":
        raise InputError([Problem("A plan is a scenario file, not a sheet.", "Give the name of a folder.", str(out))])
    suggestion = netrel.suggest(
        source.read(),
        measure or "all",
        count,
        budget=budget,
        target_saidi_min=target_saidi,
        target_p_min=target_p,
        exclude=exclude or (),
        avoid=avoid,
        curve=curve,
        workers=workers,
        scheduler=scheduler,
    )
    inputs = source.inputs([avoid] if avoid else [])

    def pictures(folder: Path) -> list[Notice]:
        from netrel.views.suggestion_pictures import write_pictures

        return write_pictures(suggestion, folder, inputs)

    deliver(suggestion, suggestion_text, out, as_json, inputs, pictures)


@reads_network
def simulate(
    source: NetworkSource,
    years: Annotated[int, typer.Option("--years", metavar="N", help="How many years to draw.")] = 10_000,
    seed: Annotated[int, typer.Option("--seed", metavar="S", help="The same seed gives the same years.")] = 1,
    spread: Annotated[
        float | None,
        typer.Option(
            "--spread",
            metavar="X",
            help="A duration's standard deviation over its mean. Without it: costs.spread, 0.5.",
        ),
    ] = None,
    threshold: Annotated[
        float, typer.Option("--threshold", metavar="MIN", help="The minutes that make an outage long.")
    ] = 240,
    out: ResultsPath = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Show the yearly spread and the chance of a long outage."""
    from netrel.views.planning import simulation_text

    simulation = netrel.simulate(
        source.read(), years, seed, spread=spread, threshold_min=threshold, workers=workers, scheduler=scheduler
    )
    source.deliver(simulation, simulation_text, out, as_json)


@reads_network
def sensitivity(
    source: NetworkSource,
    change: Annotated[float, typer.Option("--change", metavar="PERCENT", help="By how much each input changes.")] = 10,
    out: ResultsPath = None,
    as_json: AsJson = False,
) -> None:
    """Show which failure rates and restoration times move NGE most."""
    from netrel.views.planning import sensitivity_text

    source.deliver(netrel.sensitivity(source.read(), change), sensitivity_text, out, as_json)
