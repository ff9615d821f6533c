"""Pictures, GeoJSON and pages as files, each marked so that a later run can tell that it may replace it."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netrel.formats.safe_write import new_file
from netrel.problems import InputError, Notice, Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAKER = "Made by netrel"
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_DOTS_PER_INCH, _MOST_DOTS, _MOST_DOTS_ACROSS = 170, 40e6, 30_000


def check_suffix(path: Path, allowed: Iterable[str]) -> None:
    if path.suffix.lower() not in allowed:
        raise InputError(
            [
                Problem(
                    "netrel cannot write this kind of file here.", f"End its name in {', '.join(allowed)}.", str(path)
                )
            ]
        )


def _is_ours(old: Path, _new: Path) -> bool:
    return MAKER.encode() in old.read_bytes()


def write_marked_text(text: str, path: Path, inputs: Iterable[Path] = ()) -> None:
    with new_file(path.expanduser(), replaceable=_is_ours, inputs=inputs) as draft:
        draft.write_text(text, encoding="utf-8")


@contextmanager
def _drawing(path: Path, notices: list[Notice]) -> Iterator[dict[str, Any]]:
    """Yield the metadata for the file. The same input gives the same bytes."""
    from matplotlib import rc_context

    check_suffix(path, PICTURE_SUFFIXES)
    suffix = path.suffix.lower()
    metadata: dict[str, dict[str, Any]] = {
        ".png": {"Software": MAKER},
        ".svg": {"Creator": MAKER, "Date": None},
        ".pdf": {"Creator": MAKER, "CreationDate": None},
    }
    style = {"svg.fonttype": "none", "svg.hashsalt": "netrel", "pdf.fonttype": 42, "text.usetex": False}
    with rc_context(style), warnings.catch_warnings(record=True) as caught:  # type: ignore[arg-type]
        warnings.simplefilter("always")
        yield metadata[suffix]
    if suffix != ".svg" and any("missing from" in str(warning.message) for warning in caught):
        notices.append(
            Notice("warning", "The font lacks some letters of the names, which show as boxes. SVG shows them.")
        )


def _dots_per_inch(figure: "Figure") -> float:
    return min(
        _DOTS_PER_INCH,
        math.sqrt(_MOST_DOTS / figure.get_size_inches().prod()),
        _MOST_DOTS_ACROSS / figure.get_size_inches().max(),
    )


@contextmanager
def picture(
    path: Path, inches: tuple[float, float], notices: list[Notice], inputs: Iterable[Path] = ()
) -> Iterator["Figure"]:
    """Yield a figure, and save what is drawn on it when the block ends well."""
    from matplotlib.figure import Figure

    with _drawing(path, notices) as metadata:
        figure = Figure(figsize=inches)
        yield figure
        with new_file(path.expanduser(), replaceable=_is_ours, inputs=inputs) as draft:
            figure.savefig(draft, dpi=_dots_per_inch(figure), metadata=metadata, bbox_inches="tight", pad_inches=0.25)


def write_pages(path: Path, pages: Iterable["Figure"], inputs: Iterable[Path] = ()) -> list[Notice]:
    """Each at the size that it has. Only a PDF takes more than one."""
    notices: list[Notice] = []
    with _drawing(path, notices) as metadata, new_file(path.expanduser(), replaceable=_is_ours, inputs=inputs) as draft:
        if path.suffix.lower() == ".pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(draft, metadata=metadata) as book:
                for page in pages:
                    book.savefig(page)
        else:
            (page,) = pages
            page.savefig(draft, dpi=_dots_per_inch(page), metadata=metadata)
    return notices
