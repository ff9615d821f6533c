"""A stack holds the edits as the whole grid would."""

import numpy as np
import pytest

from netrel.engine.edits.edits import Edit, Variants
from netrel.engine.edits.stacks import stacks
from tests.hand_grids import feeder

FIRST = np.zeros(1, dtype=np.int64)


@pytest.mark.parametrize(("column", "per_unit"), [("branch_r_ohm", 0.05), ("branch_x_ohm", 0.05), ("branch_c_uf", 500)])
def test_an_edit_is_given_in_the_grids_own_units(column, per_unit):
    """At 10 kV the base is 100 ohm."""
    result = feeder(fault="SA").analyse()
    variants = Variants(1, [Edit(column, FIRST, FIRST, 5.0)])
    (stack,) = stacks(result.workings.evaluation, result.network.settings, variants, None, False, "")
    assert getattr(stack.grid, column)[0] == pytest.approx(per_unit)


@pytest.mark.parametrize("column", ["branch_to", "node_kv", "common_rate"])
def test_what_an_excerpt_cannot_take_is_rejected(column):
    with pytest.raises(ValueError, match=column):
        Edit(column, FIRST, FIRST, 1)
