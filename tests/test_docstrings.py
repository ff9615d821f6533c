"""Every public function, class and method has a numpy-style docstring, with an example that prints what it shows.

Examples run in a fresh folder that holds a copy of networks/, scenarios/ and models/. A method whose docstring says
"Internal." is not public. A property needs only a docstring, or a line under its class's Attributes.
"""

import dataclasses
import doctest
import inspect
import re
from functools import cached_property

import pytest
from matplotlib import pyplot

import netrel
from tests.test_docs import among_the_examples  # noqa: F401

HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def public_objects():
    for module in (netrel, netrel.assets):
        for name in module.__all__:
            one = getattr(module, name)
            if callable(one):
                yield f"{module.__name__}.{name}", one
            for member in public_members(one) if inspect.isclass(one) else ():
                if inspect.isroutine(method := getattr(one, member)) and not isinstance(method, cached_property):
                    yield f"{module.__name__}.{name}.{member}", method


def public_members(cls):
    names = (name for name in vars(cls) if not name.startswith("_"))
    return [name for name in names if "Internal." not in (getattr(cls, name).__doc__ or "")]


def sections_of(one):
    _, *parts = HEADING.split(inspect.cleandoc(one.__doc__ or ""))
    return dict(zip(parts[::2], parts[1::2], strict=True))


def names_in(section):
    """An entry starts at the margin, as `name : type` or `one, other : type`."""
    entries = re.findall(r"^(\S[^:\n]*?) *(?::|$)", section, re.MULTILINE)
    return {name.strip(" *\\") for entry in entries for name in entry.split(",")}


def parameters_of(one):
    return {name for name in inspect.signature(one).parameters if name != "self" and not name.startswith("_")}


PUBLIC = dict(public_objects())
CLASSES = [name for name, one in PUBLIC.items() if inspect.isclass(one)]


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in CLASSES])
def test_a_function_gives_its_parameters_and_its_result(name):
    function = PUBLIC[name]
    sections = sections_of(function)
    assert names_in(sections.get("Parameters", "")) == parameters_of(function)
    assert "Returns" in sections or inspect.signature(function).return_annotation is None


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_gives_its_parameters_or_its_attributes(name):
    cls = PUBLIC[name]
    sections = sections_of(cls)
    described = names_in(sections.get("Parameters", "")) | names_in(sections.get("Attributes", ""))
    assert described
    # A class that only netrel makes, such as Result, need not say how.
    if "Parameters" in sections or dataclasses.is_dataclass(cls):
        assert parameters_of(cls) <= described
    properties = [member for member in public_members(cls) if isinstance(vars(cls)[member], property | cached_property)]
    assert [member for member in properties if member not in described and not vars(cls)[member].__doc__] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_prints_what_it_shows(name):
    assert ">>> import netrel" in sections_of(PUBLIC[name]).get("Examples", "")
    test = doctest.DocTestParser().get_doctest(inspect.cleandoc(PUBLIC[name].__doc__), {}, name, None, 0)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    complaints = []
    failed = runner.run(test, out=complaints.append).failed
    pyplot.close("all")
    assert not failed, "".join(complaints)
