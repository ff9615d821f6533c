"""What the colours of a map stand for."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, look_up, total_by
from netrel.network.differences import rows_in
from netrel.problems import Notice
from netrel.results.causes import cause_elements
from netrel.results.feeders import SUBSTATION
from netrel.results.result import Result
from netrel.views.colours.bands import BandChoice, Bands, Index, auto_tells_apart, bands_for, bands_from, blend
from netrel.views.colours.categories import CATEGORIES, colours_apart
from netrel.views.colours.changes import only_settings_differ
from netrel.views.language.language import ENGLISH, Language
from netrel.views.node_names import node_name, node_names

PLAIN = "#c3c8cf"
_BETTER, _WORSE = ("#c6e0f5", "#5ba3d9", "#0b4a8f"), ("#fdd9b5", "#f08a34", "#9c2f00")
_MOST_IN_A_LEGEND = 20
_NO_BANDS = Bands(())
_MOST_DECIMALS_OF_A_CHANGE = 6
ONLY_SETTINGS = Notice("note", "Only settings differ: the components of the grid are the same.")
ONE_BAND = Notice("note", "Nearly all nodes are in one band. Use --bands auto to tell them apart.")
WHERE_CAUSES_COUNT = Notice(
    "note", "A switch counts with its branch, an infeed with its node, and a common cause with its first part."
)


@dataclass(frozen=True)
class Shade:
    colour: str
    label: str | None  # None keeps it out of the legend
    marker: str = "o"
    weight: float = 1
    is_new: bool = False  # supplied now and not before, so without a figure to compare with

    @property
    def is_change(self) -> bool:
        """Only a map of differences has new nodes, and other markers than the dot."""
        return self.marker != "o" or self.is_new


@dataclass(frozen=True, eq=False)
class Colouring:
    """Nodes and branches point to a shade, or are NONE for plain. `captions` are by element, the most wanted first."""

    title: str
    legend_title: str
    shades: list[Shade]
    of_node: Ints
    of_branch: Ints
    captions: dict[int, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()  # in English
    values: Floats | None = None  # by node, the figure that its colour stands for, or NaN
    decimals: int = 0  # to which the values are shown, at least
    is_difference: bool = False
    bands: Bands = _NO_BANDS  # of the values, or of the sizes of the changes

    def shown(self, value: float, language: Language) -> str:
        """One of the values, as a text that lies in its band. A change too small for a colour or a digit is blank."""
        if np.isnan(value):
            return ""
        decimals = self.bands.decimals_for(abs(value), self.decimals)
        if not self.is_difference:
            return language.number(value, decimals)
        is_coloured = self.bands.of(np.abs([value]))[0] > 0
        return language.signed(value, decimals) if is_coloured or abs(value) >= 0.5 / 10**self.decimals else ""

    @property
    def changed_nodes(self) -> Flags:
        return np.isin(self.of_node, [at for at, shade in enumerate(self.shades) if shade.is_change])


def counted(label: str, count: int, language: Language = ENGLISH) -> str:
    """An entry of a legend."""
    return f"{label}  ({language.number(count, 0)})"


def _legend_title(index: Index, language: Language) -> str:
    return language.say("{index}, {unit} (nodes)", index=index.name, unit=language.say(index.unit))


def feeder_name(name: str, language: Language = ENGLISH) -> str:
    """Only the names that netrel makes up have words to translate."""
    return language.retell(name) if name == SUBSTATION or name.endswith(" more") else name


def _fed_ends(result: Result) -> Ints:
    """By branch: the node that it supplies, or NONE if it does not conduct."""
    grid, topology = result.network.grid, result.workings.topology
    depth = topology.section_tree.position[topology.sections.of_node]
    fed = np.where(depth[grid.branch_from] > depth[grid.branch_to], grid.branch_from, grid.branch_to)
    return np.where(topology.conducts, fed, NONE)


def _largest(values: Floats, shown: Flags, most: int = 200) -> list[int]:
    rows = np.flatnonzero(shown & (values > 0))
    return rows[np.argsort(-values[rows].astype(np.float32), kind="stable")][:most].tolist()


def _digits(index: Index) -> int:
    return {"F": 3, "D": 0, "P": 1, "NGE": 0, "M": 2}[index.name]


def _figures(result: Result, index: Index) -> Floats:
    """A column of `result.nodes`, without the cost of the whole table."""
    workings = result.workings
    if index.name == "D":
        values = workings.p_min_per_year / np.where(workings.f_per_year > 0, workings.f_per_year, np.nan)
    else:
        values = getattr(workings, index.column)
    return np.where(workings.topology.live_nodes, values, np.nan)


def by_index(result: Result, index: Index, choice: BandChoice, shown: Flags, language: Language = ENGLISH) -> Colouring:
    grid, values = result.network.grid, _figures(result, index)
    shown, has_load = shown[: grid.node_count], grid.node_p_kw > 0
    blank = {"NGE": language.say("no load"), "M": language.say("none")}.get(
        index.name, language.say("never interrupted")
    )
    if index.name == "NGE":
        values = np.where(has_load, values, np.nan)
    elif index.name == "M":
        values = np.where(values > 0, values, np.nan)
    bands = bands_for(index, values[shown], result.network.settings, choice)
    of_node = bands.of(values)
    shades = [
        Shade(colour, counted(label, ((of_node == band) & shown).sum(), language))
        for band, (colour, label) in enumerate(zip(bands.colours, bands.labels(language), strict=True))
    ]
    of_branch = look_up(of_node, _fed_ends(result)) if index.name != "NGE" else np.full(len(grid.branch_from), NONE)
    if (undefined := (of_node == NONE) & result.workings.topology.live_nodes & shown).any():
        of_node[undefined] = len(shades)
        shades.append(Shade("white", counted(blank, undefined.sum(), language), weight=0.7))
    is_crowded = choice is None and auto_tells_apart(
        bands, values[shown], result.workings.feeders.of_element[: grid.node_count][shown] > 0
    )
    colouring = Colouring(
        f"{language.say(index.meaning)}, {index.name}",
        _legend_title(index, language),
        shades,
        of_node,
        of_branch,
        notices=(ONE_BAND,) if is_crowded else (),
        values=values,
        decimals=_digits(index),
        bands=bands,
    )
    worst = _largest(values, shown, 1)
    if worst:  # of those that share the highest figure, one with load
        shares_it = shown & (values.astype(np.float32) == np.float32(values[worst[0]]))
        worst = _largest(values, shares_it & has_load, 1) or worst
    captions = {
        node: language.say(
            "{name}, highest: {value}",
            name=node_name(result.network, node),
            value=colouring.shown(values[node], language),
        )
        for node in worst
    }
    return replace(colouring, captions=captions)


def by_cause(result: Result, choice: BandChoice, index: Index, shown: Flags, language: Language = ENGLISH) -> Colouring:
    network, grid = result.network, result.network.grid
    nge = total_by(cause_elements(grid), result.workings.shares.nge_kwh_per_year.sum(axis=1), grid.element_count)
    values = np.where(nge > 0, nge, np.nan)
    # A few components cause most of it, so the bands single out the top.
    bands = (
        bands_from(values[shown], shares=[0.6, 0.9, 0.98])
        if choice in (None, "auto")
        else bands_for(index, values, network.settings, choice)
    )
    shade = bands.of(values)
    shades = [
        Shade(
            colour,
            counted(label, ((shade == band) & shown).sum(), language),
            weight=0.6 + 1.5 * (band / max(len(bands.edges), 1)) ** 2,
        )
        for band, (colour, label) in enumerate(zip(bands.colours, bands.labels(language), strict=True))
    ]
    names = [*node_names(network), *network.ids("branches").tolist()]
    captions = {
        element: f"{names[element]}: {language.number(nge[element], bands.decimals_for(nge[element], 0))}"
        for element in _largest(nge, shown, 6)
    }
    of_node, of_branch = np.split(shade, [grid.node_count])
    return Colouring(
        language.say("Where energy not supplied is caused"),
        language.say("NGE caused, kWh a year (components)"),
        shades,
        of_node,
        of_branch,
        captions,
        (WHERE_CAUSES_COUNT,),
        values[: grid.node_count],
        bands=bands,
    )


def by_feeder(result: Result, shown: Flags, language: Language = ENGLISH) -> Colouring:
    grid, feeders = result.network.grid, result.workings.feeders
    of_node, of_branch = np.split(feeders.of_element, [grid.node_count])
    shown = shown[: grid.node_count] & (of_node != NONE)
    count = np.bincount(of_node[shown], minlength=len(feeders.names))
    is_listed = np.count_nonzero(count) <= _MOST_IN_A_LEGEND
    colours = [PLAIN, *colours_apart(result.network.grid, feeders.of_element - 1, len(feeders.names) - 1)]
    shades = [
        Shade(colour, counted(feeder_name(name, language), nodes, language) if nodes and is_listed else None)
        for name, colour, nodes in zip(feeders.names, colours, count, strict=True)
    ]
    legend = (
        language.say("Feeder (nodes)")
        if is_listed
        else language.say("{count} feeders; colours repeat", count=language.number(int(np.count_nonzero(count[1:])), 0))
    )
    return Colouring(language.say("Feeders"), legend, shades, of_node, of_branch)


def by_group(result: Result, shown: Flags, language: Language = ENGLISH) -> Colouring:
    topology = result.workings.topology
    group = np.where(topology.live, topology.groups.of_element, NONE)
    shade = look_up(
        np.array(
            [CATEGORIES.index(colour) for colour in colours_apart(result.network.grid, group, topology.groups.count)]
        ),
        group,
    )
    legend = language.count(
        len(set(group[shown].tolist()) - {NONE}),
        "{count} group, which trips as one",
        "{count} groups, each tripping as one;\ncolours repeat",
    )
    of_node, of_branch = np.split(shade, [topology.grid.node_count])
    return Colouring(
        language.say("Protection groups"), legend, [Shade(colour, None) for colour in CATEGORIES], of_node, of_branch
    )


def by_difference(
    result: Result, base: Result, index: Index, choice: BandChoice, shown: Flags, language: Language = ENGLISH
) -> Colouring:
    shown, in_base = shown[: result.network.grid.node_count], rows_in(base.network, result.network, "nodes")
    was_supplied = look_up(base.workings.topology.live_nodes, in_base, False)
    is_supplied, before = result.workings.topology.live_nodes, look_up(_figures(base, index), in_base, np.nan)
    change = _figures(result, index) - before
    size = np.where(np.abs(change) > 1e-9 * before, np.abs(change), np.where(np.isnan(change), np.nan, 0))
    largest = np.nanmax(size[shown], initial=0)
    # Under a hundredth of the largest change is no news.
    edges = sorted({float(f"{largest * share:.1g}") for share in (0.01, 0.2, 0.55)}) if largest else [np.inf]
    bands = (
        bands_for(index, size, result.network.settings, edges if choice in (None, "auto") else choice)
        if largest
        else None
    )
    band, steps = (bands.of(size), len(bands.edges)) if bands else (np.where(np.isnan(size), NONE, 0), 0)
    of_node = np.where(band == NONE, NONE, steps + np.where(change < 0, -band, band))
    labels = bands.labels(language) if bands else []
    looks = [
        (colour, language.say("lower by {band}", band=label), "v")
        for colour, label in zip(blend(_BETTER, steps), labels[1:], strict=False)
    ][::-1]
    unchanged = language.say("change {band}", band=labels[0]) if bands else language.say("no change")
    looks.append(("#eceef1", unchanged, "o"))
    looks += [
        (colour, language.say("higher by {band}", band=label), "^")
        for colour, label in zip(blend(_WORSE, steps), labels[1:], strict=False)
    ]
    shades = [
        Shade(
            colour,
            counted(label, ((of_node == at) & shown).sum(), language) if ((of_node == at) & shown).any() else None,
            marker,
            0.75 if marker == "o" else 1.3,
        )
        for at, (colour, label, marker) in enumerate(looks)
    ]
    is_new = in_base == NONE
    for own, shade in (
        (is_supplied & ~was_supplied & ~is_new, Shade("#00794f", language.say("newly supplied"), "o", 1.3, True)),
        (is_supplied & is_new, Shade("#b565c9", language.say("new node"), "o", 1.3, True)),
        (was_supplied & ~is_supplied, Shade("#e00000", language.say("CUT OFF"), "X", 1.6)),
        # Such as D, where a node is never interrupted.
        (was_supplied & is_supplied & np.isnan(change), Shade("white", language.say("no figure to compare"), "o", 0.7)),
    ):
        if own.any():
            of_node[own] = len(shades)
            label = counted(str(shade.label), (own & shown).sum(), language) if (own & shown).any() else None
            shades.append(replace(shade, label=label))
    is_change = np.array([shade.is_change for shade in shades])
    of_branch = look_up(np.where(is_supplied & is_change[of_node], of_node, NONE), _fed_ends(result))
    # The largest change gets two digits.
    decimals = min(1 - math.floor(math.log10(largest)), _MOST_DECIMALS_OF_A_CHANGE) if largest else 0
    colouring = Colouring(
        language.say("Change in {meaning}, {index}", meaning=language.say(index.meaning).lower(), index=index.name),
        _legend_title(index, language),
        shades,
        of_node,
        of_branch,
        notices=(ONLY_SETTINGS,) if only_settings_differ(base.network, result.network) else (),
        values=np.where(size == 0, 0, change),  # what is left of a subtraction is no change
        decimals=max(decimals, _digits(index)),
        is_difference=True,
        bands=bands or _NO_BANDS,
    )
    captions = {
        node: f"{node_name(result.network, node)}: {colouring.shown(change[node], language)}"
        for node in _largest(size, shown, 1)
    }
    return replace(colouring, captions=captions)
