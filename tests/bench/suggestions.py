"""How good and how quick `suggest` is. Times are of the whole command, against `run` on the same grid."""

import csv
import json
import os
from pathlib import Path

from netrel.planning.suggest.kinds import KINDS
from tests.bench import small_towns
from tests.bench.measuring import NETREL, ROOT, grid_folder, process, row
from tests.bench.real_grids import CAPACITY, SIMBENCH, simbench_file

_HEAVY = ("--set", "data.types.heavy.like=mv_cable_polymer", "--set", "data.types.heavy.rating_a=600")


def _times(grid, *asked, settings=(), repeats=3):
    run, suggest = (
        process(*NETREL, command, grid, *settings, *more, repeats=repeats)
        for command, more in (("run", ()), ("suggest", asked))
    )
    return suggest.seconds / run.seconds, suggest


def suggest_speed():
    _times(
        grid_folder(1_000), "--measure", "reinforce", settings=(*CAPACITY, *_HEAVY), repeats=1
    )  # fills numba's cache
    for name, grid, most, repeats in (("town", "networks/town", 3, 3), ("10,000 stations", grid_folder(10_000), 20, 1)):
        times = {
            kind: _times(
                grid, "--measure", kind, settings=(*CAPACITY, *_HEAVY) * (kind == "reinforce"), repeats=repeats
            )[0]
            for kind in (*KINDS, "all")
        }
        together = times.pop("all")
        measured = f"{min(times.values()):.1f} to {max(times.values()):.1f} times a run; `all` {together:.1f}"
        row(
            f"`suggest`, five measures of each kind, {name}",
            measured,
            f"{most} times",
            max(together, *times.values()) <= most,
        )
    times, _ = _times(simbench_file(), "--count", "1", repeats=1)
    row(f"`suggest`, one measure, SimBench {SIMBENCH}", f"{times:.1f} times a run", "10 times", times <= 10)


def suggest_optima():
    """SWITCH_PLACEMENT names the folder with the grids of Usberti and others (2023), and their optima.csv."""
    folder = Path(os.environ.get("SWITCH_PLACEMENT", ROOT / "switch_placement")).resolve()
    if not folder.is_dir():
        row("Published optima of breakers", "not run: needs the folder that SWITCH_PLACEMENT names")
        return
    gaps, slowest = [], 0
    for case in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        asked = ("--measure", "breaker", "--count", case["breakers"], "--json")
        times, run = _times(folder / case["grid"], *asked, repeats=1)
        summary, _ = json.JSONDecoder().raw_decode(run.output[run.output.index("{") :])
        gaps.append(abs(summary["steps"][-1]["nge_kwh_per_year"] / float(case["nge_kwh_per_year"]) - 1))
        slowest = max(slowest, times)
    measured = f"within {max(gaps):.4%}; at most {slowest:.1f} times a run"
    row(
        f"{len(gaps)} published best placements of 6 to 704 breakers",
        measured,
        "0.1%; 30 times",
        max(gaps) <= 1e-3 and slowest <= 30,
    )


def suggest_quality():
    for kind in (*KINDS, small_towns.MIXED):
        whole, on_excerpts, _ = zip(*small_towns.shares_of_the_best(kind), strict=True)
        measured = f"{min(whole):.1%} of the best gain; searched as a large grid {min(on_excerpts):.1%}"
        row(f"Plans of four, {kind}, worst of {len(whole)} small towns", measured, "99%", min(whole) >= 0.99)
