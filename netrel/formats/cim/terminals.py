"""Which equipment there is, and the points at which it connects."""

from functools import cached_property

import numpy as np

from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.importing.phases import ALL_PHASES
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, components, last_by, look_up, offsets
from netrel.network.validation.findings import MOST_ROWS_LISTED
from netrel.problems import Harm, InputError, Problem

TAKEN_AS_CONNECTED = "Disconnected now, but taken as connected, as in the normal state: {}."
_PHASE_BITS = {"A": 1, "B": 2, "C": 4, "1": 1, "2": 2, "N": 8}  # s1 and s2 are the halves of a centre-tapped supply
_PHASE_PARTS = (
    ("ACLineSegmentPhase.ACLineSegment", "ACLineSegmentPhase.phase"),
    ("SwitchPhase.Switch", "SwitchPhase.phaseSide1"),
)


class Terminals:
    """The arrays are by terminal, sorted by equipment and sequence number.

    A point is a ConnectivityNode or, in a bus-branch model, a TopologicalNode. Points are numbered from 0.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        terminals = model.of_class("Terminal")
        equipment = model.linked("Terminal.ConductingEquipment", terminals, "ConductingEquipment.Terminals")
        self._check_equipment(terminals, equipment)
        sequence = first_given(
            *(model.numbers(f"{of}.sequenceNumber", terminals) for of in ("ACDCTerminal", "Terminal"))
        )
        order = np.lexsort((sequence, equipment))
        order = order[equipment[order] != NONE]
        self.objects, self.equipment = terminals[order], equipment[order]
        self._first = offsets(self.equipment, model.count)
        self.point_objects, self.point = np.unique(self._joined(self._nodes()), return_inverse=True)
        self.point_count = len(self.point_objects)
        self.is_connected = model.flags("ACDCTerminal.connected", self.objects, True)
        self.is_connected &= model.flags("Terminal.connected", self.objects, True)
        self._row_of = last_by(self.objects, np.arange(len(self.objects)), model.count)

    def _check_equipment(self, terminals: Ints, equipment: Ints) -> None:
        model = self._model
        if not (equipment != NONE).any():
            message = "There is no equipment with terminals here, so no network."
            remedy = "Give the folder or zip with all files of the export. In CGMES the equipment is in the EQ file."
            raise InputError([Problem(message, remedy, model.label)])
        model.log.warn_each(
            "Terminals that belong to no equipment are left out: {}.", model.labels(terminals[equipment == NONE])
        )
        missing = (equipment != NONE) & model.is_a(equipment, "")
        problems = [
            model.problem(
                one, f"{model.describe(one)} belongs to '{name}', which is in none of the files.", "Add its file."
            )
            for one, name in zip(terminals[missing][:MOST_ROWS_LISTED], model.ids(equipment[missing]), strict=False)
        ]
        if problems:
            raise InputError(problems)

    def _nodes(self) -> Ints:
        model = self._model
        detailed = model.linked("Terminal.ConnectivityNode", self.objects, "ConnectivityNode.Terminals")
        bus = model.linked("Terminal.TopologicalNode", self.objects, "TopologicalNode.Terminal")
        # Where a bus-branch model meets a node-breaker one, as at a boundary.
        bus_of_node = first_given(model.linked("ConnectivityNode.TopologicalNode", detailed), bus)
        both = (detailed != NONE) & (bus_of_node != NONE)
        node_in_bus = last_by(bus_of_node[both], detailed[both], model.count)
        nodes = first_given(detailed, look_up(node_in_bus, bus), bus)
        if 2 * (nodes == NONE).sum() > len(nodes):
            message = "Most terminals have no ConnectivityNode or TopologicalNode, so the grid does not hang together."
            remedy = "Give the folder or zip with all files of the export. A bus-branch model needs its TP file."
            raise InputError([Problem(message, remedy, model.label)])
        text = "Equipment with a terminal that is connected to nothing: {}."
        model.log.warn_each(text, model.labels(self.equipment[nodes == NONE]))
        text = (
            "Nodes that are in none of the files, as when the boundary file is missing, are taken as mere points: {}."
        )
        model.log.note_each(text, model.ids(np.unique(nodes[(nodes != NONE) & model.is_a(nodes, "")])), Harm.SLIGHT)
        return first_given(nodes, self.objects)

    def _joined(self, nodes: Ints) -> Ints:
        """A busbar or a joint is one point. A clamp is at the nearer end of its line, or on its side of a cut."""
        model, rows = self._model, np.arange(len(nodes))
        partner = np.where(
            model.is_a(self.equipment, "BusbarSection", "Junction", "Connector"), self.rows(self.equipment), rows
        )
        lines = model.linked("Clamp.ACLineSegment", self.equipment)
        clamps = np.flatnonzero(lines != NONE)
        clamps = clamps[self.count_of(lines[clamps]) > 1]
        cuts, cut_lines = model.links("Cut.ACLineSegment")
        cut_at = last_by(cut_lines, model.numbers("Cut.lengthFromTerminal1", cuts), model.count, np.nan)
        divide = first_given(cut_at[lines[clamps]], model.numbers("Conductor.length", lines[clamps]) / 2)
        is_past_it = model.numbers("Clamp.lengthFromTerminal1", self.equipment[clamps]) > divide
        partner[clamps] = self.rows(lines[clamps]) + is_past_it
        if (partner == rows).all():
            return nodes
        group = components(model.count, nodes, nodes[partner])
        return np.unique(group, return_index=True)[1][group[nodes]]

    def count_of(self, equipment: Ints) -> Ints:
        return self._first[equipment + 1] - self._first[equipment]

    def rows(self, equipment: Ints, number: int = 0) -> Ints:
        """Of each one's first terminal, or a later one."""
        return self._first[equipment] + number

    def rows_of_terminals(self, terminals: Ints) -> Ints:
        return look_up(self._row_of, terminals)

    def points(self, equipment: Ints, number: int = 0) -> Ints:
        return self.point[self.rows(equipment, number)]

    def count_at_points(self, equipment: Ints) -> Ints:
        """By point: the terminals that these have there."""
        return np.bincount(self.point[np.isin(self.equipment, equipment)], minlength=self.point_count)

    def touched_by(self, equipment: Ints) -> Flags:
        """By point."""
        return self.count_at_points(equipment) > 0

    def phases(self, equipment: Ints) -> Ints:
        """0 for a neutral alone."""
        of_parts = self._phases_of_parts[equipment]
        at_terminal = phase_bits(self._model.words("Terminal.phases", self.objects[self.rows(equipment)]))
        phases = np.where(of_parts > 0, of_parts, at_terminal)
        return np.where(phases > 0, phases & ALL_PHASES, ALL_PHASES)

    @cached_property
    def _phases_of_parts(self) -> Ints:
        """By object."""
        model = self._model
        of_parts = np.zeros(model.count, dtype=np.int64)
        for link, phase in _PHASE_PARTS:
            parts, owners = model.links(link)
            np.bitwise_or.at(of_parts, owners, phase_bits(model.words(phase, parts)))
        return of_parts


def phase_bits(codes: np.ndarray) -> Ints:
    """From `ABCN`, `B` or `s12N`, with a fourth bit for the neutral."""
    bits = {code: sum({_PHASE_BITS.get(letter, 0) for letter in code}) for code in set(codes)}
    return np.array([bits[code] for code in codes], dtype=np.int64)
