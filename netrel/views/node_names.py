"""What a node is called in a picture, a page or a sheet."""

from netrel.network.network import Network


def node_names(network: Network) -> list[str]:
    """Its name, or else its id. A name that does not tell it from another node has the id behind it."""
    ids, names = network.ids("nodes"), network.column("nodes", "name")
    shown = names.where(names != "", ids)
    return shown.where(~shown.duplicated(keep=False) | (shown == ids), shown + " (" + ids + ")").tolist()
