"""Where the grid is supplied. A model may say so, hint at it, or leave it out."""

from typing import Any

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context, stacked
from netrel.formats.cim.reading.model import first_given
from netrel.formats.importing.supply_points import STANDBY_SUPPLY
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, any_by, components
from netrel.problems import Harm, InputError, Problem
from netrel.spelling import did_you_mean, nearest

_NAME_IT = "You can name each supply point with --supply-at."


class Supply:
    """`rows` are the infeeds, and `injections` the other sources and machines, which are load or generation."""

    def __init__(
        self, cim: Context, branches: pd.DataFrame, switches: pd.DataFrame, opened: Ints, wanted: tuple[str, ...]
    ) -> None:
        """`opened` are the branches with an open end."""
        self._cim, self._switches = cim, switches
        model, terminals = cim.model, cim.terminals
        ends = np.concatenate([frame[["from", "to"]].to_numpy(dtype=np.int64) for frame in (branches, switches)])
        is_closed = np.append(~np.isin(np.arange(len(branches)), opened), ~switches["open"].to_numpy(dtype=bool))
        count = max(cim.points.count, ends.max(initial=0) + 1)
        self._ends_at = np.bincount(ends.ravel(), minlength=count)[: cim.points.count]
        self._island = components(count, *ends.T)[: cim.points.count]  # also across open points
        self._area = components(count, *ends[is_closed].T)[: cim.points.count]
        self._size = count

        sources = np.concatenate([cim.inventory["source"], cim.inventory["machine"]])
        at = terminals.points(sources)
        is_supply, points = self._named(sources, wanted) if wanted else (self._among(sources), np.zeros(0, np.int64))
        if not wanted and not is_supply.any():
            points = self._guessed()
        is_grid = model.is_a(sources, "ExternalNetworkInjection")
        if wanted:
            text = "External networks that --supply-at does not name are left out: {}."
            model.log.warn_each(text, model.labels(sources[is_grid & ~is_supply]))

        # At a boundary each side has an equivalent for the other. With both sides there, neither stands for anything.
        is_equivalent = model.is_a(sources, "EquivalentInjection")
        is_paired = is_equivalent & (np.bincount(at[is_equivalent], minlength=count)[at] > 1) & ~is_supply
        nodes = cim.points.objects[at]
        is_paired &= (
            np.isin(nodes, model.links("BoundaryPoint.ConnectivityNode")[1])
            | model.is_a(nodes, "")
            | (cim.points.busbar[at] == NONE)
        )
        model.log.note_each(
            "Equivalents at a boundary with both sides in the files are left out: {}.",
            model.labels(sources[is_paired]),
            Harm.SLIGHT,
        )
        self.injections = sources[~is_supply & ~is_paired & ~is_grid]

        given = cim.rows_at_a_point(sources[is_supply], voltage_pu=self._voltages(sources[is_supply]))
        names = cim.points.labels(points)
        added = pd.DataFrame({"object": NONE, "id": names, "node": points})
        self.rows = stacked(given, added)

    def _among(self, sources: Ints) -> Flags:
        """Each supply area, or else each island, takes the surest kind of source that it has."""
        model, terminals = self._cim.model, self._cim.terminals
        at = terminals.points(sources)
        kv, is_on = self._cim.points.kv[at], terminals.is_connected[terminals.rows(sources)]
        tops_area, tops_island = (~(kv < self._top_kv(group)[at]) for group in (self._area, self._island))
        is_grid, is_source = (model.is_a(sources, name) for name in ("ExternalNetworkInjection", "EnergySource"))
        holds_voltage = model.numbers("EnergySource.voltageMagnitude", sources) > 0
        is_sure = is_grid | holds_voltage | (is_source & ~model.has("EnergySource.activePower", sources))
        is_equivalent = model.is_a(sources, "EquivalentInjection") & (self._ends_at[at] > 0)
        is_supply = np.zeros(len(sources), dtype=np.bool_)
        for group, candidates in (
            (self._area, is_on & is_grid),
            (self._area, is_on & holds_voltage & tops_area),
            (self._area, is_on & is_sure & tops_area),
            (self._area, is_on & is_equivalent & tops_area),
            (self._area, is_on & is_sure),
            (self._island, is_sure),
            (self._island, (is_equivalent | is_source) & tops_island),
            (self._island, model.numbers("SynchronousMachine.referencePriority", sources) > 0),
        ):
            is_supply |= candidates & ~any_by(group[at], is_supply, self._size)[group[at]]
        rivals = np.bincount(self._area[at], is_supply | model.is_a(sources, "EquivalentInjection"), self._size)
        has_rival = ~tops_area | (rivals[self._area[at]] > 1)
        text = f"For want of an external network, the supply is taken to be at {{}}. {_NAME_IT}"
        model.log.warn_each(text, model.labels(sources[is_supply & (~is_sure | (is_source & has_rival))]))
        text = f"Sources in a grid that has a surer supply are taken as generation: {{}}. {_NAME_IT}"
        model.log.warn_each(text, model.labels(sources[is_sure & is_source & is_on & ~is_supply]))
        model.log.warn_each(STANDBY_SUPPLY, model.labels(sources[is_sure & ~is_on & ~is_supply]))
        return is_supply

    def _top_kv(self, group: Ints) -> Floats:
        """By point: the highest voltage in its group."""
        return pd.Series(self._cim.points.kv).groupby(group).transform("max").to_numpy()

    def _guessed(self) -> Ints:
        """One point in each area that has load and the highest voltage around: a busbar, or the head of a feeder."""
        cim, model, terminals = self._cim, self._cim.model, self._cim.terminals
        heads = terminals.rows_of_terminals(model.links("Feeder.NormalHeadTerminal", "Terminal.NormalHeadFeeder")[1])
        is_head = np.isin(np.arange(cim.points.count), terminals.point[heads[heads != NONE]])
        is_busbar, has_transformer = cim.points.busbar != NONE, terminals.touched_by(cim.inventory["transformer"])
        has_load = any_by(self._area, terminals.touched_by(cim.inventory["load"]), self._size)[self._area]
        fits = (
            (is_head | is_busbar | has_transformer)
            & (has_load | ~has_load.any())
            & ~(cim.points.kv < self._top_kv(self._island))
        )
        points = np.flatnonzero(fits)
        if not len(points):
            raise InputError([Problem("The model does not say where it is supplied.", _NAME_IT, model.label)])
        names = cim.points.labels(points)
        at_head = any_by(cim.points.switchgear, is_head, cim.points.count)[cim.points.switchgear]
        breakers = self._switches["from"][self._switches["kind"] == "breaker"]
        breakers_at = np.bincount(cim.points.switchgear[breakers], minlength=cim.points.count)[cim.points.switchgear]
        ranked = pd.DataFrame(
            {
                "head": ~at_head[points],
                "busbar": ~is_busbar[points],
                "breakers": -breakers_at[points],
                "ends": -self._ends_at[points],
                "name": names,
                "point": points,
            }
        )
        best = ranked.sort_values(["head", "busbar", "breakers", "ends", "name"])
        best = best[~pd.Index(self._area[best["point"]]).duplicated()]
        text = "The model does not say where it is supplied, so that is a guess, on which all figures hang: at {}."
        model.log.warn_each(f"{text} {_NAME_IT}", best["name"], Harm.GRAVE)
        return best["point"].to_numpy()

    def _named(self, sources: Ints, wanted: tuple[str, ...]) -> tuple[Flags, Ints]:
        """The sources and the points that the user names, by name or by mRID."""
        cim, model = self._cim, self._cim.model
        everywhere, points = np.arange(cim.points.count), cim.points
        is_busbar = points.busbar != NONE
        is_top = is_busbar & ~(points.kv < self._top_kv(points.station))
        of_sources = (model.labels(sources), model.mrids(sources))
        of_points = (
            points.names(everywhere),
            model.mrids(points.objects),
            model.mrids(points.busbar),
            model.labels(points.objects),
            np.where(is_top, model.labels(points.station), ""),
        )
        is_supply, found = np.zeros(len(sources), dtype=np.bool_), []
        for name in dict.fromkeys(wanted):
            if (matches := np.any([names == name for names in of_sources], axis=0)).any():
                is_supply |= matches
                continue
            at: Any = next((np.flatnonzero(names == name) for names in of_points if name and (names == name).any()), [])
            if len(at) != 1:
                near = did_you_mean(
                    nearest(name, [one for one in (*of_sources[0], *of_points[0], *of_points[-1]) if one])
                )
                message = (
                    f"'{name}' is the name of {len(at):,} nodes."
                    if len(at)
                    else f"No busbar, node, source or substation is called '{name}'."
                )
                remedy = "Give the mRID." if len(at) else f"{near}Give the name or mRID of one."
                raise InputError([Problem(message, remedy, "--supply-at")])
            found.append(at[0])
        return is_supply, np.unique(np.array(found, dtype=np.int64))

    def _voltages(self, sources: Ints) -> Floats:
        """Per unit. The voltage that it holds is in V or kV, whichever is near that of its point."""
        model = self._cim.model
        control = model.linked("RegulatingCondEq.RegulatingControl", sources)
        target = np.where(
            model.words("RegulatingControl.mode", control) == "voltage",
            model.numbers("RegulatingControl.targetValue", control),
            np.nan,
        )
        ratio = (
            first_given(model.numbers("EnergySource.voltageMagnitude", sources), target)
            / self._cim.points.kv[self._cim.terminals.points(sources)]
        )
        per_unit = np.where(ratio > 30, ratio / 1e3, ratio).round(9)
        return np.where(np.abs(per_unit - 1) < 0.2, per_unit, np.nan)
