"""The naive answer for a seeded grid, worked out once for all the tests that use it."""

from functools import cache

from tests.naive.analysis import Analysis
from tests.naive.capacity import NoFlowAfterTrip


@cache
def sure_answer(random_grid, seed):
    """The `Analysis`, or None if the method leaves more than one answer for this grid."""
    try:
        analysis = Analysis(*random_grid(seed))
    except NoFlowAfterTrip:
        return None
    return None if analysis.doubts else analysis
