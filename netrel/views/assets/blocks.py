"""The picture of a block diagram."""

from netrel.assets.systems.block_diagrams import BlockDiagram, BlockLinks, points_by_distance
from netrel.views.assets.fitting import fitted
from netrel.views.assets.sketch import BOX_HEIGHT, BOX_WIDTH, GATE_FILL, SOFT, UNIT_FILL, Sketch
from netrel.views.assets.text import number, rounded

_GAP = 0.3
_POINT_ROOM_PT = (64, 25)
_MOST_PARTS, _MOST_LEVELS, _MOST_BOXES = 8, 8, 60


def draw_block_diagram(sketch: Sketch, diagram: BlockDiagram) -> list[str]:
    drawing = _Drawing(sketch, diagram)
    top = diagram.system.logic.top
    width = drawing.size(top, 0)[0]
    drawing.draw(top, 0, 0, 0)
    for x, outward in ((0, -_GAP), (width, _GAP)):
        sketch.line((x, 0), (x + outward, 0))
    remarks = ["Each block shows its chance of working."] if diagram.system.chances else []
    return remarks + ["Grey blocks stand for parts that are not drawn."] * drawing.is_abridged


class _Drawing:
    """Each part is drawn rightward from (x, y), on which line it also ends."""

    def __init__(self, sketch: Sketch, diagram: BlockDiagram) -> None:
        self._sketch, self._networks, self._system = sketch, diagram.networks, diagram.system
        self._gates = diagram.system.logic.gates
        self.is_abridged = False
        self._levels = _MOST_LEVELS
        while self._levels > 1 and self._boxes(diagram.system.logic.top, 0, _MOST_BOXES) > _MOST_BOXES:
            self._levels -= 1

    def _parts(self, name: str, level: int) -> list[str]:
        if name not in self._gates or name in self._networks or level >= self._levels:
            return []
        inputs = list(self._gates[name].inputs)
        return (
            inputs
            if len(inputs) <= _MOST_PARTS
            else [*inputs[: _MOST_PARTS - 1], f"and {len(inputs) - _MOST_PARTS + 1} more"]
        )

    def _boxes(self, name: str, level: int, enough: int) -> int:
        count = 0
        for part in self._parts(name, level):
            if count <= enough:
                count += self._boxes(part, level + 1, enough - count)
        return count or 1

    def size(self, name: str, level: int) -> tuple[float, float]:
        if name in self._networks:
            places = _places(self._networks[name]).values()
            return max(x for x, _ in places), 2 * max(y for _, y in places) + BOX_HEIGHT
        sizes = [self.size(part, level + 1) for part in self._parts(name, level)]
        if not sizes:
            return BOX_WIDTH, BOX_HEIGHT
        widths, heights = zip(*sizes, strict=True)
        if self._gates[name].kind == "or":
            return sum(widths) + _GAP * (len(sizes) - 1), max(heights)
        voting = 0.6 * (self._gates[name].kind == "at_least")
        return max(widths) + 2 * _GAP + voting, sum(heights) + _GAP / 2 * (len(sizes) - 1)

    def draw(self, name: str, x: float, y: float, level: int) -> None:
        parts, (width, height) = self._parts(name, level), self.size(name, level)
        if name in self._networks:
            self._network(self._networks[name], x, y)
        elif not parts:
            self._box(name, x + BOX_WIDTH / 2, y)
        elif self._gates[name].kind == "or":
            for place, part in enumerate(parts):
                if place:
                    self._sketch.line((x - _GAP, y), (x, y))
                self.draw(part, x, y, level + 1)
                x += self.size(part, level + 1)[0] + _GAP
        else:
            gate, top = self._gates[name], y + height / 2
            join = x + width - 0.3 * (gate.kind == "at_least")
            for part in parts:
                own_width, own_height = self.size(part, level + 1)
                start, middle = x + _GAP, top - own_height / 2
                self._sketch.line((x, y), (x, middle), (start, middle))
                self._sketch.line((start + own_width, middle), (join, middle), (join, y), (x + width, y))
                self.draw(part, start, middle, level + 1)
                top -= own_height + _GAP / 2
            if gate.kind == "at_least":
                self._sketch.text(
                    join, y, f"{len(gate.inputs) - gate.least + 1} of {len(gate.inputs)}", boxed=True, weight="bold"
                )

    def _box(self, name: str, x: float, y: float) -> None:
        unit, chances = self._system.units.get(name), self._system.chances
        life = unit.life() if unit and not chances else None
        figure = number(1 - chances[name], 5) if name in chances else f"life {rounded(life.mean_life)}" if life else ""
        label = f"{name}, with {unit.in_reserve} in standby" if unit and unit.in_reserve else name
        self.is_abridged |= unit is None
        self._sketch.box(x, y, label, figure, UNIT_FILL if unit else GATE_FILL)

    def _network(self, network: BlockLinks, x: float, y: float) -> None:
        places = {point: (x + dx, y + dy) for point, (dx, dy) in _places(network).items()}
        seen: dict[frozenset[str], int] = {}
        for one, other, unit in (link for link in network.links if link.one in places):
            count = seen[frozenset((one, other))] = seen.get(frozenset((one, other)), -1) + 1
            (x1, y1), (x2, y2) = places[one], places[other]
            middle = (x1 + x2) / 2, (y1 + y2) / 2 + (BOX_HEIGHT + 0.1) * count
            self._sketch.line(places[one], middle, places[other])
            self._box(unit, *middle)
        for point, place in places.items():
            self._sketch.text(*place, *fitted(point, *_POINT_ROOM_PT), boxed=True, color=SOFT)


def _places(network: BlockLinks) -> dict[str, tuple[float, float]]:
    """In columns by distance from the start, with the end in a column of its own."""
    distance = points_by_distance(network)
    distance[network.end] = max(steps for point, steps in distance.items() if point != network.end) + 1
    columns = [
        [point for point in distance if distance[point] == column] for column in range(distance[network.end] + 1)
    ]
    return {
        point: (2.6 * at, 2.0 * ((len(column) - 1) / 2 - row))
        for at, column in enumerate(columns)
        for row, point in enumerate(column)
    }
