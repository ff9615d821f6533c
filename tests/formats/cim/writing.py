"""Small CIM files, in the flavours that writers use."""

import uuid
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

SAMPLES = Path(__file__).parents[3].parent / "shared" / "samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the samples are not beside the checkout")
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
STATE = ("Switch.open", "ACDCTerminal.connected", "EnergyConsumer.p", "EnergyConsumer.q", "Equipment.inService")


@dataclass(frozen=True)
class Flavour:
    namespace: str
    km: float  # what 1 km, 1 kV, 1 kW and 1 kVA are written as
    kv: float
    kw: float
    kva: float
    defines: str = 'rdf:ID="_{}"'
    refers: str = "#_{}"
    profile: str = ""  # CGMES has a header, and the states in a file of their own
    location_is_on_equipment: bool = False


CIM100 = "http://iec.ch/TC57/CIM100#"
FLAVOURS = {
    "CGMES 2.4": Flavour(
        "http://iec.ch/TC57/2013/CIM-schema-cim16#", 1, 1, 1e-3, 1e-3, profile="http://entsoe.eu/CIM/EquipmentCore/3/1"
    ),
    "CGMES 3.0": Flavour(CIM100, 1, 1, 1e-3, 1e-3, profile="http://iec.ch/TC57/ns/CIM/CoreEquipment-EU/3.0"),
    "CGMES 3.0 in metres": Flavour(
        CIM100, 1e3, 1, 1e-3, 1e-3, profile="http://iec.ch/TC57/ns/CIM/CoreEquipment-EU/3.0"
    ),
    "SI": Flavour(CIM100, 1e3, 1e3, 1e3, 1e3, 'rdf:about="urn:uuid:{}"', "urn:uuid:{}", location_is_on_equipment=True),
    "GIS": Flavour("http://iec.ch/TC57/2016/CIM-schema-cim17#", 1e3, 1, 1, 1e3, location_is_on_equipment=True),
}


class Ref(str):
    """The name of another object."""


class Enum(str):
    pass


def mrid(name):
    return str(uuid.uuid5(uuid.NAMESPACE_OID, name))


class Cim:
    """Objects go by name. Values are given in netrel's units, and properties as `Switch_normalOpen`."""

    def __init__(self, flavour="CGMES 3.0", bus_branch=False):
        self.flavour, self.objects = FLAVOURS[flavour], {}
        self.node_class = "TopologicalNode" if bus_branch else "ConnectivityNode"

    def add(self, of_class, name, **properties):
        self.objects[name] = of_class, {"IdentifiedObject.name": name}
        return self.set(name, **properties)

    def set(self, name, **properties):
        """None takes a property away."""
        self.objects[name][1].update({key.replace("_", ".", 1): value for key, value in properties.items()})
        return Ref(name)

    def voltage(self, kv):
        return self.add("BaseVoltage", f"{kv} kV", BaseVoltage_nominalVoltage=kv * self.flavour.kv)

    def equipment(self, of_class, name, *nodes, kv=10, **properties):
        for number, node in enumerate(nodes, start=1):
            if node not in self.objects:
                self.add(self.node_class, node)
            links = {"Terminal_ConductingEquipment": Ref(name), f"Terminal_{self.node_class}": Ref(node)}
            self.add("Terminal", f"{name}.{number}", ACDCTerminal_sequenceNumber=number, **links)
        return self.add(of_class, name, ConductingEquipment_BaseVoltage=kv and self.voltage(kv), **properties)

    def busbar(self, name, station=None, kv=10):
        level = None
        if station:
            links = {
                "VoltageLevel_Substation": self.add("Substation", station),
                "VoltageLevel_BaseVoltage": self.voltage(kv),
            }
            level = self.add("VoltageLevel", f"{station} {kv}", **links)
        self.add(self.node_class, f"{name} node", **{f"{self.node_class}_ConnectivityNodeContainer": level})
        self.equipment("BusbarSection", name, f"{name} node", kv=kv, Equipment_EquipmentContainer=level)
        return f"{name} node"

    def switch(self, of_class, name, start, end, is_open=False, kv=10, **properties):
        return self.equipment(
            of_class, name, start, end, kv=kv, **{"Switch_normalOpen": is_open, "Switch_open": is_open} | properties
        )

    def line(self, name, start, end, km, kv=10, **properties):
        own = {"Conductor_length": km * self.flavour.km, "ACLineSegment_r": 0.2 * km, "ACLineSegment_x": 0.1 * km}
        return self.equipment("ACLineSegment", name, start, end, kv=kv, **own | properties)

    def load(self, name, node, kw, customers=None, kv=10, **properties):
        own = {"EnergyConsumer_p": kw * self.flavour.kw, "EnergyConsumer_q": kw / 4 * self.flavour.kw}
        return self.equipment(
            "EnergyConsumer", name, node, kv=kv, EnergyConsumer_customerCount=customers, **own | properties
        )

    def transformer(self, name, *ends):
        """Each end is its node, kV, kVA and ohms."""
        self.equipment("PowerTransformer", name, *(end[0] for end in ends), kv=None)
        for number, (_, kv, kva, ohms) in enumerate(ends, start=1):
            self.add(
                "PowerTransformerEnd",
                f"{name} end {number}",
                TransformerEnd_endNumber=number,
                TransformerEnd_Terminal=Ref(f"{name}.{number}"),
                TransformerEnd_BaseVoltage=self.voltage(kv),
                PowerTransformerEnd_PowerTransformer=Ref(name),
                PowerTransformerEnd_ratedU=kv * self.flavour.kv,
                PowerTransformerEnd_ratedS=kva * self.flavour.kva,
                PowerTransformerEnd_r=ohms.real,
                PowerTransformerEnd_x=ohms.imag,
            )

    def place(self, name, *points, crs="urn:ogc:def:crs:EPSG::28992"):
        system = self.add("CoordinateSystem", crs, CoordinateSystem_crsUrn=crs)
        location = self.add("Location", f"place of {name}", Location_CoordinateSystem=system)
        if self.flavour.location_is_on_equipment:
            self.set(name, PowerSystemResource_Location=location)
        else:
            self.set(location, Location_PowerSystemResources=Ref(name))
        for number, (x, y) in reversed(list(enumerate(points, start=1))):
            where = {"PositionPoint_xPosition": x, "PositionPoint_yPosition": y, "PositionPoint_sequenceNumber": number}
            self.add("PositionPoint", f"{location} {number}", PositionPoint_Location=location, **where)

    def _property(self, key, value):
        if isinstance(value, list):
            return "".join(self._property(key, one) for one in value)
        if isinstance(value, Ref | Enum):
            target = (
                self.flavour.refers.format(mrid(value)) if isinstance(value, Ref) else self.flavour.namespace + value
            )
            return f'    <cim:{key} rdf:resource="{target}"/>\n'
        return f"    <cim:{key}>{str(value).lower() if isinstance(value, bool) else escape(str(value))}</cim:{key}>\n"

    def body(self, is_wanted=lambda key: True, names_it=None):
        parts = []
        for name, (of_class, properties) in self.objects.items():
            if own := [
                self._property(key, value) for key, value in properties.items() if value is not None and is_wanted(key)
            ]:
                identity = (names_it or self.flavour.defines).format(mrid(name))
                parts.append(f"  <cim:{of_class} {identity}>\n{''.join(own)}  </cim:{of_class}>\n")
        return "".join(parts)

    def document(self, body, name="EQ"):
        header = self.flavour.profile and (
            f'  <md:FullModel rdf:about="urn:uuid:{mrid(name)}"><md:Model.profile>{self.flavour.profile}'
            "</md:Model.profile></md:FullModel>\n"
        )
        return (
            f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF xmlns:rdf="{RDF}" xmlns:cim="{self.flavour.namespace}" '
            f'xmlns:md="http://iec.ch/TC57/61970-552/ModelDescription/1#">\n{header}{body}</rdf:RDF>\n'
        )

    def text(self):
        return self.document(self.body())

    def write(self, folder):
        """As a file, or for CGMES as a folder."""
        if not self.flavour.profile:
            (folder / "grid.xml").write_text(self.text(), "utf-8")
            return folder / "grid.xml"
        (folder := folder / "grid").mkdir(exist_ok=True)
        (folder / "EQ.xml").write_text(self.document(self.body(lambda key: key not in STATE)), "utf-8")
        (folder / "SSH.xml").write_text(
            self.document(self.body(STATE.__contains__, 'rdf:about="#_{}"'), "SSH"), "utf-8"
        )
        return folder


def ring(flavour="CGMES 3.0"):
    """Two bays of three switches feed a ring of 2, 1.5 and 3 km through Mill and Farm, which is open at Farm."""
    cim = Cim(flavour)
    main, mill, farm = (cim.busbar(f"{name} bar", name) for name in ("Main", "Mill", "Farm"))
    cim.equipment("ExternalNetworkInjection", "grid", main)
    for bay in "AB":
        cim.switch("Disconnector", f"{bay} bus side", main, f"{bay}1")
        cim.switch("Breaker", f"{bay} breaker", f"{bay}1", f"{bay}2")
        cim.switch("Disconnector", f"{bay} line side", f"{bay}3", f"{bay}2")
    for name, bar in (("Mill in", mill), ("Mill out", mill), ("Farm in", farm), ("Farm out", farm)):
        cim.switch("LoadBreakSwitch", name, bar, f"{name} end", is_open=name == "Farm in")
    cim.line("K1", "A3", "Mill in end", 2)
    cim.line("K2", "Mill out end", "Farm in end", 1.5)
    cim.line("K3", "Farm out end", "B3", 3)
    cim.load("Mill load", mill, 400, 120)
    cim.switch("Fuse", "Farm fuse", farm, "Farm hv")
    cim.transformer("T", ("Farm hv", 10, 400, 2.5 + 10j), (cim.busbar("Farm LV", "Farm", 0.4), 0.4, 400, 0j))
    cim.load("Farm load", "Farm LV node", 300, 80, kv=0.4)
    return cim


def said(network, *parts):
    """The notices that hold all of these."""
    return [notice for notice in network.notices if all(part in notice.text for part in parts)]


def rows(network, table):
    return getattr(network, table).set_index("id").to_dict("index")
