"""Block diagrams: what must work, turned into the logic of what makes the system fail."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from netrel.assets.outcome import OutputOptions
from netrel.assets.sections import Section
from netrel.assets.systems.fault_trees import inputs_of, read_system, read_units
from netrel.assets.systems.figures import System, system_figures
from netrel.assets.systems.logic import Gate

_MOST_LINKS = 200


class BlockLink(NamedTuple):
    one: str
    other: str
    unit: str


class BlockLinks(NamedTuple):
    """A general network. Each link joins two points, both ways, through a unit or block."""

    links: list[BlockLink]
    start: str
    end: str


@dataclass(frozen=True)
class BlockDiagram:
    system: System
    networks: dict[str, BlockLinks]


def analyse_block_diagram(model: Section, options: OutputOptions) -> tuple[dict[str, Any], BlockDiagram]:
    units, copies = read_units(model, "units")
    gates, places, networks = dict[str, Gate](), dict[str, Section](), {}
    for name, section in model.tables("blocks"):
        places[name], kind = section, section.one_of("series", "parallel", "at_least", "links") or "series"
        if kind == "links":
            networks[name] = network = _read_links(section)
            own = _cut_gates(name, network)
            gates, places = gates | own, places | dict.fromkeys(own, section)
        elif kind == "at_least":
            inputs, needed = inputs_of(section, "of", copies), section.count(kind)
            if needed > len(inputs) > 0:
                section.reject(kind, f"needs {needed} out of {len(inputs)}.", "Ask for no more than there are.")
            gates[name] = Gate(kind, inputs, max(len(inputs) - needed + 1, 0))
        else:
            gates[name] = Gate("or" if kind == "series" else "and", inputs_of(section, kind, copies))
    system = read_system(model, "blocks", gates, places, units)
    return system_figures(system, model.reading, options), BlockDiagram(system, networks)


def _read_links(section: Section) -> BlockLinks:
    links = section.raw("links")
    is_list = isinstance(links, list) and 0 < len(links) <= _MOST_LINKS
    if not (
        is_list
        and all(
            isinstance(link, list) and len(link) == 3 and all(isinstance(name, str) for name in link) for link in links
        )
    ):
        section.reject(
            "links", f"is not a list of up to {_MOST_LINKS} links.", 'Write each as ["point", "point", "unit"].'
        )
        links = []
    network = BlockLinks([BlockLink(*link) for link in links], section.text("from"), section.text("to"))
    if links and (network.start == network.end or network.end not in points_by_distance(network)):
        section.reject(
            "to", f"is not another point that links join to '{network.start}'.", "Check from, to and the links."
        )
    return network


def points_by_distance(network: BlockLinks) -> dict[str, int]:
    distance, queue = {network.start: 0}, [network.start]
    for point in queue:
        for other in (end for *ends, _ in network.links if point in ends for end in ends):
            if other not in distance:
                distance[other] = distance[point] + 1
                queue.append(other)
    return distance


def _cut_gates(name: str, network: BlockLinks) -> dict[str, Gate]:
    """A point is cut off after n rounds if it was before, and each link to it has failed or comes from one that was.

    As in Bellman-Ford, one round less than there are points will do: no path without a loop has more links.
    """
    points, gates = list(points_by_distance(network)), dict[str, Gate]()

    def add(kind: str, *inputs: str) -> str:
        gates[key := f"{name} /{len(gates)}"] = Gate(kind, inputs)
        return key

    cut = {point: add("or" if point == network.start else "and") for point in points}
    for _ in points[1:]:
        for point in points[1:]:
            ways_in = (
                add("or", cut[one if other == point else other], unit)
                for one, other, unit in network.links
                if point in (one, other)
            )
            cut[point] = add("and", cut[point], *ways_in)
    gates[name] = Gate("or", (cut[network.end],) if network.end in cut else ())
    used, waiting = {name}, [name]
    for key in waiting:
        waiting += [one for one in gates[key].inputs if one in gates and one not in used]
        used.update(gates[key].inputs)
    return {key: gate for key, gate in gates.items() if key in used}
