import pytest

import netrel

FEEDER = """New Circuit.test basekv=12.47 bus1=sub
New Line.main bus1=sub bus2=a length=2 units=km faultrate=0.25 pctperm=40 repair=4
New Line.spur bus1=a bus2=b length=1 units=km faultrate=0.3 pctperm=100 repair=2
New Load.a bus1=a kw=400 pf=0.8 numcust=30
New Load.b bus1=b kw=100 numcust=10
"""


@pytest.fixture
def read(tmp_path):
    """The feeder above, with these lines from line 6 on."""
    pytest.importorskip("dss")

    def read(more="", start=FEEDER, **options):
        (tmp_path / "master.dss").write_text(start + more, "utf-8")
        return netrel.read(tmp_path / "master.dss", **options)

    return read
