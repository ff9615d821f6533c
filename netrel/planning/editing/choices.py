"""What a planner can choose from."""

from netrel.network.failure_data.catalogue import component_types
from netrel.network.network import Network
from netrel.spelling import folded


def cable_types(network: Network) -> list[str]:
    """Those that a cable or line can get: in use, the most used first, then the user's own, then the built-in."""
    data, column, is_line = network.settings.data, network.column("branches", "type"), network.grid.branch_is_line
    in_use = dict.fromkeys(folded(name) for name in column[is_line].value_counts().index)
    typed = [(table, "type") for table in ("nodes", "switches", "infeed")]
    others = [column[~is_line], *(network.column(*one) for one in (*typed, ("branches", "joint_type")))]
    of_others = {folded(name) for names in others for name in names.unique()}

    def fits(name: str) -> bool:
        row = types[name]
        if row.describes or folded(name) in in_use:
            return row.describes in ("", "line")
        per_km = row.failure_rate_km is not None or row.r_ohm_per_km is not None or row.ages_per_km
        return folded(name) not in of_others and bool(per_km or row.rating_a)

    types, rank = component_types(data), {name: number for number, name in enumerate(in_use)}
    return sorted(filter(fits, types), key=lambda name: (rank.get(folded(name), len(rank)), name not in data.types))


def sectors(network: Network) -> list[str]:
    """Those of the loads, the most used first, then those that only have a price or a growth."""
    settings, found = network.settings, dict[str, str]()
    in_use = network.column("loads", "sector").value_counts().index
    for name in filter(None, (*in_use, *settings.costs.sectors, *settings.growth.sectors)):
        found.setdefault(folded(name), name)
    return list(found.values())
