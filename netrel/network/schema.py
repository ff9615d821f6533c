"""The tables of a network and their columns. Reading, validation, writing and the file reference all follow this."""

from dataclasses import dataclass, replace
from typing import Literal

NODE_PREFIX = "node:"  # marks a node where a branch is expected
BRANCH_KINDS = ("cable", "line", "transformer", "link", "reactor")
PROTECTIVE_KINDS = ("breaker", "fuse")
SWITCH_KINDS = (*PROTECTIVE_KINDS, "load_switch", "disconnector")  # the most protective first


@dataclass(frozen=True)
class Column:
    name: str
    holds: Literal["text", "number", "flag"]
    description: str
    unit: str = ""
    required: bool = False
    signed: bool = False  # other numbers are 0 or more
    probability: bool = False
    dates: bool = False  # elsewhere a date is what Excel made of something else
    choices: tuple[str, ...] = ()
    references: str = ""  # the table whose id this is


@dataclass(frozen=True)
class TableSchema:
    name: str
    singular: str
    description: str
    columns: tuple[Column, ...]  # the first identifies the row
    required: bool = False

    @property
    def key(self) -> str:
        return self.columns[0].name

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]


_ID = Column("id", "text", "Unique within this table.", required=True)
_NODE = Column("node", "text", "Where it is connected.", required=True, references="nodes")
_RATE = Column("failure_rate", "number", "How often it fails.", "per year")
_RATE_KM = Column("failure_rate_km", "number", "How often one kilometre fails.", "per km per year")
_REPAIR = Column("repair_min", "number", "Time to repair. Needed wherever there is a rate.", "min")
_REFUSAL = Column("refusal", "number", "Chance that a breaker or fuse fails to trip.", probability=True)
_TEMPORARY_KM = Column("temporary_rate_km", "number", "Faults without damage on one kilometre.", "per km per year")
_SPONTANEOUS = Column("spontaneous_rate", "number", "How often a breaker opens without a fault.", "per year")
_FAILURE = (Column("type", "text", "Catalogue row that supplies the data left blank."), _RATE, _REPAIR)
_ASSUMED = Column(
    "assumed_type", "text", "The type that netrel chose. While `type` is the same, its failures count as assumed."
)
_MRID = Column("mrid", "text", "Its id in the system that it came from, such as a GIS.")
_CONTROLS_VOLTAGE = Column(
    "controls_voltage", "flag", "It holds a voltage in reality. The load flow does not, and says so if it fails."
)
_YEARS = (
    Column("installed_year", "number", "When it went into service, for a type with a lifetime.", "year"),
    Column("replaced_year", "number", "From this year on it is a new one.", "year"),
)
_MAINTENANCE = (
    Column("maintenance_rate", "number", "How often it is taken out for maintenance.", "per year"),
    Column("maintenance_min", "number", "How long one maintenance outage lasts.", "min"),
    Column("maintenance_abort_min", "number", "Time to return it to service early. Blank: not possible.", "min"),
)

NODES = TableSchema(
    "nodes",
    "node",
    "Stations, busbars and any other point where branches meet.",
    (
        _ID,
        Column("name", "text", "A label for people."),
        Column("kv", "number", "Nominal voltage.", "kV"),
        Column("x", "number", "Position on the map, west to east.", signed=True),
        Column("y", "number", "Position on the map, south to north.", signed=True),
        Column("area", "text", "Selects the times of `[restoration.areas.NAME]`."),
        Column("feeder", "text", "The feeder to report it under. Blank: derived from the grid."),
        Column("remote_signal", "flag", "The control room sees a fault pass here."),
        *_FAILURE,
        *_YEARS,
        *_MAINTENANCE,
        _ASSUMED,
        Column("no_station", "flag", "A mere point, such as a joint: the crew does not search it as a station."),
        Column("diagram", "text", "Its place in the single-line diagram, as WKT: a point, or the ends of a busbar."),
        _MRID,
        Column("station_mrid", "text", "The same for the station that it is in."),
    ),
    required=True,
)
BRANCHES = TableSchema(
    "branches",
    "branch",
    "Whatever joins two nodes.",
    (
        _ID,
        Column("from", "text", "One end.", required=True, references="nodes"),
        Column("to", "text", "The other end.", required=True, references="nodes"),
        Column(
            "kind",
            "text",
            "Blank counts as a cable or line.",
            choices=BRANCH_KINDS,
        ),
        Column("length_km", "number", "Needed wherever there is a value per km.", "km"),
        _RATE_KM,
        Column("joints", "number", "Number of joints in the cable."),
        Column("joint_type", "text", "Catalogue row of the joints. Blank: `mv_joint`, or `hv_joint` from 50 kV."),
        Column("r_ohm", "number", "Resistance of the whole branch, seen from `to`.", "ohm"),
        Column("x_ohm", "number", "Reactance of the whole branch, seen from `to`.", "ohm", signed=True),
        Column("c_uf", "number", "Capacitance of the whole branch, taken at 50 Hz. Blank: the type's, or 0.", "µF"),
        Column(
            "voltage_ratio",
            "number",
            "No-load voltage at `to` over that at `from`, as set by a tap. Blank: 1.",
            "per unit",
        ),
        Column("rating_kva", "number", "What it can carry. Blank: the type's, or no limit.", "kVA"),
        Column("area", "text", "As for nodes. Blank: the area of the `from` node."),
        Column("geometry", "text", "Its route, as WKT."),
        *_FAILURE,
        *_YEARS,
        *_MAINTENANCE,
        Column("max_loading_percent", "number", "Its own limit, used with `[capacity] own_limits`.", "%"),
        _CONTROLS_VOLTAGE,
        _ASSUMED,
        Column("temporary_rate", "number", "Faults without damage, on top of the lasting ones.", "per year"),
        _TEMPORARY_KM,
        Column("diagram", "text", "Its line in the single-line diagram, as WKT, from `from` to `to`."),
        _MRID,
    ),
    required=True,
)
SWITCHES = TableSchema(
    "switches",
    "switch",
    "At most one on each end of a branch. An end without a row is solid, unless `default_switch` is set.",
    (
        _ID,
        Column("branch", "text", "The branch it is in.", required=True, references="branches"),
        replace(_NODE, description="The end of that branch where it sits."),
        Column(
            "kind",
            "text",
            "Only breakers and fuses clear a fault.",
            required=True,
            choices=SWITCH_KINDS,
        ),
        Column("open", "flag", "Normally open: an open point."),
        Column("remote_control", "flag", "The control room can operate it."),
        Column("remote_signal", "flag", "The control room sees it trip."),
        _REFUSAL,
        Column(
            "hidden_failure_rate", "number", "How often it gets stuck unnoticed. Gives a blank refusal.", "per year"
        ),
        Column("test_interval_years", "number", "The time between the tests that find that.", "years"),
        *_FAILURE,
        *_YEARS,
        _ASSUMED,
        Column("reclosing", "flag", "A breaker that closes again by itself, which ends a temporary fault."),
        Column("fuse_saving", "flag", "A breaker that trips before the fuses behind it blow, and recloses."),
        _SPONTANEOUS,
        _MRID,
    ),
)
LOADS = TableSchema(
    "loads",
    "load",
    "Demand and customers. A node may have several loads.",
    (
        _ID,
        _NODE,
        Column("p_kw", "number", "Average demand.", "kW", required=True),
        Column("q_kvar", "number", "Average reactive demand.", "kvar", signed=True),
        Column("peak_kw", "number", "Highest demand. Blank: `p_kw`.", "kW"),
        Column("customers", "number", "Number of customers, which weights SAIFI and SAIDI."),
        Column("sector", "text", "The kind of customer."),
        Column("first_year", "number", "A new customer: absent before this year, and then as typed.", "year"),
        Column(
            "growth_percent",
            "number",
            "Its own growth. Blank: that of `[growth]`, or none with a `first_year`.",
            "% a year",
            signed=True,
        ),
        _MRID,
    ),
)
GENERATORS = TableSchema(
    "generators",
    "generator",
    "Local generation. It never supplies an island.",
    (
        _ID,
        _NODE,
        Column("p_kw", "number", "Power delivered.", "kW", required=True),
        Column("q_kvar", "number", "Reactive power delivered.", "kvar", signed=True),
        _CONTROLS_VOLTAGE,
        _MRID,
    ),
)
INFEED = TableSchema(
    "infeed",
    "infeed",
    "The supply from above: one row for each supply area, which is all that is joined to it without an open point.",
    (
        _ID,
        _NODE,
        *_FAILURE,
        Column("voltage_pu", "number", "Its voltage. Blank: `[capacity] infeed_voltage_pu`.", "per unit"),
        _ASSUMED,
        _MRID,
    ),
    required=True,
)
COMMON_CAUSES = TableSchema(
    "common_causes",
    "common cause",
    "Two components that fail together, such as cables in one trench.",
    (
        _ID,
        Column("first", "text", f"A branch id, or `{NODE_PREFIX}ID` for a node.", required=True),
        Column("second", "text", "The other component, written the same way.", required=True),
        replace(_RATE, description="How often both fail at once, on top of their own rates.", required=True),
        replace(_REPAIR, description="Time to repair. Blank: the longer of the two components' times."),
    ),
)
TABLES = {table.name: table for table in (NODES, BRANCHES, SWITCHES, LOADS, GENERATORS, INFEED, COMMON_CAUSES)}

# Not a table of the network: the file that `[data] catalogue` names, or a workbook's `types` sheet.
CATALOGUE = TableSchema(
    "catalogue",
    "type",
    "Your own types.",
    (
        Column("type", "text", "The name to use in a `type` column.", required=True),
        Column("like", "text", "A built-in type that supplies the failure data left blank."),
        _RATE,
        _RATE_KM,
        _REPAIR,
        _REFUSAL,
        Column("r_ohm_per_km", "number", "Resistance of one phase.", "ohm per km"),
        Column("x_ohm_per_km", "number", "Reactance of one phase.", "ohm per km"),
        Column("c_uf_per_km", "number", "Capacitance of one phase.", "µF per km"),
        Column("rating_a", "number", "What a cable or line can carry, at the `kv` of its `to` node.", "A"),
        Column("rating_kva", "number", "What it can carry. It goes before `rating_a`.", "kVA"),
        _TEMPORARY_KM,
        _SPONTANEOUS,
    ),
)
