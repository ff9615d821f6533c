"""Small grids for the capacity rules, each with F and D at some nodes as worked out by hand.

With nothing remote, steps A to D take 80 minutes, or 55 if no station trips. After 80, switching in gives 110,
a remote open point 111, a manual one 140, a generator 200 and the repair 560.
"""

from typing import NamedTuple

from tests.hand_grids import FAILS, HandGrid, parallel, ring


class Case(NamedTuple):
    tables: dict
    settings: dict
    expected: dict  # node -> (F, D)


def case(grid, expected, restoration=None, **capacity):
    settings = {
        "restoration": {"emergency_max_kva": 0} | (restoration or {}),
        "capacity": {"max_loading_percent": 100} | capacity,
    }
    return Case(grid.tables, settings, expected)


def waits(**minutes):
    return {node: (0.1, each) for node, each in minutes.items()}


def with_branches(grid, *names, **cells):
    for name in names:
        grid.add_branch(name, **cells)
    return grid


def parallel_cables(load_kw, percent, expected):
    return case(parallel([1000, 1000], load_kw, **FAILS), {"A": expected}, max_loading_percent=percent)


def weak_and_strong_tie(remote):
    """B fits over the weak tie, but then A would fit nowhere. The end state takes both over the strong one."""
    grid = with_branches(HandGrid(A=2000, B=500), "SA", "AB", "SC", "SD")
    grid.add_tie("CB")
    grid.add_tie("DB")
    grid.set("SA", **FAILS)
    grid.set("SD", rating_kva=1500)
    grid.set("DB@B", remote_control=remote)
    return case(grid, waits(A=140, B=111 if remote else 140))


def generator(peak_kw, minutes):
    grid = with_branches(HandGrid(A=240), "SA", **FAILS)
    grid.set("load A", peak_kw=peak_kw)
    return case(grid, waits(A=minutes), {"emergency_max_kva": 250})


def unequal_taps():
    """Without the load of B, the circulating current overloads SA2, which takes A and C with it.

    SA1 carries C by itself, so switching in leaves SA2 open and C needs no generator.
    """
    grid = HandGrid(B=3000, C=200)
    grid.add_branch("SA1", "breaker", r_ohm=0.02, x_ohm=0.6, voltage_ratio=1.05, rating_kva=20_000)
    grid.add_branch("SA2", r_ohm=0.02, x_ohm=0.6, rating_kva=3500)
    grid.add_branch("AB", "breaker", **FAILS)
    grid.add_branch("AC", "breaker")
    grid.set("load B", q_kvar=2000)
    return case(grid, waits(B=560, C=110))


def split_between_two_ties():
    grid = ring("SA", rating_kva=450)
    grid.add_tie("SA2", rating_kva=250)
    return case(grid, waits(A=140, B=140, C=140))


def island_behind_the_limit():
    """A and B are too much for a generator, but A alone is not."""
    return case(ring("SA", rating_kva=450), waits(A=200, B=140, C=140), {"emergency_max_kva": 250})


def long_tie():
    """Each 200 kW over 20 ohm at 10 kV drops 4%, and the third passes the 10%."""
    return case(ring("SA", r_ohm=20), waits(A=560, B=140, C=140))


def charging_current():
    """10 µF at 10 kV draws 314 kvar, which with 400 kW makes 509 kVA."""
    grid = ring("SA", rating_kva=450)
    grid.set("BC", c_uf=10)
    return case(grid, waits(A=560, B=560, C=140))


def capacitance_that_helps():
    """C fits only together with B, whose cable makes up for its 300 kvar."""
    grid = ring("SA", rating_kva=250)
    grid.set("load C", q_kvar=300)
    grid.set("load B", p_kw=20)
    grid.set("BC", c_uf=10)
    return case(grid, waits(A=560, B=140, C=140))


def generation(node, expected):
    """The tie hangs on D, whose cable has room for one station, or for two with 200 kW of generation."""
    grid = with_branches(HandGrid(A=210, B=200, D=300), "SA", "AB", "SD")
    grid.add_tie("DB")
    grid.set("SA", **FAILS)
    grid.set("SD", rating_kva=550)
    grid.add("generators", id="sun", node=node, p_kw=200)
    return case(grid, expected)


def shared_feeder(rating_kva, a_kw, b_kw, expected, ties=("DA", "DB"), remote=("DA@A",)):
    """The fault in station E cuts off A and B, and both their ties hang on the cable to D, which draws 1000 kW."""
    grid = with_branches(HandGrid(A=a_kw, B=b_kw, D=1000), "SE", "EA", "EB", "SD")
    for tie in ties:
        grid.add_tie(tie)
    grid.set("E", **FAILS)
    grid.set("SD", rating_kva=rating_kva)
    grid.set(*remote, remote_control=True)
    return case(grid, expected)


def staged(rating_kva, expected):
    grid = ring("SA", rating_kva=rating_kva)
    grid.set("SA@S", "AB@B", "SC@C", remote_control=True)
    return case(grid, expected, {"staged": True})


def already_too_low(b_kw, minutes):
    """D stands at 0.887, and each 100 kW more at C lowers it by 0.006."""
    grid = with_branches(HandGrid(B=b_kw, D=1000), "SB", **FAILS)
    with_branches(grid, "SC", "CD", r_ohm=5)
    grid.add_tie("CB")
    return case(grid, waits(B=minutes))


def too_low_after_the_trip(b_kw, minutes):
    """The same, but D is well within the limit until the second cable to C trips along with B."""
    grid = with_branches(HandGrid(B=b_kw, D=1000), "SB")
    with_branches(grid, "SC1", "SC2", "CD", switch="breaker", r_ohm=5)
    grid.add_tie("CB")
    grid.add("common_causes", id="trench", first="SB", second="SC2", **FAILS)
    return case(grid, waits(B=minutes))


def third_transformer_in_maintenance():
    """Two of the three carry the load, and one does not. SA2 fails a tenth of the time while SA1 is out."""
    grid = parallel([1000] * 3, 1500)
    grid.set("SA1", maintenance_rate=1, maintenance_min=52_560, maintenance_abort_min=60)
    grid.set("SA2", **FAILS)
    return case(grid, {"A": (0.01, 55 + 60)})


def refusal(switch, expected):
    """SA1 fails and SA2 trips on overload. B is lost only if a refusal takes S with it."""
    grid = with_branches(parallel([1000, 1000], 1500), "SB")
    grid.set("SA1", **FAILS)
    grid.set(switch, refusal=0.5)
    return case(grid, expected)


CASES = {
    "parallel cables at 160%": parallel_cables(1500, 160, (0, 0)),
    "parallel cables at 130%": parallel_cables(1500, 130, (0.2, 535)),
    "parallel cables just within their rating": parallel_cables(1980, 100, (0.2, 535)),
    "parallel cables already overloaded": parallel_cables(2020, 100, (0.2, 535)),
    "weak tie by hand": weak_and_strong_tie(remote=False),
    "weak tie by remote control": weak_and_strong_tie(remote=True),
    "generator carries the peak": generator(250, 200),
    "generator carries only the average": generator(900, 560),
    "unequal taps": unequal_taps(),
    "split between two ties": split_between_two_ties(),
    "island behind the limit": island_behind_the_limit(),
    "long tie": long_tie(),
    "charging current": charging_current(),
    "capacitance that helps": capacitance_that_helps(),
    "generation at a supplied node runs": generation("D", waits(A=140, B=140)),
    "generation at a lost node is off": generation("B", waits(A=560, B=140)),
    "first stage fits": staged(650, waits(A=82, B=13, C=13)),
    "first stage fits in part": staged(250, waits(A=560, B=560, C=13)),
    "within the voltage leeway": already_too_low(70, 140),
    "past the voltage leeway": already_too_low(90, 560),
    "within the leeway after the trip": too_low_after_the_trip(70, 140),
    "past the leeway after the trip": too_low_after_the_trip(90, 560),
    "overload trip during maintenance": third_transformer_in_maintenance(),
    "no overload is switched in after a refusal": refusal("SA1@S", {"A": (0.1, (535 + 560) / 2), "B": (0.05, 110)}),
    "a breaker that trips on overload does not refuse": refusal("SA2@S", {"A": (0.1, 535), "B": (0, 0)}),
    # In each of these pairs the second grid is the stronger, and has the higher NGE.
    "room for the remote station only": shared_feeder(1505, 500, 510, waits(A=111, B=560)),
    "room for the larger, manual station": shared_feeder(1520, 500, 510, waits(A=560, B=140)),
    "no tie to the larger station": shared_feeder(1600, 500, 510, waits(A=111, B=560), ties=["DA"]),
    "a tie to the larger station": shared_feeder(1600, 500, 510, waits(A=560, B=140)),
    "overloaded, with 2% of leeway": shared_feeder(990, 15, 510, waits(A=140, B=560), remote=()),
    "no longer overloaded, and no leeway": shared_feeder(1005, 15, 510, waits(A=560, B=560), remote=()),
}
