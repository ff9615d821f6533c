"""Scanning a column's buffer gives what testing each cell would, also for slices and chunks."""

import pyarrow as pa
from hypothesis import given, strategies as st

from netrel.network.validation import characters
from netrel.network.validation.cells import is_blank, to_trimmed_text

CELLS = st.lists(st.text("a1.#' \t\x1c\u00a0\u2003é", max_size=3), max_size=6)


@given(CELLS, CELLS, st.integers(0, 6), st.integers(0, 6), st.sampled_from([pa.string(), pa.large_string()]))
def test_scans_agree_with_python(first, second, start, length, kind):
    part = pa.array(first, kind).slice(min(start, len(first)), length)
    for text in (part, pa.chunked_array([part, pa.array(second, kind)])):
        cells = text.to_pylist()
        joined = "".join(cells)
        assert characters.holds_any(text, b"#'") == ("#" in joined or "'" in joined)
        assert characters.holds_only(text, b"1.") == (set(joined) <= {"1", "."})
        assert characters.any_starts_with(text, b"#'") == any(cell.startswith(("#", "'")) for cell in cells)
        assert characters.is_ascii(text) == joined.isascii()
        assert to_trimmed_text(text).to_pylist() == [cell.strip() for cell in cells]
        assert is_blank(text).tolist() == [not cell.strip() for cell in cells]
