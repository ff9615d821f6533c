import pandas as pd
import pytest

import netrel
from netrel.network.coordinates import km_per_unit


@pytest.mark.parametrize(
    ("length_km", "unit", "km"), [(0.32, "feet", 0.0003048), (0.5, "metres", 0.001), (1.2, "metres", 0.001)]
)
def test_the_unit_that_fits_a_cable_between_points_1000_apart(length_km, unit, km):
    network = netrel.Network(
        nodes=pd.DataFrame({"id": ["A", "B"], "x": [1_600_000, 1_601_000], "y": 12_000_000}),
        branches=pd.DataFrame([{"id": "K", "from": "A", "to": "B", "length_km": length_km}]),
        infeed=pd.DataFrame([{"id": "grid", "node": "A"}]),
    )
    scale, found, _ = km_per_unit(network)
    assert (found, scale.tolist()) == (unit, [km, km])
