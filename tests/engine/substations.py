"""The benchmark's grid in small: several substations below one infeed, with ties between their feeders."""

import random
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from tests.bench import make_grid
from tests.naive.files import read_rows


def substations(count, feeders=4, main=3, spur=0, seed=1):
    """The tables. A spur needs a main line of ten stations or more."""
    with TemporaryDirectory() as folder, patch.multiple(make_grid, FEEDERS=feeders, MAIN=main, SPUR=spur):
        make_grid.write_grid(count * feeders * (main + spur), Path(folder), seed)
        return {path.stem: read_rows(path) for path in sorted(Path(folder).glob("*.csv"))}


def random_substations(seed):
    """The tables and settings, with remote control here and there. Odd seeds are staged."""
    rng = random.Random(seed)
    tables = substations(4, feeders=rng.choice([2, 4]), main=2, seed=seed)
    share = rng.choice([0.2, 0.6])
    for switch in tables["switches"]:
        if switch["kind"] != "breaker" and rng.random() < share:
            switch |= {"remote_control": True, "remote_signal": True}
    return tables, {"restoration": {"staged": bool(seed % 2), "locate": rng.choice(["fixed", "sequential"])}}
