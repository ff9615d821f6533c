import shutil
from pathlib import Path

import pytest

from netrel.cli.commands.open import workbench_source
from netrel.cli.options import network_source


@pytest.fixture
def net(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copytree(Path(__file__).parents[3] / "networks" / "two_feeders", "net"))


@pytest.fixture
def source(net):
    return workbench_source(network_source(net), [], Path("out"))
