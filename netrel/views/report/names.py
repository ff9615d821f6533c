"""Components in a sentence. An id alone does not say what it is, or where."""

from netrel.network.network import Network
from netrel.results.bottlenecks import GENERATOR_KIND
from netrel.views.cause_kinds import branch_kinds
from netrel.views.language.language import Language
from netrel.views.node_names import node_names
from netrel.views.report.wording import quoted


def cause_named(cause: str, kind: str, network: Network, language: Language) -> str:
    grid, stations = network.grid, node_names(network)

    def row_in(table: str) -> int:
        return network.ids(table).tolist().index(cause)

    if kind == "node":
        return language.say("station {name}", name=quoted(stations[row_in("nodes")]))
    if kind == "branch":
        row = row_in("branches")
        return language.say(
            "{kind} {name} from {start} to {end}",
            kind=language.retell(branch_kinds(network)[row]),
            name=quoted(cause),
            start=quoted(stations[grid.branch_from[row]]),
            end=quoted(stations[grid.branch_to[row]]),
        )
    if kind == "infeed":
        station = stations[grid.infeed_nodes[row_in("infeed")]]
        return language.say("infeed {name} at {station}", name=quoted(cause), station=quoted(station))
    return f"{language.retell(kind.replace('_', ' '))} {quoted(cause)}"


def bottleneck_named(bottleneck: str, limit: str, network: Network, language: Language) -> str:
    if limit == GENERATOR_KIND:
        return language.say("the size of the emergency generator")
    table, kind = ("nodes", "node") if limit == "low voltage" else ("branches", "branch")
    is_known = bottleneck in network.ids(table).tolist()
    return cause_named(bottleneck, kind, network, language) if is_known else quoted(bottleneck)


def area_names(network: Network) -> dict[str, str]:
    """By infeed: the name of its node, if that has one, with the id that the tables give."""
    names = network.column("nodes", "name").iloc[network.grid.infeed_nodes].tolist()
    infeeds = zip(network.ids("infeed").tolist(), names, strict=True)
    return {infeed: f"{name} ({infeed})" if name and name != infeed else infeed for infeed, name in infeeds}
