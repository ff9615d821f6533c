"""The same components in two networks, whose rows may differ."""

import numpy as np
import pandas as pd

from netrel.graph.array_types import Ints
from netrel.network.network import Network


def rows_in_base(base: Network, changed: Network, table: str) -> Ints:
    """By row of the changed network: the row of the base with the same id, or NONE."""
    ids, base_ids = changed.ids(table), base.ids(table)
    return np.arange(len(ids)) if ids.array.equals(base_ids.array) else pd.Index(base_ids).get_indexer(pd.Index(ids))
