"""Fingerprints find what comparing the text finds, even where two ids share one."""

from unittest.mock import patch

import pyarrow as pa
from hypothesis import given, strategies as st

from netrel.network.validation import id_index
from netrel.network.validation.cells import TEXT

# The longest start fills the fingerprint, so that ids with it and of equal length collide.
IDS = st.lists(st.builds(str.__add__, st.sampled_from(["", "station", "x" * 128]), st.text("ab\0é", max_size=2)))


@given(IDS, IDS)
def test_ids_are_found_as_in_a_list(ids, others):
    wanted = others + ids[::-1]
    with patch.object(id_index, "_ROWS_AT_A_TIME", 3):
        found = id_index.IdIndex(pa.array(ids, TEXT)).positions(pa.array(wanted, TEXT))
        assert id_index.are_unique(pa.array(ids, TEXT)) == (len(set(ids)) == len(ids))
    assert found.tolist() == [ids.index(word) if word in ids else -1 for word in wanted]


def test_an_unknown_id_with_the_fingerprint_of_a_known_one_is_not_found():
    known, unknown = "x" * 128 + "a", "x" * 128 + "b"
    assert len(set(id_index.fingerprints(pa.array([known, unknown], TEXT)))) == 1
    index = id_index.IdIndex(pa.array([known, *map(str, range(40_000))], TEXT))
    assert index.positions(pa.array([unknown, known], TEXT)).tolist() == [-1, 0]


def test_ordinary_ids_have_fingerprints_of_their_own():
    ids = pa.array([f"S{n // 500}F{n // 25 % 20}N{n % 25}@busbar" for n in range(100_000)], TEXT)
    assert len(set(id_index.fingerprints(ids))) == len(ids)
