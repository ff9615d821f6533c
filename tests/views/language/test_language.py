"""Numbers in each language, and that the Dutch phrases keep up with the code."""

import ast
import tomllib
from pathlib import Path
from string import Formatter

import pytest

import netrel
from netrel.views.language.language import DUTCH, ENGLISH, language_named

VIEWS = Path(netrel.__file__).parent / "views"


@pytest.mark.parametrize(
    ("method", "arguments", "english", "dutch"),
    [
        ("number", (1234567.891, 1), "1,234,567.9", "1.234.567,9"),
        ("number", (0.0004, 2), "0.0004", "0,0004"),
        ("number", (-0.0, 1), "0.0", "0,0"),
        ("number", (float("nan"), 1), "-", "-"),
        ("rounded", (14388.2,), "14,400", "14.400"),
        ("rounded", (0.31749,), "0.317", "0,317"),
        ("rounded", (99.96,), "100", "100"),
        ("rounded", (-22.14,), "-22.1", "-22,1"),
        ("rounded", (2e-9, 2), "2.0e-09", "2,0e-09"),
        ("exact", (1500.25,), "1,500.25", "1.500,25"),
        ("exact", (0.00002,), "2e-05", "2e-05"),
        ("signed", (1200, 0), "+1,200", "+1.200"),
        ("percent", (0.125, 1), "12.5%", "12,5%"),
    ],
)
def test_numbers(method, arguments, english, dutch):
    assert [getattr(language, method)(*arguments) for language in (ENGLISH, DUTCH)] == [english, dutch]


def test_users_text_is_left_as_it_is():
    assert DUTCH.say("below {edge}", edge="{breaker}") == "onder {breaker}"


def test_an_unknown_language_is_refused():
    with pytest.raises(netrel.InputError, match="en, nl"):
        language_named("de")


def test_all_that_the_views_say_has_a_dutch_phrase():
    said = set()
    for path in VIEWS.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute):
                texts = {"say": call.args[:1], "count": call.args[1:3]}.get(call.func.attr, [])
                said |= {text.value for text in texts if isinstance(text, ast.Constant)}
    assert "below {edge}" in said
    assert said - DUTCH.phrases.keys() == set()


def test_a_phrase_has_one_translation_with_the_same_fields():
    def fields(text):
        return {field for _, field, _, _ in Formatter().parse(text) if field}

    for path in (VIEWS / "language" / "nl").glob("*.toml"):
        for english, dutch in tomllib.loads(path.read_text("utf-8")).get("phrases", {}).items():
            assert (dutch, fields(dutch)) == (DUTCH.phrases[english], fields(english)), path.name
