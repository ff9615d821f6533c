"""That the templates of `retell` are sound, and keep up with the English in the code."""

import ast
import re
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter, digits

import netrel
from netrel.views.language.language import DUTCH
from netrel.views.language.retelling import PATTERNS

PACKAGE = Path(netrel.__file__).parent
FILES = [tomllib.loads(path.read_text("utf-8")) for path in (PACKAGE / "views/language/nl/retold").glob("*.toml")]
TEMPLATES = [(kind, english, dutch) for file in FILES for kind in file for english, dutch in file[kind].items()]


def fields(template):
    return sorted(field for _, field, _, _ in Formatter().parse(template) if field)


def fixed_words(template):
    return [words for words, _, _, _ in Formatter().parse(template)]


def test_a_translation_has_each_field_once_and_each_is_of_a_known_kind():
    kinds = {kind for kind, _, _ in TEMPLATES}
    for _, english, dutch in TEMPLATES:
        assert fields(dutch) == fields(english) == sorted(set(fields(english))), english
    used = {field.rstrip(digits) for _, english, _ in TEMPLATES for field in fields(english)}
    assert used | {"text"} == kinds | PATTERNS.keys()
    assert not kinds & PATTERNS.keys()


def test_two_files_do_not_share_a_kind_by_accident():
    files_with = Counter(kind for file in FILES for kind in file)
    assert {kind for kind, count in files_with.items() if count > 1} == {"text", "sentence"}


def test_a_template_has_one_translation():
    assert [key for key, count in Counter(row[:2] for row in TEMPLATES).items() if count > 1] == []
    for kind, english, dutch in TEMPLATES:
        if kind == "text":
            assert DUTCH.phrases.get(english, dutch) == dutch, english


def test_a_translation_keeps_the_figures_keys_and_flags_of_its_template():
    def kept(template):
        words = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(fixed_words(template)))
        return sorted(re.findall(r"--[a-z-]+|\[[\w.]+\]|\w+(?:[_.=]\w+)+|\d+|\b(?:[FDP]|NGE|SAI[FD]I)\b", words))

    assert [english for _, english, dutch in TEMPLATES if kept(english) != kept(dutch)] == []


def stems(text):
    """Without the endings that the code adds for a plural or a verb."""
    return tuple(re.sub(r"e?s?$", "", word) for word in re.findall(r"[^\W_]+", text.lower()))


def clauses_in(path):
    """The pieces of every string but docstrings, cut at punctuation and at fields."""
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    strings = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    pieces = {piece for one in strings if isinstance(one, str) for piece in re.split(r"[.,:;?] |\{\w*\}", one)}
    return {*map(stems, pieces), ("1",)}  # `count_of` writes the 1


def is_made_of(words, clauses):
    ends = {0}
    for end in range(1, len(words) + 1):
        if any(words[start:end] in clauses for start in ends):
            ends.add(end)
    return len(words) in ends


def test_the_english_of_each_template_is_still_in_the_code():
    modules = [(clauses, set().union(*clauses)) for clauses in map(clauses_in, PACKAGE.rglob("*.py"))]

    def is_in_the_code(words):
        return any(known.issuperset(words) and is_made_of(words, clauses) for clauses, known in modules)

    assert is_in_the_code(stems("It changes nothing."))
    assert not is_in_the_code(stems("The grid meets the target."))
    stale = [english for _, english, _ in TEMPLATES if not all(map(is_in_the_code, map(stems, fixed_words(english))))]
    assert not stale, "Reword these in views/language/nl/retold/, with their Dutch:\n" + "\n".join(stale)
