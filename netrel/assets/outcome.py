"""What the analysis of an asset model gives."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netrel.problems import Notice


class OutputOptions(NamedTuple):
    cut_sets: int | None  # how many to list; None skips cut sets and importance
    for_picture: bool


@dataclass(frozen=True, eq=False)
class AssetResult:
    """`summary` holds every figure, and each table as a list of rows. It is what `--json` prints."""

    summary: dict[str, Any]
    notices: tuple[Notice, ...]
    model: Any = field(default=None, repr=False)  # internal: what a picture needs beyond the figures

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]
