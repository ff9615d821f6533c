"""Notices about the tables, columns and details of a pandapower network that netrel does not use."""

import re
from collections.abc import Collection

from netrel.formats.pandapower.rows import Row, SourceNet

_ABOUT_RELIABILITY = re.compile(
    "fail|repair|mttr|mtbf|mttf|outage|reliab|lambda|customer|mainten|remote|refus", re.IGNORECASE
)
# Details that move pandapower's load flow, and not netrel's.
_ABOUT_FLOWS = re.compile(
    r"const_[zi]_\w*percent|z_ohm|g_us_per_km|[gb][ft]_pu|tap_at_star_point|tap2_pos|\w+_dependen(cy_table|t_impedance)"
)
# pandapower's own columns that are too common to mention: labels, limits, and data for its other studies.
_STANDARD = re.compile(
    r"(min|max|tap2?|shift|vkr?0?|vn|sn|id|rx|s_sc|[rxcg]0|mag0)_\w+|(std_)?type|zone|geo|coords|in_ka|va_degree|vm_pu"
    r"|slack(_weight)?|pfe_kw|i0_percent|controllable|current_source|reactive_capability_curve|curve_style|[rx]tf_pu"
    r"|name|rx|k|lrc_pu|cos_phi_n|efficiency_n_percent|soc_percent|vector_group|si0_hv_partial|oltc|[xy]"
)


def mention_the_rest(source: SourceNet, read_tables: Collection[str]) -> None:
    for name, rows in source.tables.items():
        if rows and name in read_tables:
            _mention_columns(source, name, rows)
        elif rows and any(column.endswith("bus") for column in rows[0].cells):
            source.warn("Elements that netrel does not model are left out, with their power: {}.", name)
        elif rows:
            source.note("Tables that are not used: {}.", name)


def _mention_columns(source: SourceNet, table: str, rows: list[Row]) -> None:
    read = set(source.read_columns[table])  # a copy, as looking at a column counts as reading it
    for column in [column for column in rows[0].cells if column not in source.used_columns[table]]:
        if all(row.get(column) in (None, 0) for row in rows):
            continue
        if _ABOUT_RELIABILITY.search(column):
            source.warn("Columns that look like reliability data, but are not used: {}.", f"{table}.{column}")
        elif _ABOUT_FLOWS.fullmatch(column):
            source.note("Details that the capacity check does without: {}.", f"{table}.{column}")
        elif column not in read and not _STANDARD.fullmatch(column):
            source.note("Other columns that are not used: {}.", f"{table}.{column}")
