"""Reading 500 MB of CIM, beside lxml's bare pass over it."""

import re
import sys

from tests.bench.measuring import SCRATCH, process, row
from tests.formats.cim.writing import Cim, mrid

_BYTES = 500e6
_BARE_PASS = """
import sys
from lxml import etree
for _, element in etree.iterparse(sys.argv[1], resolve_entities=False):
    if element.getparent() is not None and element.getparent().getparent() is None:
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]
"""


def _substation():
    """Ten feeders of 20 ring main units, each with a transformer, a place and a route."""
    cim = Cim("GIS")
    main = cim.busbar("§ main bar", "§ main")
    cim.equipment("ExternalNetworkInjection", "§ grid", main)
    for feeder in range(10):
        end = f"§ F{feeder} end"
        cim.switch("Disconnector", f"§ F{feeder} Q1", main, f"§ F{feeder} a")
        cim.switch("Breaker", f"§ F{feeder} Q0", f"§ F{feeder} a", f"§ F{feeder} b")
        cim.switch("Disconnector", f"§ F{feeder} Q9", f"§ F{feeder} b", end)
        for number in range(20):
            name, x, y = f"§ {feeder}.{number}", 150_000 + 500 * number, 450_000 + 300 * feeder
            bar, low = cim.busbar(f"{name} bar", name), cim.busbar(f"{name} LV", name, 0.4)
            cim.place(name, (x + 500, y))
            cim.place(cim.line(f"{name} cable", end, f"{name} a", 0.55), (x, y), (x + 200, y + 90), (x + 500, y))
            cim.switch("LoadBreakSwitch", f"{name} in", f"{name} a", bar)
            cim.switch("LoadBreakSwitch", f"{name} out", bar, end := f"{name} b")
            cim.switch("Fuse", f"{name} fuse", bar, f"{name} c")
            cim.transformer(f"{name} T", (f"{name} c", 10, 400, 2.5 + 10j), (low, 0.4, 400, 0j))
            cim.load(f"{name} load", low, 150, 60, kv=0.4)
    return cim


def write_large(path, size=_BYTES):
    """Copies of one substation, each with ids and names of its own."""
    cim = _substation()
    start, end = cim.document("\0").split("\0")
    body = re.sub(r"(?<=_)[0-9a-f]{8}(?=-)", "\0", cim.body())
    assert len({mrid(name)[8:] for name in cim.objects}) == len(cim.objects)
    with path.open("w", encoding="utf-8") as file:
        file.write(start)
        for copy in range(round(size / len(body))):
            file.write(body.replace("\0", f"{copy:08x}").replace("§", f"S{copy}"))
        file.write(end)


def cim():
    write_large(file := SCRATCH / "large.xml")
    bare = process(sys.executable, "-c", _BARE_PASS, file, repeats=3)
    read = process(sys.executable, "-c", "import netrel, sys; print(netrel.read(sys.argv[1]))", file, repeats=3)
    nodes, times = re.search(r"([\d,]+) nodes", read.output)[1], read.seconds / bare.seconds
    measured = f"{read.seconds:.1f} s, {read.gigabytes:.2f} GB; {times:.1f} times a bare lxml pass"
    what = f"Reading {file.stat().st_size / 1e6:.0f} MB of CIM, {nodes} nodes"
    row(what, measured, "3 times and 2 GB", times <= 3 and read.gigabytes <= 2)
