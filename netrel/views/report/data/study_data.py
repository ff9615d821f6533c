"""What the page needs to know of one result, to colour it and to answer clicks."""

import base64
import gzip
from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.capacity.limits import LIMIT_KINDS
from netrel.engine.failures import CAUSE_KINDS, cause_offsets
from netrel.engine.outages.ranges import RankedOutages, Ranks
from netrel.engine.restoration.ways import WAY_NAMES, Way
from netrel.engine.timing import NATURE_NAMES
from netrel.graph.array_types import Floats, Ints
from netrel.problems import Notice
from netrel.results.bottlenecks import GENERATOR, GENERATOR_KIND
from netrel.results.feeders import SUBSTATION
from netrel.results.result import Result
from netrel.views.cause_kinds import branch_kinds, kinds_of
from netrel.views.colours.colouring import feeder_name
from netrel.views.language.language import Language
from netrel.views.node_names import node_names

MOST_EVENTS = 250_000
MOST_CAUSES_LISTED = 3_000
_DIGITS = 9
_CAUSE_COLUMNS = ["cause", "kind", "feeder", "saifi", "saidi_min", "maifi", "nge_kwh_per_year", "nge_share"]


def studies_data(results: list[Result], drawn: list[dict[str, Any]], language: Language) -> list[dict[str, Any]]:
    """All but the first hold only what differs from it. `drawn` has where each study's parts are drawn."""
    first, *others = (_study_data(result, language) | own for result, own in zip(results, drawn, strict=True))
    shared = {
        "ways": [language.retell(WAY_NAMES[way]) for way in Way],
        "reclose": list(Way).index(Way.RECLOSE),
        "natures": list(map(language.retell, NATURE_NAMES)),
        "causeKinds": {kind: language.retell(kind.replace("_", " ")) for kind in CAUSE_KINDS},
        "limitKinds": {kind: language.retell(kind) for kind in (*LIMIT_KINDS, GENERATOR_KIND)},
        "noFeeder": feeder_name(SUBSTATION, language),
    }
    return [
        shared | first,
        *({key: value for key, value in other.items() if value != first.get(key)} for other in others),
    ]


def abridgements(results: list[Result], language: Language) -> list[Notice]:
    texts = []
    for result in results:
        if len(result.causes) > MOST_CAUSES_LISTED:
            most = language.number(MOST_CAUSES_LISTED, 0)
            texts.append(language.say("The table of causes holds the largest {most}.", most=most))
        if (events := np.count_nonzero(result.workings.outages.events.rate > 0)) > MOST_EVENTS:
            texts.append(
                language.say(
                    "Clicking on the map shows the {most} events that add most to SAIDI, of {events}. The totals are "
                    "over all.",
                    most=language.number(MOST_EVENTS, 0),
                    events=language.number(int(events), 0),
                )
            )
    return [Notice("note", text) for text in dict.fromkeys(texts)]


def _study_data(result: Result, language: Language) -> dict[str, Any]:
    network, grid, topology = result.network, result.network.grid, result.workings.topology
    rank = topology.node_rank
    causes = result.causes[:MOST_CAUSES_LISTED]
    names = pd.Series(node_names(network))
    nodes = result.nodes.assign(name=names.where(names != network.ids("nodes"), ""))
    generator = {GENERATOR: language.retell(GENERATOR)}

    def columns(table: pd.DataFrame) -> dict[str, list[Any]]:
        return _columns(table.replace({"feeder": {SUBSTATION: feeder_name(SUBSTATION, language)}}))

    return {
        **{f"node.{name}": column for name, column in columns(nodes).items()},
        "node.rank": rank.tolist(),
        "branch.id": network.ids("branches").tolist(),
        "branch.kind": list(map(language.retell, branch_kinds(network))),
        "branch.from": grid.branch_from.tolist(),
        "branch.to": grid.branch_to.tolist(),
        "branch.open": np.flatnonzero(~topology.conducts).tolist(),
        "branch.rate": _rounded(grid.element_rate[grid.node_count :]),
        "branch.temporaryRate": _rounded(grid.branch_temporary_rate),
        "switch.id": network.ids("switches").tolist(),
        "commonCause.id": network.ids("common_causes").tolist(),
        "causeOffsets": list(cause_offsets(grid)),
        "infeed.id": network.ids("infeed").tolist(),
        "infeed.node": grid.infeed_nodes.tolist(),
        "supplyAreas": _columns(result.supply_areas),
        "feeders": columns(result.feeders),
        "causes": columns(causes.reindex(columns=_CAUSE_COLUMNS, fill_value=0.0))
        | {"kindName": list(map(language.retell, kinds_of(causes, network)))},
        "bottlenecks": _columns(result.bottlenecks[:MOST_CAUSES_LISTED].replace({"bottleneck": generator})),
        "hasLoadLevels": bool(network.settings.capacity.levels_in_use),
        "outages": _outages(result, rank),
    }


def _rounded(values: Floats) -> list[float | None]:
    return [None if value != value else float(f"{value:.{_DIGITS}g}") for value in values.tolist()]


def _columns(table: pd.DataFrame) -> dict[str, list[Any]]:
    return {
        name: _rounded(column.to_numpy()) if column.dtype.kind == "f" else column.tolist()
        for name, column in table.items()
    }


def _outages(result: Result, rank: Ints) -> dict[str, Any]:
    """Every event with the ranges of nodes that it loses, as gzipped columns of four-byte numbers."""
    outages = result.workings.outages
    events = outages.events
    kept = np.flatnonzero(events.rate > 0)
    is_whole = len(kept) <= MOST_EVENTS
    if not is_whole:
        saidi = (events.rate * outages.weighted_minutes(result.workings.weighting.by_node))[kept]
        kept = np.sort(kept[np.argsort(-saidi, kind="stable")[:MOST_EVENTS]])
    lost = RankedOutages(outages.layers, Ranks.one_each(rank)).lost_ranges(kept)
    minutes, way = outages.timing.quickest_of_each(lost.ways, events.circumstances[kept[lost.row]])
    whole_numbers = [np.diff(events.cause[kept], prepend=0), events.refused_switch[kept], events.maintained[kept]]
    whole_numbers += [
        outages.timing.circumstances.nature[events.circumstances[kept]],
        np.bincount(lost.row, minlength=len(kept)),
        np.diff(lost.start, prepend=0),
        lost.stop - lost.start,
    ]
    whole_numbers += [np.searchsorted(list(Way), way), outages.timing.is_momentary(minutes, way)]
    columns = [
        *(column.astype("<i4") for column in whole_numbers),
        events.rate[kept].astype("<f4"),
        outages.load_factor[kept].astype("<f4"),
        minutes.astype("<f4"),
    ]
    packed = gzip.compress(b"".join(column.tobytes() for column in columns), compresslevel=6, mtime=0)
    return {"events": len(kept), "ranges": len(minutes), "whole": is_whole, "gzip": base64.b64encode(packed).decode()}
