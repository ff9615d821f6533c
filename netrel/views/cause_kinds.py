"""What a cause is called: a branch goes by its own kind."""

import pandas as pd

from netrel.network.network import Network


def branch_kinds(network: Network) -> list[str]:
    return network.column("branches", "kind").replace("", "cable").tolist()


def kinds_of(causes: pd.DataFrame, network: Network) -> list[str]:
    """For rows of a result's `causes`, in English words."""
    of_branch = dict(zip(network.ids("branches").tolist(), branch_kinds(network), strict=True))
    rows = zip(causes["cause"].tolist(), causes["kind"].tolist(), strict=True)
    return [of_branch[cause] if kind == "branch" else kind.replace("_", " ") for cause, kind in rows]
