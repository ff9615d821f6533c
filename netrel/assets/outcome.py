"""What the analysis of an asset model gives."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netrel.problems import Notice


class OutputOptions(NamedTuple):
    cut_sets: int | None  # how many to list; None skips cut sets and importance
    for_picture: bool


@dataclass(frozen=True, eq=False)
class AssetResult:
    """What `netrel.assets.analyse` gives. `result[key]` is short for `result.summary[key]`.

    Attributes
    ----------
    summary : dict
        Every figure, and each table as a list of rows. It is what `--json` prints.
    notices : tuple of Notice
        What looks wrong, and what was assumed.
    model : object
        Internal: what a picture needs beyond the figures.

    Examples
    --------
    >>> import netrel
    >>> result = netrel.assets.analyse("models/bridge.toml")
    >>> result["kind"], result["cut_set_count"]
    ('block_diagram', 4)
    """

    summary: dict[str, Any]
    notices: tuple[Notice, ...]
    model: Any = field(default=None, repr=False)

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]
