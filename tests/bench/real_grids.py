"""Grids as planners have them: with the capacity check, with maintenance, and with both."""

import csv
import shutil
import sys
from unittest.mock import patch

from tests.bench.measuring import NETREL, ROOT, SCRATCH, grid_folder, process, row

CAPACITY = ("--set", "capacity.max_loading_percent=100")
MAINTENANCE = {"maintenance_rate": 0.2, "maintenance_min": 240, "maintenance_abort_min": 60}
SIMBENCH = "1-MVLV-urban-all-0-sw"
_SAVE_SIMBENCH = "import sys, pandapower, simbench; net = simbench.get_simbench_net(sys.argv[1]); del net['profiles']; "


def simbench_file():
    file = SCRATCH / "simbench.json"
    if not file.exists():
        process(sys.executable, "-c", _SAVE_SIMBENCH + "pandapower.to_json(net, sys.argv[2])", SIMBENCH, file)
    return file


def maintained(folder, tables=("nodes", "branches")):
    """A copy with maintenance on every row of these tables."""
    copy = shutil.copytree(folder, SCRATCH / f"maintained {folder.name}", dirs_exist_ok=True)
    for table in tables:
        path = copy / f"{table}.csv"
        rows = [one | MAINTENANCE for one in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return copy


def _run(*arguments, repeats=3):
    return process(*NETREL, "run", *arguments, repeats=repeats).seconds


def capacity_and_maintenance():
    _run(maintained(grid_folder(1_000)), *CAPACITY, repeats=1)  # fills numba's cache
    plain = _run(grid_folder(10_000), repeats=5)
    row("`run`, 10,000 stations", f"{plain:.2f} s")
    cases = {"capacity": (False, CAPACITY, 3), "maintenance": (True, (), 5), "both": (True, CAPACITY, 30)}
    growth = []
    for name, (has_work, options, most) in cases.items():
        folders = (maintained(grid_folder(size)) if has_work else grid_folder(size) for size in (1_000, 10_000))
        tenth, taken = (_run(folder, *options, repeats=1 if name == "both" else 3) for folder in folders)
        row(f"With {name}", f"{taken:.1f} s; {taken / plain:.1f} times that", f"{most} times", taken <= most * plain)
        growth.append(taken / tenth)
    measured = "{:.1f}, {:.1f} and {:.1f} times".format(*growth)
    row("Those three, against 1,000 stations", measured, "12", max(growth) <= 12)

    file = simbench_file()
    plain, taken = _run(file), _run(file, *CAPACITY)
    measured = f"{taken:.1f} s; {taken / plain:.1f} times its plain run"
    row(f"SimBench {SIMBENCH} with capacity", measured, "5 times", taken <= 5 * plain)
    oberrhein = ROOT / "networks" / "oberrhein"
    with_work = maintained(oberrhein, ["branches"])
    times = _run(oberrhein, *CAPACITY), _run(with_work), _run(with_work, *CAPACITY)
    row("Oberrhein with capacity; maintenance; both", "; ".join(f"{one:.1f} s" for one in times))


def load_levels():
    levels = zip((0.02, 0.13, 0.3, 0.35, 0.2), (1, 0.85, 0.7, 0.55, 0.35), strict=True)
    five = f"capacity.levels=[{', '.join(f'{{share = {share}, load = {load}}}' for share, load in levels)}]"
    _run(grid_folder(1_000), *CAPACITY, repeats=1)  # fills numba's cache
    cases = {
        "Oberrhein": (ROOT / "networks" / "oberrhein", 100),
        "10,000 stations": (grid_folder(10_000), 100),
        "10,000 stations with a limit of 70%": (grid_folder(10_000), 70),
        "1,000 stations with maintenance": (maintained(grid_folder(1_000)), 100),
    }
    for name, (folder, percent) in cases.items():
        limit = ("--set", f"capacity.max_loading_percent={percent}")
        one, taken = _run(folder, *limit), _run(folder, *limit, "--set", five)
        row(
            f"Five load levels, {name}",
            f"{taken:.1f} s; {taken / one:.1f} times one level",
            "2 times",
            taken <= 2 * one,
        )


def shortcuts():
    """Without a generator, so that NGE follows what is picked up."""
    import netrel
    from netrel.engine.capacity import check
    from netrel.engine.edits import differences

    def nge(network):
        return netrel.analyse(network).summary["nge_kwh_per_year"]

    overrides = {"capacity.max_loading_percent": 100, "restoration.emergency_max_kva": 0}
    for name in ("town", "oberrhein"):
        network = netrel.read(ROOT / "networks" / name, overrides=overrides)
        usual = nge(network)
        with patch.object(check, "MOST_WORK", 100 * check.MOST_WORK):
            row(f"NGE of {name}, against 100 times the search", f"{usual / nge(network) - 1:+.2%}")
        branches = network.branches.assign(maintenance_rate=1.0, maintenance_min=1440.0)
        figures = []
        for most in (0, 10**12):
            with patch.object(differences, "MOST_ELEMENTS_SOLVED_WHOLE", most):
                figures.append(nge(network.replace(branches=branches)))
        row(f"NGE of {name} with much maintenance, on parts against whole", f"{figures[0] / figures[1] - 1:+.2%}")
