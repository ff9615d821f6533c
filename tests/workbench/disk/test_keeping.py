import errno
import json
import shutil
import subprocess
import sys

import pytest

from netrel import InputError
from netrel.workbench.disk.keeping import Keeper


@pytest.fixture
def places(tmp_path):
    return tmp_path / "study" / "out", tmp_path / "study" / "grid.xlsx"


def kept(places, *documents):
    with Keeper(*places) as keeper:
        for document in documents:
            keeper.keep(document)
    return keeper


def files(places):
    return sorted(places[0].rglob("*.json"))


def test_nothing_is_made_before_the_first_keep(places, tmp_path):
    keeper = kept(places)
    assert (keeper.recovered, keeper.notices, list(tmp_path.iterdir())) == ([], [], [])


def test_the_last_document_comes_back_until_a_later_run_keeps_its_own(places):
    kept(places, {"n": 1}, {"name": "Łódź \ud800"})
    assert kept(places).recovered == kept(places, {"n": 3}).recovered == [{"name": "Łódź \ud800"}]
    assert kept(places).recovered == [{"n": 3}]
    assert sorted(path.suffix for path in places[0].rglob("*.*")) == [".json", ".lock"]


def test_two_at_once_keep_their_own_and_both_come_back_newest_first(places, monkeypatch):
    monkeypatch.setattr("time.time_ns", iter(range(100)).__next__)
    with Keeper(*places) as first:
        first.keep({"of": "first"})
        second = kept(places, {"of": "second"})
        first.keep({"of": "first, later"})
    assert second.recovered == []
    assert ["Another workbench" in notice.text for notice in second.notices] == [True]
    assert kept(places).recovered == [{"of": "first, later"}, {"of": "second"}]


def test_only_one_of_two_recovers_a_document(places):
    kept(places, {"n": 1})
    with Keeper(*places) as first:
        assert (first.recovered, kept(places, {"n": 2}).recovered) == ([{"n": 1}], [])
    assert len(kept(places).recovered) == 2


def test_the_lock_dies_with_its_process(places):
    script = (
        "import sys, pathlib; from netrel.workbench.disk.keeping import Keeper;"
        "keeper = Keeper(*map(pathlib.Path, sys.argv[1:])).__enter__(); keeper.keep({'n': 1});"
        "print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, *places], stdout=subprocess.PIPE, stdin=subprocess.PIPE
    ) as run:
        run.stdout.readline()
        assert kept(places).recovered == []
        run.kill()
    assert kept(places).recovered == [{"n": 1}]


def test_a_failed_keep_loses_nothing(places, monkeypatch):
    def full(_file):
        raise OSError(errno.ENOSPC, "No space left on device")

    kept(places, {"n": 1})
    before = sorted(places[0].rglob("*"))
    with monkeypatch.context() as patch, pytest.raises(InputError, match="disk space"):
        patch.setattr("os.fsync", full)
        kept(places, {"n": 2})
    assert sorted(places[0].rglob("*")) == before
    assert kept(places).recovered == [{"n": 1}]


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda text: text[:-5], "damaged"),
        (lambda text: "[]", "damaged"),
        (lambda text: json.dumps(json.loads(text) | {"document": 1}), "damaged"),
        (lambda text: json.dumps({"format": 99}), "later version"),
        (lambda text: json.dumps(json.loads(text) | {"document": {"format": 99}}), "later version"),
    ],
)
def test_what_cannot_be_read_is_left_and_named(places, spoil, said):
    kept(places, {"n": 1})
    (path,) = files(places)
    path.write_text(text := spoil(path.read_text()))
    keeper = kept(places, {"n": 2})
    (notice,) = keeper.notices
    assert (keeper.recovered, path.read_text()) == ([], text)
    assert said in notice.text
    assert path.name in notice.text


def test_a_document_can_be_left(places):
    kept(places, {"n": 1})
    (path,) = files(places)
    with Keeper(*places) as keeper:
        keeper.leave(keeper.recovered[0])
        keeper.keep({"n": 2})
    assert (path.exists(), keeper.recovered) == (True, [])
    assert path.name in keeper.notices[0].text


def test_documents_follow_a_move_and_stay_with_their_network(places, tmp_path):
    kept(places, {"n": 1})
    assert kept((places[0], places[1].with_name("other.xlsx")), {"n": 2}).recovered == []
    namesake = kept((places[0], tmp_path / "grid.xlsx"))
    assert namesake.recovered == []
    assert "are of the network at" in namesake.notices[0].text
    shutil.copytree(places[0], tmp_path / "alone")
    assert kept((tmp_path / "alone", places[1])).recovered == [{"n": 1}]
    moved = (tmp_path / "study").rename(tmp_path / "moved")
    assert kept((moved / "out", moved / "grid.xlsx")).recovered == [{"n": 1}]


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be removed, and links take rights")
class TestWhenTheFolderIsMeddledWith:
    def test_it_is_made_and_locked_again(self, places):
        with Keeper(*places) as keeper:
            keeper.keep({"n": 1})
            shutil.rmtree(places[0])
            keeper.keep({"n": 2})
            assert kept(places).recovered == []
        assert kept(places).recovered == [{"n": 2}]

    def test_no_link_is_followed(self, places, tmp_path):
        places[0].mkdir(parents=True)
        (elsewhere := tmp_path / "elsewhere").mkdir()
        (places[0] / "unsaved").symlink_to(elsewhere)
        with pytest.raises(InputError, match="link"):
            kept(places, {"n": 1})
        assert not list(elsewhere.iterdir())
