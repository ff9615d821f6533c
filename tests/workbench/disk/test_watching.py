import os
import shutil
from pathlib import Path

import pytest

import netrel
from netrel.workbench.disk.watching import Watcher


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr("netrel.workbench.disk.watching._SECONDS_TO_REAPPEAR", 0)


def watching(path, *others, **keywords):
    watcher = Watcher([path, *others], path / "out")
    snapshot = watcher.mark()
    netrel.read(path, **keywords)
    watcher.accept(snapshot)
    assert watcher.changed() == []
    return watcher


def test_content_counts_and_not_the_time(net):
    watcher, loads = watching(net), net / "loads.csv"
    data, status = loads.read_bytes(), loads.stat()
    loads.write_bytes(data[::-1])
    os.utime(loads, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert watcher.changed() == ["loads.csv"]
    loads.write_bytes(data)
    assert watcher.changed() == []


def test_a_settled_file_is_not_read_again_until_it_changes(net, monkeypatch):
    for path in net.iterdir():
        os.utime(path, (1e9, 1e9))
    watcher = watching(net)
    with monkeypatch.context() as patch:
        patch.setattr("hashlib.file_digest", None)
        assert watcher.changed() == []
    (net / "nodes.csv").write_text("id")
    assert watcher.changed() == ["nodes.csv"]


def test_tables_come_and_go_and_other_files_do_not_count(net):
    (net / "scenarios.csv").write_text("not read, as other options were given")
    watcher = watching(net)
    for name in ("notes.csv", "~$loads.csv", ".~lock.loads.csv#", "loads.tmp", "scenarios.csv", "out/nodes.csv"):
        (net / name).parent.mkdir(exist_ok=True)
        (net / name).write_text("other")
    assert watcher.changed() == []
    (net / "Generators.CSV").write_text("id")
    (net / "switches.csv").unlink()
    assert watcher.changed() == ["Generators.CSV", "switches.csv"]
    shutil.rmtree(net)
    assert "nodes.csv" in watcher.changed()


def test_a_change_counts_until_a_later_reading_is_accepted(net):
    watcher = watching(net)
    (net / "scenarios.csv").write_text("option")
    snapshot = watcher.mark()
    assert watcher.changed() == ["scenarios.csv"]
    netrel.read(net)
    (net / "loads.csv").write_text("saved while it was read")
    watcher.accept(snapshot)
    assert watcher.changed() == ["loads.csv"]


def test_a_workbook_its_settings_and_their_catalogue(net, monkeypatch):
    book, settings, catalogue = Path("grid.xlsx"), Path("own.toml"), Path("lists", "cables.csv")
    netrel.write(netrel.read(net), book)
    settings.write_text('[data]\ncatalogue = "lists/cables.csv"')
    catalogue.parent.mkdir()
    catalogue.write_text("type,like\nown,mv_cable_polymer\n")
    watcher = watching(book, settings, settings=settings)

    Path("~$grid.xlsx").touch()
    away = book.rename("A1B2.tmp")
    with monkeypatch.context() as patch:
        patch.setattr("time.sleep", lambda _seconds: shutil.copy(away, book))
        assert watcher.changed() == []

    for path in (book, settings, catalogue):
        Path("new").write_text("other")
        Path("new").replace(path)
    assert watcher.changed() == ["cables.csv", "grid.xlsx", "own.toml"]


def test_a_file_that_is_held_by_another_program_counts_once_it_is_free(net, monkeypatch):
    def held(*_):
        raise PermissionError

    watcher = watching(net)
    (net / "loads.csv").write_text("other")
    with monkeypatch.context() as patch:
        patch.setattr("hashlib.file_digest", held)
        assert watcher.changed() == []
    assert watcher.changed() == ["loads.csv"]
