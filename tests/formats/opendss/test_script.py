"""A script is read, and not run."""

import sys

import pytest

import netrel
from netrel.formats.opendss import read as reading
from netrel.formats.opendss.running.syntax import Word, lines_of, words_of
from tests.formats.cim.writing import rows, said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("New Line.a Bus1 = x, y ! length=2", [("", "New"), ("", "Line.a"), ("bus1", "x"), ("", "y")]),
        ("~r=[1 | 2 3] x=(1 2 /)//no", [("", "~"), ("r", "1 | 2 3", "["), ("x", "1 2 /", "(")]),
        ('redirect "a b=!.dss" linecode=4/0', [("", "redirect"), ("", "a b=!.dss", '"'), ("linecode", "4/0")]),
        ("a= ! nothing", [("a", "")]),
        ("a=[1 2", [("a", "1 2", "[")]),
    ],
)
def test_words(line, words):
    assert words_of(line) == [Word(*word) for word in words]


def test_block_comments():
    assert list(lines_of("a\r\n/* b\nc */ d\ne\r/* f */")) == [(1, "a"), (4, "e")]


def test_ways_to_say_things(read):
    network = read("""
        var @long=5 @bus=a
        ne object=line.more @bus.1.2.3 c len=@long
        m units=km
        Line.spur.length=(3 2 *)
        select line.main
        length=7
        edit load.b kW=1
        batchedit load.^b numcust=3
        set maxiterations=50 tolerance=1e-6
    """)
    assert network.branches[["from", "length_km"]].to_numpy().tolist() == [["sub", 7], ["a", 6], ["a", 5]]
    assert network.loads[["p_kw", "customers"]].to_numpy().tolist() == [[400, 30], [1, 3]]


def test_nothing_is_started_written_or_simulated(read, tmp_path):
    marker = tmp_path / "marker"
    network = read(f"""
        New Loadshape.year npts=3 mult=(file=absent.csv) action=dblsave
        Load.a.yearly=year
        New Generator.g bus1=a kw=10 usermodel=absent.so debugtrace=yes
        ~ h=1 1 absent.so
        New EnergyMeter.m Line.main action=zonedump
        New Monitor.m Line.main action=save
        Set editor="touch {marker}" datapath="{tmp_path / "results"}" recorder=yes log=yes demandinterval=true
        DOScmd touch {marker}
        dos touch {marker}
        Solve mode=yearly number=2000000000
        Show voltages
        Export voltages {marker}
        Save circuit dir={marker}
        Fileedit master.dss
        Plot profile
        AllocateLoads
    """)
    assert [path.name for path in tmp_path.iterdir()] == ["master.dss"]
    assert said(network, "read, not run", "doscmd") and said(network, "would change the grid", "allocateloads")


def test_switches_stand_as_before_the_first_solve(read):
    network = read("""
        New Fuse.blows Line.spur 1 ratedcurrent=0.001
        New Line.tie bus1=b bus2=sub switch=y enabled=no
        New Fault.f bus1=b
        Solve mode=time number=100
        Open Line.main 1
        Line.tie.enabled=yes
        Fuse.blows.action=open
        New Line.later bus1=b bus2=sub switch=y
        Open Line.later
        Clear
        New Circuit.another
    """)
    assert dict(network.switches[["id", "open"]].to_numpy()) == {"blows": False, "tie": True, "later": True}
    assert said(network, "after the first solve", "line.main (master.dss, line 11)", "line.tie", "fuse.blows")
    assert said(network, "Only the first circuit")


def test_windows_paths_and_letter_case(read, tmp_path):
    (tmp_path / "Sub Folder").mkdir()
    (tmp_path / "Sub Folder" / "Lines.DSS").write_bytes(
        b"! caf\xe9\r\nNew Line.c bus1=b bus2=c\r\nredirect ..\\LOADS\r\n"
    )
    (tmp_path / "loads.dss").write_text("New Load.c bus1=c kw=5", "utf-16")
    (tmp_path / "Sub Folder" / "far.dss").write_text("New Load.d bus1=c kw=6", "utf-8-sig")
    (tmp_path / "Sub Folder" / "next.txt").write_text("New Load.e bus1=c kw=7")
    network = read('Redirect ".\\sub folder\\lines.dss"\nCompile (Q:\\Models\\Sub Folder\\Far.dss)\nRedirect next.txt')
    assert [rows(network, "loads")[name]["p_kw"] for name in "cde"] == [5, 6, 7]


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("Redirect absent.dss", "There is no file 'absent.dss'"),
        ("Redirect MASTER.dss", "leads back to itself"),
        ("Nwe Line.c", "no command 'Nwe'"),
        ("New Lien.c", "no class 'lien'. Did you mean 'line'"),
        ("New Line.c lenght=2", "no property 'lenght'. Did you mean 'length'"),
        ("New Line.c linecode=absent", "OpenDSS refuses this: .*absent"),
        ("New Line.c length=two", "OpenDSS refuses this"),
        ("New Line.c phases=1e9", "whole number from 1 to 100"),
        ("New Line.c rmatrix=(file=r.csv)", "in another file"),
        ("New Line.c pctperm=200", "pctperm is '200'. Give 0 to 100"),
        ("Vsource.source.basekv=0", "Give more than 0"),
        ("New Fuse.f Line.absent", "not on an element"),
        ("New Fuse.f Line.main 3", "Give one from 1 to 2"),
        ("Open Line.main 3", "no such terminal"),
        ("Open Line.absent", "no 'line.absent' to switch"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, complaint, read):
    with pytest.raises(netrel.InputError, match=f"master.dss, line 6: .*{complaint}"):
        read(line)


def test_a_part_of_a_model(read):
    with pytest.raises(netrel.InputError, match="master file"):
        read(start="New Line.a bus1=a bus2=b")
    with pytest.raises(netrel.InputError, match="defines no circuit"):
        read(start="! nothing")


def test_a_script_that_takes_too_long(read, monkeypatch):
    monkeypatch.setattr(reading, "MOST_SECONDS", 0.001)
    with pytest.raises(netrel.InputError, match="is not read after"):
        read()


def test_an_engine_that_crashes_is_named_with_the_line(read, tmp_path, monkeypatch):
    (tmp_path / "dss.py").write_text(
        "import os, types\n"
        "class Text:\n    def __setattr__(self, name, value): os._exit(139)\n"
        "commands = types.SimpleNamespace(NumCommands=1, NumOptions=0, Command=lambda number: 'New')\n"
        "DSS, DSSException = types.SimpleNamespace(Executive=commands, Classes=[], Text=Text()), OSError\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(netrel.InputError, match=r"master\.dss, line 1: The OpenDSS engine stopped short"):
        read()


def test_without_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "dss", None)
    (tmp_path / "master.dss").touch()
    with pytest.raises(netrel.InputError, match=r'pip install "dss-python'):
        netrel.read(tmp_path / "master.dss")


def test_a_control_that_is_defined_after_the_solve_opens_nothing(read):
    network = read("Solve\nNew SwtControl.s Line.spur 1 action=open\nBatchEdit Load..* kw=1\nLine.main.repair=8")
    assert not network.switches["open"].any() and said(network, "Switching after", "swtcontrol.s")
    assert said(network, "Changed after the first solve", "'load.a', 'load.b'.")


def test_the_object_and_the_terminal_last_used(read):
    network = read("""
        Set class=Load object=a
        ~ kw=999
        ? Load.b.kw
        ~ kw=5
        Open Line.spur 2
        Close Line.spur
        Set voltagebases=[12.47, "0.12 3 sqrt *"]
        Line.spur.ratings=(file=absent.csv)
    """)
    assert network.loads["p_kw"].tolist() == [999, 5] and network.switches.empty


def test_a_folder_of_scripts(tmp_path):
    for name in ("Lines.dss", "Master.DSS"):
        (tmp_path / name).touch()
    with pytest.raises(netrel.InputError, match=r"give the master file, such as 'Master\.DSS'"):
        netrel.read(tmp_path)
