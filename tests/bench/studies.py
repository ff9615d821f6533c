"""Simulation, pictures and fault trees."""

import os
import shutil
from pathlib import Path

from tests.bench.measuring import NETREL, ROOT, SCRATCH, grid_folder, process, row, seconds


def simulation():
    taken = process(*NETREL, "simulate", "networks/town", "--years", "100000").seconds
    row("100,000 simulated years, town", f"{taken:.1f} s", "10 s", taken <= 10)


def pictures():
    book = "map --layout diagram", "diagram.pdf"
    for command, name in (("map", "map.png"), book, ("report", "report.html")):
        taken = process(*NETREL, *command.split(), grid_folder(10_000), "--out", SCRATCH / name).seconds
        size_mb = (SCRATCH / name).stat().st_size / 1e6
        row(
            f"`{command}` to {Path(name).suffix}, 10,000 stations",
            f"{taken:.1f} s, {size_mb:.1f} MB",
            "10 s, 10 MB",
            max(taken, size_mb) <= 10,
        )


def fault_trees():
    """ARALIA names the folder with the Open-PSA files of the Aralia set."""
    from netrel import assets

    trees = sorted(Path(os.environ.get("ARALIA", ROOT / "aralia")).resolve().glob("*.xml"))
    if not trees or not shutil.which("scram"):
        row("Aralia fault trees", "not run: needs scram, and the trees in the folder that ARALIA names")
        return
    scram = ("scram", "--bdd", "--probability", "true", "-l", "1", "-o", SCRATCH / "scram.xml")
    theirs = sum(process(*scram, tree).seconds for tree in trees)
    calls = seconds(lambda: [assets.analyse(tree, cut_sets=None) for tree in trees])
    commands = sum(process(*NETREL, "asset", "analyse", tree, "--probability-only").seconds for tree in trees)
    for how, ours in (("from Python", calls), ("a command for each", commands)):
        measured = f"{ours:.1f} s; SCRAM {theirs:.1f} s"
        row(f"Probability of {len(trees)} fault trees, {how}", measured, "twice SCRAM", ours <= 2 * theirs)
