import codecs
import csv

import numpy as np
import pandas as pd
from hypothesis import given, settings, strategies as st

from netrel.formats.csv.write import write_csv
from netrel.formats.files import read, write_network
from netrel.network.schema import TABLES
from tests.network.small_grid import folder, network, problems_of


def test_cells_as_written(tmp_path):
    frame = pd.DataFrame({"id": ["a,b", None], "f": [0.1 + 0.2, np.nan], "n": [-1, 2], "open": [True, False]})
    write_csv(
        frame.assign(kind=pd.Categorical(["x", "y"]), mixed=[-1.5, None]).astype({"mixed": object}), tmp_path / "t.csv"
    )
    assert (
        tmp_path / "t.csv"
    ).read_bytes() == b'id,f,n,open,kind,mixed\n"a,b",0.30000000000000004,-1,true,x,-1.5\n,,2,false,y,\n'


def test_a_table_without_rows_has_its_header(tmp_path):
    write_csv(pd.DataFrame({"id": pd.Series([], dtype=object), "f": []}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes() == b"id,f\n"


def test_formulas_are_guarded_and_accents_get_a_bom(tmp_path):
    write_csv(
        pd.DataFrame({"=x": ["=1+1", "+a", "-a", "@a", "\ta", "\ra", "'=a", "'s-Hertogenbosch", "é"]}),
        tmp_path / "t.csv",
    )
    assert (tmp_path / "t.csv").read_bytes().startswith(codecs.BOM_UTF8)
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [row[0] for row in csv.reader(file)]
    assert cells == ["'=x", "'=1+1", "'+a", "'-a", "'@a", "'\ta", "'\ra", "''=a", "'s-Hertogenbosch", "é"]


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.text("'=-+@\t\r\n\",; aé0", max_size=5), min_size=3, max_size=3),
    st.lists(st.floats(allow_infinity=False), min_size=3, max_size=3),
)
def test_a_network_reads_back_exactly(tmp_path_factory, texts, numbers):
    own = {"restoration": {"areas": {"St. Jan": {"crew_min": 0}}}, "data": {"types": {"é": {"repair_min": 1 / 3}}}}
    base = network(own, common_causes="id,first,second,failure_rate\n-1,K1,node:bus,1e-7\n")
    base = base.replace(nodes=base.nodes.assign(name=texts, x=numbers, remote_signal=True, **{"=remark": texts}))
    path = tmp_path_factory.mktemp("written") / "grid"
    write_network(base, path)
    copy = read(path)
    for table in TABLES:
        pd.testing.assert_frame_equal(getattr(copy, table), getattr(base, table), check_exact=True)
    assert copy.settings.as_dict() == base.settings.as_dict()
    assert (path / "settings.toml").read_text("utf-8").startswith("format = 1")


def test_nothing_is_overwritten(tmp_path):
    folder(tmp_path, nodes="mine")
    assert problems_of(write_network, network(), tmp_path)
    assert (tmp_path / "nodes.csv").read_text("utf-8") == "mine"
    assert problems_of(write_network, network(), tmp_path / "grid.vnf")
    assert not (tmp_path / "grid.xlsx").exists()


def test_a_long_table_keeps_its_order_and_every_digit(tmp_path):
    numbers = [0.0, -0.0, float("nan"), 0.1 + 0.2, 1e-9]
    part = pd.DataFrame({"text": pd.array(["a", None, "=b", "c;d", "e-f"], "string[pyarrow]"), "number": numbers})
    frame = pd.concat([part.take(list(range(5)) * 9000)] * 4).assign(row=range(180_000))
    write_csv(frame, tmp_path / "long.csv")
    cells = ["a,0", ",-0", "'=b,", '"c;d",0.30000000000000004', "e-f,1e-9"]
    lines = (tmp_path / "long.csv").read_bytes().decode().split("\n")
    assert lines == ["text,number,row", *(f"{cells[row % 5]},{row}" for row in range(180_000)), ""]
