"""The colour bands of the maps, on the cells of stations, feeders and supply areas."""

import numpy as np
import pandas as pd

from netrel.formats.excel.presentation import Style
from netrel.graph.array_types import Floats, Ints
from netrel.network.settings.sections import Settings
from netrel.views.colours.bands import INDICES, Bands, bands_for

_BY_NODE = ("node_results", "node_changes", "long_outages")
_BY_PART = ("feeder_results", "feeder_changes", "supply_area_results")
# An average is on the scale of one station. The NGE of a feeder is a sum, and is not.
_AVERAGES = {"saifi": "F", "caidi_min": "D", "saidi_min": "P"}
_OF_A_NODE = {INDICES[name].column: name for name in ("F", "D", "P", "NGE")}
_LUMINANCE_WHERE_BLACK_AND_WHITE_TIE = 0.179  # by the contrast ratio of WCAG


class Colours:
    """`bands` has those in use, by the name of their index. Bands from the data follow the base of a comparison."""

    def __init__(self, tables: dict[str, pd.DataFrame], settings: Settings | None) -> None:
        self.bands: dict[str, Bands] = {}
        nodes = next((tables[sheet] for sheet in _BY_NODE if sheet in tables), None)
        if nodes is None or settings is None:
            return
        nodes = nodes.drop_duplicates("node") if "option" in nodes else nodes
        for column, name in _OF_A_NODE.items():
            if column in nodes:
                values = _values(nodes, f"{column}_base" if "option" in nodes else column, name)
                if (bands := bands_for(INDICES[name], values, settings)).edges:
                    self.bands[name] = bands

    def of(self, sheet: str, frame: pd.DataFrame, column: str) -> tuple[list[Style], Ints]:
        """The styles of a column, of which the first is plain, and which of them each row gets."""
        indices = _OF_A_NODE if sheet in _BY_NODE else _AVERAGES if sheet in _BY_PART else {}
        name = indices.get(column.removesuffix("_base"), "")
        if name not in self.bands:
            return [Style()], np.zeros(len(frame), dtype=np.int64)
        bands = self.bands[name]
        return [Style(), *map(filled, bands.colours)], bands.of(_values(frame, column, name)) + 1


def _values(frame: pd.DataFrame, column: str, index: str) -> Floats:
    """As on a map, a node without load is in no band of NGE."""
    values = frame[column].to_numpy(dtype=np.float64, na_value=np.nan)
    return np.where((values > 0) | (frame["p_kw"] > 0), values, np.nan) if index == "NGE" else values


def filled(colour: str) -> Style:
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    is_dark = linear @ (0.2126, 0.7152, 0.0722) < _LUMINANCE_WHERE_BLACK_AND_WHITE_TIE
    return Style(bg_color=colour, font_color="#ffffff" if is_dark else "#000000")
