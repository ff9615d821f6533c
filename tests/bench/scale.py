"""The plain analysis: beside OpenDSS, at the size of a country, on awkward shapes, and from a cold start."""

import csv
import statistics
import sys

from tests.bench.measuring import NETREL, SCRATCH, grid_folder, process, row, seconds
from tests.bench.shapes import SHAPES


def _whole_job(stations, repeats=1):
    return process(*NETREL, "run", grid_folder(stations), "--out", SCRATCH / f"results {stations}", repeats=repeats)


def _opendss(stations, relcalcs, repeats=1):
    """The same grid made radial: without its ties, and with one transformer in each substation."""
    from tests import opendss

    def table(name):
        return csv.DictReader((grid_folder(stations) / f"{name}.csv").read_text().splitlines())

    protected = {one["branch"] for one in table("switches") if one["kind"] == "breaker"}
    lines = [("source", "grid", 0.13, 48, True)]
    for one in (one for one in table("branches") if not one["id"].endswith(("tie", "T2"))):
        rate = float(one["failure_rate"] or 0) + float(one["failure_rate_km"] or 0) * float(one["length_km"] or 0)
        lines.append((one["from"], one["to"], rate, float(one["repair_min"] or 0), one["id"] in protected))
    loads = [(one["node"], float(one["p_kw"]) / 1e3, one["customers"]) for one in table("loads")]  # all is at 10 kV
    (SCRATCH / "grid.dss").write_text(opendss.script("source", lines, loads))
    return process(sys.executable, "-m", "tests.opendss", SCRATCH / "grid.dss", str(relcalcs), repeats=repeats)


def whole_job():
    _whole_job(20_000)  # fills numba's cache
    ours, theirs = _whole_job(20_000, 5).seconds, _opendss(20_000, 1, 5).seconds
    row("Files to results, 20,000 stations", f"{ours:.2f} s; OpenDSS {theirs:.2f} s", "no slower", ours <= theirs)


def analysis():
    import netrel

    network = netrel.read(grid_folder(100_000))
    ours = seconds(lambda: netrel.analyse(network).nodes, 7)
    theirs = statistics.median(map(float, _opendss(100_000, 7).output.split()))
    measured = f"{ours:.2f} s; OpenDSS {theirs:.3f} s; {ours / theirs:.1f} times"
    row("Analysis alone, 100,000 stations", measured, "5 times", ours <= 5 * theirs)


def country():
    _whole_job(100_000)  # fills numba's cache
    small, large = _whole_job(100_000, 3), _whole_job(1_000_000)
    row("Files to results, 100,000 stations", f"{small.seconds:.1f} s, {small.gigabytes:.2f} GB")
    measured = f"{large.seconds:.1f} s, {large.gigabytes:.2f} GB"
    row("Files to results, 1,000,000 stations", measured, "22 s, 3 GB", large.seconds <= 22 and large.gigabytes <= 3)
    time, memory = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    row(
        "A million stations against 100,000",
        f"{time:.1f} times the time, {memory:.1f} the memory",
        "12",
        max(time, memory) <= 12,
    )


def shapes():
    import netrel

    for name, make in SHAPES.items():
        netrel.analyse(make(25_000))
        small, large = (
            seconds(lambda grid=grid: netrel.analyse(grid).nodes, 3) for grid in map(make, (25_000, 100_000))
        )
        measured = f"{large:.2f} s; {large / small:.1f} times that of 25,000"
        row(f"100,000 nodes, {name}", measured, "under 8; quadratic is 16", large / small < 8)


def start():
    taken = process(*NETREL, "--help", repeats=7).seconds
    row("`netrel --help`", f"{taken:.2f} s", "0.3 s", taken <= 0.3)
    run = (*NETREL, "run", "networks/town")
    taken = process(*run, repeats=7).seconds
    row("`run` on the town", f"{taken:.2f} s", "1.5 s", taken <= 1.5)
    fresh = {"NUMBA_CACHE_DIR": str(SCRATCH / "empty cache")}
    small, large = process(*run, **fresh), process(*NETREL, "run", grid_folder(100_000), **fresh)
    checked = process(*run, "--set", "capacity.max_loading_percent=100", **fresh)
    measured = f"town {small.seconds:.2f} s; 100,000 stations {large.seconds:.1f} s; capacity {checked.seconds:.0f} s"
    row("First `run`, nothing compiled", measured)
