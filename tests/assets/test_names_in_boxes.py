"""A long name in the picture of an asset model."""

import pytest
from matplotlib.figure import Figure

from netrel.views.assets.sketch import Sketch


def boxed(name):
    """The name as it is written, which must lie in its box and above its figure."""
    sketch = Sketch(figure := Figure(dpi=150))
    sketch.box(0, 0, name, "0.5", "white")
    sketch.finish("", [])
    (ax,) = figure.axes
    box, text, number = (one.get_window_extent() for one in (ax.patches[0], *ax.texts[:2]))
    assert box.x0 < text.x0 < text.x1 < box.x1
    assert number.y1 <= text.y0 < text.y1 < box.y1
    return ax.texts[0].get_text()


@pytest.mark.parametrize(
    "name",
    [
        "Differentiaalrelais",
        "Gelijkspanningsvoorziening",
        "Beide transformatoren uit",
        "Vermogenschakelaar van transformator 2 weigert bij een sluiting",
    ],
)
def test_a_name_is_whole_and_no_word_is_broken(name):
    assert boxed(name).split() == name.split()


def test_what_fits_at_no_size_is_hyphenated_or_keeps_its_end():
    assert boxed("Hoogspanningsvermogenschakelaar") == "Hoogspanningsve-\nrmogenschakelaar"
    assert boxed("very " * 500 + "long 2").endswith("long 2")
