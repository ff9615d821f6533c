"""Other writers' files, against what a plain search of their text finds."""

import re
import zipfile

import pytest

import netrel
from netrel.cli import main
from tests.formats.cim.writing import SAMPLES, needs_samples, said

pytestmark = needs_samples
# With the km in a unit of length and the kW in one of power, from each source's own description.
MODELS = {
    "cgmes_2.4": (1, 1e3),
    "cgmes_3.0": (1, 1e3),
    "telemark": (1e-3, 1e3),
    "swiss/DemoData_with_medium_voltage.zip": (1e-3, 1),
    "gridappsd/IEEE13.xml": (1e-3, 1e-3),
    "gridappsd/IEEE123.xml": (1e-3, 1e-3),
}


def text_of(path):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return archive.read(archive.namelist()[0]).decode()
    return "".join(file.read_text("utf-8") for file in (path.glob("*.xml") if path.is_dir() else [path]))


@pytest.mark.parametrize("name", MODELS)
def test_counts(name):
    text, (km, kw) = text_of(SAMPLES / "cim" / name), MODELS[name]
    network = netrel.read(SAMPLES / "cim" / name, open_out_of_service=True)

    def values(key):
        return [float(value) for value in re.findall(f"<cim:{key}>(.*?)<", text)]

    switches = network.switches[network.switches["mrid"] != ""]
    classes = "Breaker|Disconnector|Fuse|LoadBreakSwitch|Recloser|Switch"
    assert len(switches) == len(set(re.findall(rf'<cim:(?:{classes}) rdf:\w+="#?(.*?)"', text)))
    assert switches["open"].sum() == len(re.findall("<cim:Switch.normalOpen>true", text, re.IGNORECASE))
    assert network.branches["length_km"].sum() == pytest.approx(km * sum(values("Conductor.length")))
    motors = [power for power in values("RotatingMachine.p") if power > 0]
    assert network.loads["p_kw"].sum() == pytest.approx(kw * sum(values("EnergyConsumer.p") + motors))
    assert network.loads["customers"].sum() == sum(values("EnergyConsumer.customerCount")) + text.count(
        "<cim:UsagePoint "
    )


@pytest.mark.parametrize("name", MODELS)
def test_it_runs_within_limits_and_draws(name, tmp_path):
    path = SAMPLES / "cim" / name
    result = netrel.analyse(netrel.read(path, overrides={"capacity.max_loading_percent": 100}))
    assert result.nodes["supplied"].all() and 0.1 < result.summary["saifi"] < 1
    assert main(["map", str(path), "--out", str(tmp_path / "grid.svg")]) == 0


def test_telemark_has_a_malformed_file():
    assert said(netrel.read(SAMPLES / "cim" / "telemark"), "Telemark-120-LV1_SSH.xml, line 129")
