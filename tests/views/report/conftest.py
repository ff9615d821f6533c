import lxml.html
import pytest

import netrel
from tests.browser import browser as browser
from tests.views.maps.test_maps import ODD_NAME


@pytest.fixture
def opened(browser, tmp_path):
    page, complaints = browser.new_page(offline=True, has_touch=True, viewport={"width": 1280, "height": 900}), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or complaints.append(request.url)
    )

    def open_report(network, *scenarios, **keywords):
        netrel.report(network, scenarios, path=tmp_path / "report.html", title=ODD_NAME, **keywords)
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_selector("#legend div")
        return page

    yield open_report
    page.close()
    assert complaints == []


class Paper:
    """The page without its scripts."""

    def __init__(self, path, notices=()):
        self.root, self.notices = lxml.html.fromstring(path.read_text("utf-8")), notices

    def texts(self, xpath):
        return [" ".join(one.text_content().split()) for one in self.root.xpath(xpath)]

    def __getitem__(self, id):
        return " ".join(self.texts(f"//*[@id='{id}']"))

    def rows(self, id):
        rows = self.root.xpath(f"//*[@id='{id}']//tr[td]")
        return [[" ".join(cell.text_content().split()) for cell in row] for row in rows]


@pytest.fixture
def paper(tmp_path):
    """Give a network and its options, or the path of a page."""

    def write(network, *scenarios, **keywords):
        if not isinstance(network, netrel.Network):
            return Paper(network)
        path = tmp_path / "paper.html"
        return Paper(path, netrel.report(network, scenarios, path=path, **keywords))

    return write
