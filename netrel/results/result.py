"""The outcome of a study, as tables."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.evaluation import WholeEvaluation, evaluate
from netrel.engine.failures import cause_rates, rates_without_damage
from netrel.engine.levels.one_level import CheckMaker, NoLoadFlow, normal_capacity
from netrel.engine.restoration.ways import PHASE_NAMES
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import largest_first, total_by
from netrel.network.grid import MINUTES_PER_YEAR
from netrel.network.network import Network
from netrel.notebook import notebook_html
from netrel.problems import InputError, Notice, Problem, most_harmful_first, some_of
from netrel.results.causes import (
    PHASES,
    cause_elements,
    cause_mrids,
    labels,
    name_causes,
    phase_totals,
    share_out,
    total_of_phases,
)
from netrel.results.checks.all_checks import Checks, run_checks
from netrel.results.checks.no_load_flow import with_likely_cause
from netrel.results.workings import Workings
from netrel.results.worst_served import chance_of_more, worst_served
from netrel.version import __version__


def analyse(network: Network) -> "Result":
    """Fail every component in turn, and sum F, D, P and NGE for every node.

    Takes time and memory in near proportion to the size of the grid.

    Parameters
    ----------
    network : Network
        The grid, with its settings.

    Returns
    -------
    Result
        The indices by node, feeder, supply area and cause.

    Raises
    ------
    InputError
        If the capacity check is on and the normal state has no load flow solution.

    Examples
    --------
    >>> import netrel
    >>> result = netrel.analyse(netrel.read("networks/two_feeders"))
    >>> round(float(result.nodes.set_index("node")["d_min"]["A6"]), 1)
    77.5
    """
    return analyse_with(network, normal_capacity)


def analyse_with(network: Network, make_check: CheckMaker) -> "Result":
    try:
        return Result(network, evaluate(network.grid, network.settings, make_check=make_check))
    except NoLoadFlow as failure:
        raise with_likely_cause(network, failure) from None


class Result:
    """What `analyse` gives. Each table is a DataFrame, worked out when it is first asked for.

    Attributes
    ----------
    network : Network
        The network that was analysed.
    summary : dict
        The indices of the whole grid.
    nodes, feeders, supply_areas : DataFrame
        The indices by where supply is lost.
    causes, phases, bottlenecks : DataFrame
        What each component, phase of restoration and limit adds to the totals.
    notices : tuple of Notice
        What looks wrong, and what was assumed, the most harmful first.

    Examples
    --------
    >>> import netrel
    >>> result = netrel.analyse(netrel.read("networks/two_feeders"))
    >>> bool(abs(result.causes["saidi_min"].sum() - result.summary["saidi_min"]) < 1e-9)
    True
    """

    def __init__(self, network: Network, evaluation: WholeEvaluation) -> None:
        self.network = network
        self.workings = Workings(network, evaluation)  # internal, and may change
        self._live = evaluation.topology.live_nodes

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={value[0]:.6g}" for name, value in self._totals.items())
        return f"<Result for {self.network.grid.node_count:,} nodes: {figures}>"

    def _repr_html_(self) -> str:
        checked = "checked" if self.workings.evaluation.capacity else "not checked"
        tables = {f"Whole grid, capacity {checked}": pd.DataFrame(self._totals)}
        tables["Worst nodes, by P"] = self.nodes.nlargest(5, "p_min_per_year").iloc[:, :5]
        tables["Largest causes"] = self.largest_causes(5)[["cause", "kind", *_PARTS]].head()
        return notebook_html(tables, self.notices)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return most_harmful_first([*self.checks.about_the_model, *self.checks.about_the_figures])

    @cached_property
    def checks(self) -> Checks:
        """The notices, by what they are about. Internal."""
        return run_checks(self.network, self.workings)

    @property
    def indices(self) -> dict[str, float | None]:
        """Those of the summary, without the work of its checks. Internal."""
        return {name: None if np.isnan(value[0]) else float(value[0]) for name, value in self._totals.items()}

    @property
    def summary(self) -> dict[str, Any]:
        """The indices of the whole grid, and the version, settings and notices that produced them."""
        grid, live = self.network.grid, self._live
        return {
            **self.indices,
            "weighting": self.workings.weighting.basis,
            "nodes": grid.node_count,
            "nodes_never_supplied": int((~live).sum()),
            "customers": float(grid.node_customers[live].sum()),
            "p_kw": float(grid.node_p_kw[live].sum()),
            "capacity_checked": self.workings.evaluation.capacity is not None,
            "assumed_share_of_saidi": self.workings.assumed_shares[0],
            "assumed_share_of_nge": self.workings.assumed_shares[1],
            "worst_served": worst_served(self.workings, self.network.settings),
            "version": __version__,
            "settings": self.network.settings.as_dict(),
            "notices": [str(notice) for notice in self.notices],
        }

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """F, D, P and NGE of each node, in the order of the network. They are NaN for a node that is never supplied."""
        network, grid = self.network, self.network.grid
        names = ("f_per_year", "p_min_per_year", "nge_kwh_per_year", "momentary_per_year")
        f_per_year, p_min, nge, momentary = (np.where(self._live, getattr(self.workings, one), np.nan) for one in names)
        many = network.settings.worst_served.interruptions
        return pd.DataFrame(
            {
                "node": network.ids("nodes"),
                "f_per_year": f_per_year,
                "d_min": _ratio(p_min, f_per_year),
                "p_min_per_year": p_min,
                "nge_kwh_per_year": nge,
                "supplied": self._live,
                "feeder": labels(self.workings.feeders.names, self.workings.feeders.of_element[: grid.node_count]),
                "p_kw": grid.node_p_kw,
                "customers": grid.node_customers,
                "name": network.column("nodes", "name"),
                "supply_area": labels(
                    network.ids("infeed").tolist(), self.workings.topology.supply_area[: grid.node_count]
                ),
                "momentary_per_year": momentary,
                **({} if many is None else {"chance_of_more_interruptions": chance_of_more(f_per_year, many)}),
                **{name: network.column("nodes", name) for name in _MRIDS if network.table("nodes").filled(name).any()},
            }
        )

    @cached_property
    def feeders(self) -> pd.DataFrame:
        """The indices of each feeder's nodes, whatever the cause."""
        feeders = self.workings.feeders
        return self._indices_by("feeder", feeders.names, feeders.of_element)

    @cached_property
    def supply_areas(self) -> pd.DataFrame:
        """The indices of the nodes that each infeed supplies in the normal state, whatever the cause."""
        infeeds = self.network.ids("infeed").tolist()
        return self._indices_by("supply_area", infeeds, self.workings.topology.supply_area)

    @cached_property
    def causes(self) -> pd.DataFrame:
        """What each component's failures add to the totals, refusals included, the largest first."""
        return self._causes(np.flatnonzero(self.workings.shares.interrupts.any(axis=1)))

    def largest_causes(self, count: int, measure: str = "nge_kwh_per_year") -> pd.DataFrame:
        """Those rows of `causes`, and any that equal the last, without the cost of all the others. Internal."""
        shares = self.workings.shares
        size = total_of_phases(getattr(shares, measure)).astype(np.float32)
        least = np.partition(size, -count)[-count] if len(size) > count else 0
        return self._causes(np.flatnonzero((size >= least) & (size > 0)))

    def _causes(self, cause: Ints) -> pd.DataFrame:
        shares, feeders, grid = self.workings.shares, self.workings.feeders, self.network.grid
        nge = total_of_phases(shares.nge_kwh_per_year)
        cause = cause[largest_first(nge[cause], total_of_phases(shares.saidi_min)[cause])]
        self.workings.give_back_memory()
        columns = {
            **name_causes(self.network, cause),
            "feeder": labels(feeders.names, feeders.of_element[cause_elements(grid)[cause]]),
            "failure_rate": cause_rates(grid)[cause],
            **{name: total_of_phases(getattr(shares, name))[cause] for name in _PARTS},
            "nge_share": nge[cause] / (nge.sum() or np.nan),
            **{f"nge_phase_{phase + 1}_kwh_per_year": shares.nge_kwh_per_year[cause, phase] for phase in range(PHASES)},
        }
        # Columns of zeros would take a large grid a tenth longer to write.
        if self.workings.outages.has_momentary or grid.has_trips_without_damage:
            columns["rate_without_damage"] = rates_without_damage(grid)[cause]
            columns["maifi"] = total_of_phases(shares.maifi)[cause]
        if (mrids := cause_mrids(self.network)) is not None:
            columns["mrid"] = mrids.take(cause).reset_index(drop=True)
        self.workings.give_back_memory()
        return pd.DataFrame(columns, copy=False)

    @cached_property
    def phases(self) -> pd.DataFrame:
        """The totals by the phase in which supply came back."""
        totals = phase_totals(self.network, self.workings.outages, self._live, self.workings.weighting.by_node)
        parts = {name: getattr(totals, name)[0] for name in (*_PARTS, "maifi")}
        return pd.DataFrame({"phase": np.arange(1, PHASES + 1), "name": PHASE_NAMES, **parts})

    @cached_property
    def bottlenecks(self) -> pd.DataFrame:
        """What each limit adds to the totals, against a run without the capacity check, the largest first."""
        return self.workings.bottlenecks.copy()

    def breakdown(self, feeder: str | None = None) -> pd.DataFrame:
        """The totals of the grid, or of one feeder's nodes, with a row for each cause and phase.

        Parameters
        ----------
        feeder : str, optional
            A name from the table `feeders`. By default the whole grid.

        Returns
        -------
        DataFrame
            With cause, kind, phase, saifi, saidi_min, nge_kwh_per_year and maifi, the largest NGE first.

        Examples
        --------
        >>> import netrel
        >>> parts = netrel.analyse(netrel.read("networks/two_feeders")).breakdown()
        >>> parts.loc[0, ["kind", "phase"]].tolist() == ["infeed", 4]
        True
        """
        shares = share_out(
            self.network, self.workings.outages, self._nodes_of(feeder), self.workings.weighting.by_node, True
        )
        cause, phase = np.nonzero(shares.interrupts)
        order = largest_first(shares.nge_kwh_per_year[cause, phase], shares.saidi_min[cause, phase])
        cause, phase = cause[order], phase[order]
        parts = {name: getattr(shares, name)[cause, phase] for name in (*_PARTS, "maifi")}
        return pd.DataFrame({**name_causes(self.network, cause), "phase": phase + 1, **parts})

    def tables(self) -> dict[str, pd.DataFrame]:
        """What `write` writes, by file name. Internal."""
        phases, causes = self.phases, self.causes  # these need room to work, so they come before the nodes
        tables = {"node_results": self.nodes, "feeder_results": self.feeders, "causes": causes}
        return tables | {
            "phases": phases,
            "bottlenecks": self.bottlenecks,
            "supply_area_results": self.supply_areas,
        }

    def _nodes_of(self, feeder: str | None) -> Flags:
        if feeder is None:
            return self._live
        counted = (self.nodes["feeder"] == feeder).to_numpy() & self._live
        if not counted.any():
            known = some_of(self.feeders["feeder"].tolist())
            raise InputError([Problem(f"There is no feeder '{feeder}'.", f"Choose from {known}.")])
        return counted

    @cached_property
    def _totals(self) -> dict[str, Floats]:
        return self._indices(np.zeros(self._live.sum(), dtype=np.int64), 1)

    def _indices_by(self, column: str, names: list[str], of_element: Ints) -> pd.DataFrame:
        grid, live, count = self.network.grid, self._live, len(names)
        part = of_element[: grid.node_count][live]
        table = pd.DataFrame(
            {
                column: labels(names, np.arange(count)),
                "nodes": np.bincount(part, minlength=count),
                "customers": total_by(part, grid.node_customers[live], count),
                "p_kw": total_by(part, grid.node_p_kw[live], count),
                **self._indices(part, count),
            }
        )
        return table[table["nodes"] > 0].reset_index(drop=True)

    def _indices(self, part: Ints, count: int) -> dict[str, Floats]:
        """The indices of IEEE 1366 and NGE, given the part of each live node."""
        live = self._live
        weight, p_min = self.workings.weighting.by_node[live], self.workings.p_min_per_year[live]
        total = total_by(part, weight, count)
        saifi = _ratio(total_by(part, weight * self.workings.f_per_year[live], count), total)
        saidi_min = _ratio(total_by(part, weight * p_min, count), total)
        return {
            "saifi": saifi,
            "saidi_min": saidi_min,
            "caidi_min": _ratio(saidi_min, saifi),
            "asai": 1 - saidi_min / MINUTES_PER_YEAR,
            "nge_kwh_per_year": total_by(part, self.workings.nge_kwh_per_year[live], count),
            "maifi": _ratio(total_by(part, weight * self.workings.momentary_per_year[live], count), total),
        }


_MRIDS = ("mrid", "station_mrid")
_PARTS = ("saifi", "saidi_min", "nge_kwh_per_year")


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.nan)
