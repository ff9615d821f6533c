"""The picture of an asset model or a fit."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from netrel.assets.outcome import AssetResult
from netrel.problems import Notice
from netrel.views.assets import blocks, charts, trees
from netrel.views.assets.sketch import Sketch
from netrel.views.assets.text import labelled_figures
from netrel.views.pictures import picture

if TYPE_CHECKING:
    from netrel.assets.records.fitting import Fit

_CHARTS = {
    "lifetime": charts.draw_lifetime,
    "life_table": charts.draw_lifetime,
    "component": charts.draw_component,
    "redundancy": charts.draw_redundancy,
}
_FIGURES_IN_A_LINE = 3


def draw_asset(result: "AssetResult | Fit", path: str | PathLike[str]) -> tuple[Notice, ...]:
    """Write the picture of an asset model or of a fit.

    Parameters
    ----------
    result : AssetResult or Fit
        What `netrel.assets.analyse` or `netrel.assets.fit` gave.
    path : path
        A `.png`, `.svg` or `.pdf` file. An existing one is replaced only if netrel made it.

    Returns
    -------
    tuple of Notice
        What there is to say about the picture.

    Examples
    --------
    >>> import netrel
    >>> netrel.draw_asset(netrel.assets.analyse("models/bridge.toml"), "bridge.svg")
    ()
    """
    notices: list[Notice] = []
    with picture(Path(path), (8, 5), notices) as figure:
        if isinstance(result, AssetResult):
            _draw_model(figure, result)
        else:
            charts.draw_fit(figure, result)
    return tuple(notices)


def _draw_model(figure: Figure, result: AssetResult) -> None:
    summary, kind = result.summary, result.summary["kind"]
    figures = [f"{label.strip()}: {value}" for label, value in labelled_figures(summary, is_rounded=True)]
    lines = ["   ·   ".join(figures[at : at + _FIGURES_IN_A_LINE]) for at in range(0, len(figures), _FIGURES_IN_A_LINE)]
    if kind in _CHARTS:
        _CHARTS[kind](figure, summary, result.model, lines)  # type: ignore[operator]
        return
    sketch = Sketch(figure)
    if kind in ("fault_tree", "block_diagram"):
        lines += (trees.draw_fault_tree if kind == "fault_tree" else blocks.draw_block_diagram)(sketch, result.model)
    else:
        lines += (trees.draw_event_tree if kind == "event_tree" else trees.draw_bowtie)(sketch, summary)
    sketch.finish(summary["name"], lines)
