"""The diagram that the user asked for: a sheet, an overview, or a book of both."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.problems import InputError, Notice, Problem, count_of, some_of
from netrel.progress import tracked
from netrel.results.result import Result
from netrel.spelling import did_you_mean, nearest
from netrel.views.colours.changes import ChangedComponents, changed_components
from netrel.views.colours.choices import MapChoices, chosen_colouring, feeder_number
from netrel.views.colours.colouring import Colouring
from netrel.views.colours.heading import caption, headline, map_title
from netrel.views.diagram.dividing import other_sheets_of_substation
from netrel.views.diagram.drawing.legend import (
    Entry,
    Legend,
    colour_entries,
    marker_entry,
    removed_entry,
    symbol_entries,
)
from netrel.views.diagram.drawing.overview import Overview
from netrel.views.diagram.drawing.painting import CHANGED, DEAD, mark_changes, paint_sheet
from netrel.views.diagram.drawing.paper import Page
from netrel.views.diagram.drawing.pen import Pen
from netrel.views.diagram.layout.geometry import Point
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.sheet import Sheet
from netrel.views.diagram.single_line import SingleLine


def elements_on(sheet: Sheet, parts: Parts) -> Flags:
    shown = np.zeros(parts.network.grid.element_count, dtype=bool)
    shown[[*sheet.nodes, *(len(parts.node_ids) + wire.branch for wire in sheet.wires)]] = True
    return shown


def sheet_legend(sheet: Sheet, parts: Parts, colouring: Colouring, more: list[Entry]) -> Legend:
    language, colours = parts.language, colour_entries(colouring)
    if any(not parts.topology.live_nodes[node] and colouring.of_node[node] == NONE for node in sheet.nodes):
        colours.append(marker_entry(language.say("never supplied"), "X", DEAD))
    has_dead_wires = not all(parts.carries_load[wire.branch] for wire in sheet.wires)
    return Legend(colouring.legend_title, colours + more, symbol_entries(sheet, has_dead_wires, language))


class DiagramPicture:
    """`like` is the network before any scenario, whose layout is kept. `notices` go in the caption too."""

    def __init__(
        self, result: Result, base: Result | None, choices: MapChoices, like: Network | None, notices: list[Notice]
    ) -> None:
        self._result, self._base, self._choices, self._language = result, base, choices, choices.language
        if choices.feeder is not None and choices.substation is not None:
            raise InputError([Problem("A picture shows a feeder or a substation.", "Leave one out.", "--substation")])
        use_own, by_substation = choices.layout != "new-diagram", choices.substation is not None
        self._diagram = SingleLine(like or result.network, self._language, use_own=use_own, by_substation=by_substation)
        if like:
            self._diagram = SingleLine(result.network, self._language, like=self._diagram)
        self._parts, self._given, self._notes = self._diagram.parts, list(notices), dict[int, str]()
        self._sheet = self._chosen_sheet()
        grid = result.network.grid
        shown = elements_on(self._sheet, self._parts) if self._sheet else np.ones(grid.element_count, dtype=bool)
        self._colouring = chosen_colouring(result, base, choices, shown)
        # A cable has no name in the diagram, so one that the caption singles out gets it, once the colours say which.
        captions = self._colouring.captions
        self._notes = {
            element - grid.node_count: text for element, text in captions.items() if element >= grid.node_count
        }
        if self._notes:
            self._sheet = self._chosen_sheet()

    @property
    def notices(self) -> list[Notice]:
        return list(dict.fromkeys([*self._given, *self._diagram.notices, *self._colouring.notices]))

    @property
    def hint(self) -> list[Notice]:
        """For who gets the overview alone."""
        if self._sheet:
            return []
        names = list(self._diagram.nodes_by_sheet)
        text = (
            f"This is an overview, as the diagram takes {count_of(len(names), 'sheet')}. A .pdf file holds them all, "
            f"--substation NAME gives one of {some_of(names)}, and --feeder NAME one feeder."
        )
        return [Notice("note", text)]

    def _chosen_sheet(self) -> Sheet | None:
        diagram, choices = self._diagram, self._choices
        if choices.feeder is not None:
            return diagram.sheet_of_feeders({feeder_number(self._result, choices.feeder)}, notes=self._notes)
        if choices.substation is not None:
            name = self._sheet_named(choices.substation)
            if others := other_sheets_of_substation(self._parts, diagram.nodes_by_sheet, name):
                text = f"This is part of the substation. It goes on at {some_of(others)}, which --substation gives too."
                self._given.append(Notice("note", text))
            return diagram.sheet(name, self._notes)
        first, *others = diagram.nodes_by_sheet
        return None if others else diagram.sheet(first, self._notes)

    def _sheet_named(self, name: str) -> str:
        """Or the one that a node of that name is on."""
        diagram, parts = self._diagram, self._diagram.parts
        if name in diagram.nodes_by_sheet:
            return name
        for names in (parts.node_ids, parts.node_names):
            if name in names:
                return diagram.sheet_name_of(names.index(name))
        known = list(diagram.nodes_by_sheet)
        remedy = f"{did_you_mean(nearest(name, known[:2000]))}Choose from {some_of(known)}, or name a node in it."
        raise InputError([Problem(f"There is no substation '{name}'.", remedy, "--substation")])

    def draw_on(self, ax: Axes) -> None:
        if self._sheet:
            self._sheet_page(self._sheet).write_around(ax)
            self._paint(Pen(ax, self._sheet.box), self._sheet)
        else:
            self._overview_page().write_around(ax)
            self._overview.paint(Pen(ax, self._overview.box))

    def pages(self, *, is_book: bool) -> Iterator[Figure]:
        """A book is a PDF for print, and has every sheet after the overview."""
        if not self._sheet:
            ax = self._overview_page().axes_on(figure := Figure(), self._overview.box, is_printed=is_book)
            self._overview.paint(Pen(ax, self._overview.box, for_pdf=is_book))
            yield figure
        names = tracked(list(self._diagram.nodes_by_sheet) if is_book and not self._sheet else [], "Drawing sheets")
        for sheet in [self._sheet] if self._sheet else (self._diagram.sheet(name, self._notes) for name in names):
            ax = self._sheet_page(sheet).axes_on(figure := Figure(), sheet.box, is_printed=is_book)
            self._paint(Pen(ax, sheet.box, for_pdf=is_book), sheet)
            yield figure

    @cached_property
    def _overview(self) -> Overview:
        return Overview(self._diagram, self._colouring, counts_branches=self._choices.colour_by == "cause")

    @cached_property
    def _changes(self) -> ChangedComponents | None:
        return changed_components(self._base.network, self._result.network) if self._base else None

    def _paint(self, pen: Pen, sheet: Sheet) -> None:
        paint_sheet(pen, sheet, self._parts, self._colouring)
        if self._changes:
            mark_changes(pen, sheet, self._changes, self._removed(sheet))

    def _removed(self, sheet: Sheet) -> list[list[Point]]:
        return self._diagram.removed_wires(sheet.name) if self._changes and self._choices.feeder is None else []

    def _page(self, part: str, remarks: list[str], legend: Legend) -> Page:
        singled_out = self._colouring.captions.values()
        remarks = [*remarks, *["; ".join(singled_out) + "."] * bool(singled_out)]
        lines = caption(self._result, self._base, self._choices, self.notices, remarks)
        figures = headline(self._result, self._base, self._language)
        return Page(map_title(self._colouring, self._choices, part), figures, lines, legend)

    def _sheet_page(self, sheet: Sheet) -> Page:
        language = self._language
        remarks = [
            language.say("The network's own diagram.") if sheet.is_own else language.say("A diagram, not to scale.")
        ]
        if self._colouring.values is not None:
            remarks.append(language.say("The figure that a node's colour stands for is below its name."))
        if len(sheet.lines) > len(sheet.wires):
            remarks.append(language.say("A wire with a gap at a busbar passes it, and one with a dot joins it."))
        if not self._sheet:
            names = list(self._diagram.nodes_by_sheet)
            remarks.insert(
                0, language.say("Sheet {number} of {count}.", number=names.index(sheet.name) + 1, count=len(names))
            )
            remarks.append(language.say("The counts in the legend, and what follows here, are of the whole grid."))
        changed = marker_entry(language.say("changed"), "o", CHANGED, markeredgewidth=0, markersize=12)
        more = [changed] * any(marks.any() for marks in self._changes or ()) + [removed_entry(language)] * bool(
            self._removed(sheet)
        )
        legend = sheet_legend(sheet, self._parts, self._colouring, more)
        return self._page(sheet.name, remarks, legend)

    def _overview_page(self) -> Page:
        language = self._language
        remarks = [
            language.say("A bar for each substation and a column for each feeder, filled by the share of each colour.")
            if self._overview.is_by_feeder
            else language.say("A column for each substation, filled by the share of each colour.")
        ]
        if self._colouring.values is not None and self._choices.colour_by != "cause":
            remarks.append(language.say("Below it is the largest figure of any of its nodes."))
        legend = Legend(self._colouring.legend_title, colour_entries(self._colouring), [])
        return self._page(language.say("overview"), remarks, legend)
