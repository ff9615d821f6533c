"""The report in Dutch."""

import re
from collections import Counter
from pathlib import Path

import lxml.html
from playwright.sync_api import expect

import netrel
from netrel.views.colours.bands import INDICES
from netrel.views.dates import MONTHS
from netrel.views.language.language import DUTCH
from netrel.views.maps.symbols import SWITCH_SYMBOLS
from netrel.views.report.bundle import bundled_script, texts_in
from netrel.views.study_tables import objection_to
from tests.planning.test_scenarios import PRICES, breaker, spur
from tests.views.report.test_report import click_between, rows_of

FOLDER = Path(netrel.__file__).parent / "views" / "report"
TEMPLATES = [path.read_text("utf-8") for path in (FOLDER / "templates").glob("*.html")]


def test_every_text_of_the_templates_and_scripts_has_a_dutch_phrase():
    sources = [bundled_script(), *TEMPLATES]
    said = {text for source in sources for text in texts_in(source)}
    assert {"Show more", "{count} nodes lose supply", "What to do"} <= said
    said |= {*MONTHS, *(symbol.label for symbol in SWITCH_SYMBOLS)}
    said |= {text for index in INDICES.values() for text in (index.meaning, index.unit)}
    said |= {objection_to({"comparable": False}), objection_to({"worse_than_doing_nothing": True})}
    assert said - DUTCH.phrases.keys() == set()
    # A text that is no plain literal would not be collected.
    assert re.findall(r'\bsay\((?!")[\w.]*', "".join(sources)) == ["say(amount", "say(index.meaning"]


def test_the_templates_have_no_words_of_their_own():
    for template in TEMPLATES:
        root = lxml.html.fromstring("<div>" + re.sub(r"\{\{.*?\}\}|\{%.*?%\}", "", template, flags=re.DOTALL))
        texts = [root.text_content(), *root.xpath("//@title | //@aria-label | //@placeholder")]
        assert set(re.findall("[A-Za-z]+", " ".join(texts))) <= {"netrel"}


def test_the_modules_can_share_one_scope():
    script = bundled_script()
    names = Counter(re.findall(r"^(?:async )?(?:const|let|function|class) (\w+)", script, re.MULTILINE))
    assert max(names.values()) == 1
    assert not re.search("^(import|export) ", script, re.MULTILINE)


def test_the_page_and_its_clicks(opened, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(59 * 86400))
    network = spur(costs=PRICES).noting(netrel.Notice("note", "The moon is full."))
    page = opened(network, breaker(investment=2000), language="nl")
    assert page.get_attribute("html", "lang") == "nl"
    expect(page.locator("#state")).to_contain_text("zit 77,5 minuten per jaar zonder stroom")
    expect(page.locator("#origin")).to_contain_text("1 maart 1970")
    expect(page.locator("#in-english")).to_have_text("Sommige meldingen zijn in het Engels.")
    expect(page.locator("li [lang=en]", has_text="The moon is full.")).to_have_count(1)
    assert rows_of(page, "#feeders")[0] == ["a", "0,200", "388", "77,5", "1.550", "20", "1.200"]
    click_between(page, 1, 2)
    expect(page.locator("#details")).to_contain_text("2 knooppunten vallen uit, met 20 klanten en 1.200 kW.")

    page.evaluate("document.querySelectorAll('body [lang=en], dl').forEach((one) => one.remove())")
    assert re.findall(r"\b(?:the|and|with|year|nodes?|by|to|from)\b", page.inner_text("body"), re.IGNORECASE) == []
