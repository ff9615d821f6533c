"""Files as they come, and files that must be refused."""

import io
import re
import zipfile

import pytest

import netrel
from netrel.formats.cim.reading import documents, rdf
from tests.formats.cim.writing import CIM100, RDF, mrid, ring, rows, said

TEXT = ring("GIS").text()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, name="grid.xml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return netrel.read(tmp_path / name)

    return read


def assert_is_the_ring(network):
    assert (len(network.nodes), len(network.switches), network.switches["open"].sum()) == (6, 11, 1)
    assert (network.branches["length_km"].sum(), network.loads["p_kw"].sum()) == pytest.approx((6.5, 700))


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


def as_descriptions(text):
    text = re.sub(r"<cim:(\w+) (rdf:ID=.*?)>", rf'<rdf:Description \2><rdf:type rdf:resource="{CIM100}\1"/>', text)
    return re.sub(r"</cim:\w+>", "</rdf:Description>", text)


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
        TEXT.replace("UTF-8", "windows-1252").replace(">K1<", ">Kö<").encode("cp1252"),
        re.sub(r">\s+<", "><", TEXT),
        re.sub(r">([^<\s][^<]*)<", r">\n  \1\n<", TEXT),
        TEXT.replace("cim:", "c:").replace("xmlns:cim", "xmlns:c"),
        TEXT.replace("<cim:Terminal ", "<!-- note --><?pi?><cim:Terminal "),
        TEXT.replace("<rdf:RDF", "<!DOCTYPE rdf:RDF>\n<rdf:RDF"),
        TEXT.replace('rdf:ID="_', 'rdf:about="urn:uuid:'),
        TEXT.replace('rdf:ID="_', 'rdf:about="http://example.org/grid#_'),
        re.sub(r'(?<=rdf:ID=")[^"]*', lambda match: match[0].upper(), TEXT),
        as_descriptions(TEXT),
    ],
    ids=range(12),
)
def test_ways_to_write_the_same(content, read):
    assert_is_the_ring(read(content))


def test_an_object_inside_a_property(read):
    voltage = re.search(r"  <cim:BaseVoltage .*?</cim:BaseVoltage>\n", TEXT, re.DOTALL)[0]
    reference = f'<cim:VoltageLevel.BaseVoltage rdf:resource="#_{mrid("10 kV")}"/>'
    inside = f"<cim:VoltageLevel.BaseVoltage>{voltage}</cim:VoltageLevel.BaseVoltage>"
    assert rows(read(TEXT.replace(voltage, "").replace(reference, inside, 1)), "nodes")["Mill bar"]["kv"] == 10


def test_the_size_of_a_chunk_does_not_matter(read, monkeypatch):
    whole = read(TEXT)
    monkeypatch.setattr(rdf, "_CHUNK_BYTES", 37)
    monkeypatch.setattr(rdf, "_RECORDS_BETWEEN_PACKINGS", 3)
    in_pieces = read(TEXT)
    assert all(
        getattr(whole, name).equals(getattr(in_pieces, name)) for name in ("nodes", "branches", "switches", "loads")
    )


def test_zips_within_a_zip(tmp_path, read):
    inner = {
        f"model/{file.stem}.ZIP": zipped({file.name: file.read_bytes()}) for file in ring().write(tmp_path).iterdir()
    }
    network = read(zipped(inner | {"__MACOSX/._EQ.xml": "\0", "notes.txt": "", "index.xml": "<index/>"}), "all.zip")
    assert_is_the_ring(network)
    assert said(network, "not CIM", "all.zip/index.xml")


def test_own_tables_go_before_cim_beside_them(tmp_path):
    netrel.write(netrel.read("networks/two_feeders"), tmp_path / "both")
    (tmp_path / "both" / "grid.xml").write_text(TEXT)
    assert "A1" in set(netrel.read(tmp_path / "both").nodes["id"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</cim:Breaker>", "</cim:Fuse>"),
        (">K2<", ">K & 2<"),
        (">K2<", ">&k;<"),
        ("<cim:Fuse ", "<cim:Fuse < "),
        (">K2<", ">\x01<"),
    ],
)
@pytest.mark.parametrize("name", ["grid.xml", "grid.rdf"])
def test_a_malformed_file_is_named_with_its_line(old, new, name, read):
    with pytest.raises(netrel.InputError, match=f"{name}, line {line_of(TEXT, old)}: This is not well-formed XML"):
        read(TEXT.replace(old, new, 1), name)


@pytest.mark.parametrize("end", [0, 30, 400, len(TEXT) // 2, TEXT.index("  <cim:Fuse "), -11, -2])
def test_a_file_that_is_cut_off(end, read):
    with pytest.raises(netrel.InputError, match=r"grid.xml, line \d+: This is not well-formed XML"):
        read(TEXT[:end])


def test_two_documents_in_one_file(read):
    with pytest.raises(netrel.InputError, match="not well-formed"):
        read(TEXT + TEXT.partition("\n")[2])


def test_one_misnamed_closing_tag_among_the_states_loses_nothing(tmp_path):
    states = ring().write(tmp_path) / "SSH.xml"
    text = states.read_text()
    states.write_text(text.replace("</cim:Breaker>", "</cim:Fuse>", 1))
    assert_is_the_ring(network := netrel.read(states.parent))
    assert said(network, f"SSH.xml, line {line_of(text, '</cim:Breaker>')}", "wrong name")[0].level == "warning"
    for damaged in (text.replace("</cim:Breaker>", "</cim:Fuse>"), text.replace("</cim:Breaker>", "", 1), text[:-11]):
        states.write_text(damaged)
        with pytest.raises(netrel.InputError, match=r"SSH.xml, line \d+"):
            netrel.read(states.parent)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (">1500.0<", ">1,5<", "Conductor.length of ACLineSegment 'K2' is '1,5', which is not a number"),
        (">1500.0<", ">NaN<", "not a number"),
        (">1500.0<", ">-1500<", "'K2' has a negative length"),
        ("normalOpen>true<", "normalOpen>open<", "is 'open', which is not true or false"),
    ],
)
def test_a_value_that_will_not_do(old, new, complaint, read):
    with pytest.raises(netrel.InputError, match=rf"grid.xml, line \d+: .*{complaint}"):
        read(TEXT.replace(old, new))


def test_the_states_of_two_hours(tmp_path):
    folder = ring().write(tmp_path)
    (folder / "SSH again.xml").write_text(text := (folder / "SSH.xml").read_text())
    assert_is_the_ring(netrel.read(folder))
    (folder / "SSH again.xml").write_text(text.replace(">0.4<", ">0.5<"))
    with pytest.raises(netrel.InputError, match=r"'Mill load' has another EnergyConsumer\.p in SSH\.xml, line"):
        netrel.read(folder)


def test_files_that_are_not_a_whole_model(tmp_path, read):
    with pytest.raises(netrel.InputError, match="EQ file"):
        netrel.read(ring().write(tmp_path) / "SSH.xml")
    with pytest.raises(netrel.InputError, match="TP file"):
        read(re.sub("<cim:Terminal.ConnectivityNode.*", "", TEXT))
    with pytest.raises(netrel.InputError, match="netrel asset analyse"):
        read("<opsa-mef/>")
    with pytest.raises(netrel.InputError, match="difference between two models"):
        read(f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:dm="urn:dm"><dm:DifferenceModel rdf:about="d"/></rdf:RDF>')


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['a "text"', 'a SYSTEM "secret.txt"', '% a SYSTEM "secret.txt"'])
def test_entities_are_refused(entity, encoding, read):
    text = TEXT.replace("<rdf:RDF", f"<!DOCTYPE r [<!ENTITY {entity}>]>\n<rdf:RDF").replace(">K1<", ">&a;<")
    with pytest.raises(netrel.InputError, match="line 2: The file declares an XML entity"):
        read(text.replace("UTF-8", encoding).encode(encoding))


def test_limits_on_xml(read, monkeypatch):
    with pytest.raises(netrel.InputError, match="over 256 levels deep"):
        read(TEXT.replace("</rdf:RDF>", "<a>" * 300 + "</a>" * 300 + "</rdf:RDF>"))
    monkeypatch.setattr(rdf, "MOST_OBJECT_BYTES", 2**17)
    with pytest.raises(netrel.InputError, match="one object takes over"):
        read(TEXT.replace("</rdf:RDF>", "<a>" + "<b/>" * 2**17 + "</a></rdf:RDF>"))
    monkeypatch.setattr(rdf, "MOST_ROWS", 10)
    with pytest.raises(netrel.InputError, match="over 10 objects"):
        read(TEXT)


def test_limits_on_zips(read, monkeypatch):
    nested = zipped({"grid.xml": TEXT})
    with pytest.raises(netrel.InputError, match="damaged"):
        read(nested[:-30], "grid.zip")
    with pytest.raises(netrel.InputError, match="damaged"):
        read(nested[:500] + b"\0" * 20 + nested[520:], "grid.zip")
    for _ in range(3):
        nested = zipped({"inner.zip": nested})
    assert_is_the_ring(read(nested, "grid.zip"))
    with pytest.raises(netrel.InputError, match="nested over 4 deep"):
        read(zipped({"inner.zip": nested}), "grid.zip")
    with pytest.raises(netrel.InputError, match="over 250 times its size"):
        read(zipped({"grid.xml": " " * 2**25}), "grid.zip")
    monkeypatch.setattr(documents, "MOST_FILES", 3)
    with pytest.raises(netrel.InputError, match="over 3 files"):
        read(nested, "grid.zip")
    monkeypatch.setattr(documents, "MOST_UNZIPPED_BYTES", len(TEXT))
    with pytest.raises(netrel.InputError, match="Unzipped, this is larger"):
        read(zipped({"grid.xml": TEXT}), "grid.zip")


def test_objects_without_an_id_stay_apart(read):
    assert_is_the_ring(
        read(
            re.sub(
                "<cim:(Terminal|PowerTransformerEnd) [^>]*>",
                r"<cim:\1>",
                re.sub("<cim:TransformerEnd.Terminal.*", "", TEXT),
            )
        )
    )


def test_two_loads_with_one_id(read):
    text = TEXT.replace(mrid("Farm load"), mrid("Mill load")).replace(">300<", ">400<").replace(">75.0<", ">100.0<")
    text = re.sub("<cim:(EnergyConsumer.customerCount|ConductingEquipment.BaseVoltage).*", "", text)
    assert said(read(text), "share an id")[0].level == "warning"


def test_settings_beside_cim_are_not_passed_over_in_silence(tmp_path):
    (ring().write(tmp_path) / "settings.toml").touch()
    assert said(netrel.read(tmp_path / "grid"), "settings.toml is not read", "--settings")
