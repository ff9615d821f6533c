"""A map on matplotlib axes, finished with what changed, its labels and its legend."""

import math

import numpy as np
import pandas as pd

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import NONE
from netrel.results.result import Result
from netrel.views.colours.changes import ChangedComponents
from netrel.views.colours.colouring import counted
from netrel.views.maps.equipment import EquippedSurface
from netrel.views.maps.labels import Label, place_labels
from netrel.views.maps.substations import main_busbars
from netrel.views.maps.symbols import INK, signalling_stations

_CHANGED = "#00a87a"
# With more nodes than this in view, only the key labels are set.
_MOST_NODES_NAMED = 80
_MOST_CHANGES_NAMED = 12
# The names of more feeders than the first would hide the grid, so then only the second number are named.
_MOST_FEEDERS_NAMED, _FEEDERS_SINGLED_OUT = 40, 8
# In a denser grid a label finds no place between the lines.
_MOST_LINES_AVOIDED = 1500


class Canvas(EquippedSurface):
    def mark_changes(self, changes: ChangedComponents) -> None:
        network, grid = self._network, self._grid
        self._lines(changes.branches, 0.3 * self._size_pt + 7, 0.5, colors=_CHANGED, alpha=0.45, capstyle="round")
        switches = changes.switches & ~changes.branches[grid.switch_branch] & self._branches[grid.switch_branch]
        nodes, branches = changes.nodes & self._nodes, np.flatnonzero(changes.branches & self._branches)
        places = np.vstack([self._switch_places(switches), self._layout.points[nodes]])
        style = {"marker": "o", "markerfacecolor": "none", "markeredgecolor": _CHANGED, "markeredgewidth": 2.0}
        if len(places) + len(branches):
            label = counted(self._language.say("changed"), len(places) + len(branches), self._language)
            self._mark(places, label, self._size_pt + 11, 8, **style)
        labels = [
            Label(name, place, True) for name, place in zip(network.ids("switches")[switches], places, strict=False)
        ]
        names = [*self._names, *network.ids("branches")]
        elements = [*np.flatnonzero(nodes).tolist(), *(grid.node_count + branches).tolist()]
        unnamed = [one for one in elements if one not in self._named][: max(_MOST_CHANGES_NAMED - len(labels), 0)]
        labels += [Label(names[one], self._place_of(one), True, 5) for one in unnamed]
        self._labels[:0] = labels[:_MOST_CHANGES_NAMED]
        self._named |= set(unnamed)

    def name_feeders(self, values: Floats | None) -> list[str]:
        """Of many, those with the largest of these figures by node, or else with the most nodes. Gives remarks."""
        ends, language = feeder_ends(self._result, self._layout.points, self._nodes), self._language
        named, remarks = list(ends), []
        if len(ends) > _MOST_FEEDERS_NAMED:
            feeder = self._result.workings.feeders.of_element[: self._grid.node_count]
            nodes = pd.Series(0.0 if values is None else np.abs(values), range(len(feeder)))[self._nodes]
            rank = nodes.fillna(0).groupby(feeder[self._nodes]).agg("size" if values is None else "max")
            named = sorted(ends, key=lambda node: -rank[feeder[node]])[:_FEEDERS_SINGLED_OUT]
            count = language.number(len(ends), 0)
            remarks.append(
                language.say("Of the {count} feeders, only the largest are named.", count=count)
                if values is None
                else language.say("Of the {count} feeders, only those with the largest figures are named.", count=count)
            )
        for node in named:
            text = language.say("feeder {name}", name=ends[node])
            self._labels.append(Label(text, self._layout.points[node], is_tag=True))
        return remarks

    def _name_substations(self) -> list[Label]:
        labels = []
        half, per_point = self._substation_pt / 2 + 1, self._ax.figure.dpi / 72
        self._ax.apply_aspect()
        for node, named in sorted(main_busbars(self._network, self._drawn_at).items()):
            place = self._layout.points[node]
            if named not in self._named:
                labels.append(Label(self._names[named], place, True, half - 0.55 * self._size_pt, most_lead_pt=12))
            centre = self._ax.transData.transform(place)
            self._reserved.append(np.append(centre - half * per_point, centre + half * per_point))
        return labels

    def finish(self, legend_title: str) -> None:
        ax, layout = self._ax, self._layout
        nodes = np.flatnonzero(self._nodes)
        wanted = nodes if len(nodes) <= _MOST_NODES_NAMED else np.intersect1d(layout.supply_points, nodes)
        loaded_first = wanted[np.argsort(self._grid.node_p_kw[wanted] == 0, kind="stable")].tolist()
        is_key = len(nodes) <= _MOST_NODES_NAMED / 4
        is_ringed = signalling_stations(self._result)
        stations = [
            Label(self._names[node], layout.points[node], False, 4 * is_ringed[node])
            for node in loaded_first
            if node not in self._named and self._drawn_at[node] == NONE
        ]
        # A tag can be led out, so it leaves the places beside a station to the station's name.
        keys, tags = ([label for label in self._labels if label.is_tag == is_tag] for is_tag in (False, True))
        labels = [*keys, *self._name_substations(), *stations, *tags]
        branches = np.flatnonzero(self._branches)
        lines = [layout.routes[branch] for branch in branches] if len(branches) <= _MOST_LINES_AVOIDED else []
        size_pt = 9 if is_key else 7.5
        symbols = [(np.vstack(self._symbols), 0.55 * self._size_pt), *self._large_symbols]
        radii = np.concatenate([np.full(len(places), radius) for places, radius in symbols])
        place_labels(ax, labels, np.vstack([places for places, _ in symbols]), radii, size_pt, self._reserved, lines)
        self._add_legend(legend_title)

    def _add_legend(self, legend_title: str) -> None:
        legend = self._ax.legend(
            handles=self._handles, title=legend_title, loc="upper left", bbox_to_anchor=(1.0, 1.0), alignment="left"
        )
        legend.set_frame_on(False)
        for text in (*legend.get_texts(), legend.get_title()):
            text.set(parse_math=False, fontsize=9, color=INK)
        legend.get_title().set_fontweight("bold")
        if self._layout.km_per_unit is not None:
            self._scale_bar(float(self._layout.km_per_unit[0]))

    def _scale_bar(self, km_per_unit: float) -> None:
        across_km = np.ptp(self._ax.get_xlim()) * km_per_unit
        power = 10 ** math.floor(math.log10(across_km / 6))
        km = max(step * power for step in (1, 2, 5) if step * power <= across_km / 6 * 1.0001)
        ends = 1.025, 1.025 + km / across_km
        self._ax.plot(ends, [0.02, 0.02], color=INK, lw=1.5, marker="|", transform=self._ax.transAxes, clip_on=False)
        text = f"{self._language.exact(km)} km" if km >= 1 else f"{self._language.exact(1000 * km)} m"
        self._ax.text(
            sum(ends) / 2, 0.03, text, ha="center", va="bottom", fontsize=8, color=INK, transform=self._ax.transAxes
        )


def feeder_ends(result: Result, points: Floats, shown: Flags) -> dict[int, str]:
    """The name of each feeder, by that node of it in view which is farthest from its own infeed."""
    grid, feeders = result.network.grid, result.workings.feeders
    of_node = feeders.of_element[: grid.node_count]
    infeed = grid.infeed_nodes[result.workings.topology.supply_area[: grid.node_count]]
    far_first = np.argsort(-np.hypot(*(points - points[infeed]).T), kind="stable")
    ends = pd.Series(of_node[far_first], far_first)[shown[far_first]].drop_duplicates()
    return {int(node): feeders.names[feeder] for node, feeder in ends.items() if feeder > 0}
