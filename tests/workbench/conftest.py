import json
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from netrel.cli.commands.open import workbench_source
from netrel.cli.options import network_source
from netrel.workbench.app import opened
from netrel.workbench.server.serving import listening
from tests.workbench.server.client import ask

ROOT = Path(__file__).parents[2]
PRICES = ROOT / "networks/example_prices.toml"


class Tab:
    """Talks to a server as the page does."""

    def __init__(self, address, option=""):
        self.address, self.sight = address, {}
        self.show(option)

    def post(self, what, **body):
        answer = ask(self.address, f"api/{what}", "POST", json.dumps(body), Content_Type="application/json")
        return answer.status, json.loads(answer.text)

    def show(self, option):
        status, self.view = self.post("view", option=option, sight=self.sight)
        assert status == 200
        return self.view

    def question(self, what, **body):
        return self.post(what, option=self.view["option"], seen=self.view["moment"], **body)

    def attempt(self, what, **body):
        status, answer = self.question(what, sight=self.sight, **body)
        if status == 200:
            self.view = answer
        return status, answer

    def change(self, what, **body):
        status, answer = self.attempt(what, **body)
        assert status == 200, answer
        return answer

    def edit(self, kind, for_all=False, **cells):
        return self.change("edit", edit={"kind": kind, **cells}, for_all=for_all)

    @property
    def figures(self):
        return {card["key"]: card["value"] for card in self.view["figures"]["cards"]}

    @property
    def names(self):
        return [option["name"] for option in self.view["options"][1:]]

    @property
    def warnings(self):
        return " ".join(one["text"] for one in self.view["warnings"])


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """An example network in the test's own folder, which is also the current one."""
    monkeypatch.chdir(tmp_path)
    return lambda name: Path(shutil.copytree(ROOT / "networks" / name, name))


@pytest.fixture
def serve(copied):
    """Gives the address. Each call stops the server before it."""
    with ExitStack() as running:

        def start(network, *options, **flags):
            running.close()
            source = workbench_source(network_source(Path(network), **flags), list(options), Path("out"))
            workbench = running.enter_context(opened(source))
            start.app = workbench.app
            return running.enter_context(listening(workbench.app, 0, workbench.tile_origin))

        yield start
