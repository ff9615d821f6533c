"""The quick ways of numbering rows, against a dict."""

import numpy as np
import pytest

from netrel.graph.arrays import NONE, distinct, distinct_pairs


def numbered(rows):
    known = {}
    return [known.setdefault(row, len(known)) for row in rows], list(known)


@pytest.mark.parametrize(("rows", "span"), [(0, 1), (50, 4), (40_000, 30), (40_000, 5_000)])
def test_rows_and_pairs_are_numbered_as_they_first_appear(rows, span):
    first, second = np.random.default_rng(1).integers(NONE, span, (2, rows))
    given = list(zip(first.tolist(), second.tolist(), strict=True))
    number, example = distinct(first, second)
    assert (number.tolist(), [given[row] for row in example]) == numbered(given)

    number, pairs = distinct_pairs(first, second)
    unordered = [(max(pair), NONE if pair[0] == pair[1] else min(pair)) for pair in given]
    assert (number.tolist(), list(map(tuple, pairs.tolist()))) == numbered(unordered)
