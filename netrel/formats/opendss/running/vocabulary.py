"""Which classes and properties the engine gets. The others can load a library, write a file or act on the circuit."""


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# All their properties, but for those ignored.
IN_A_CIRCUIT = _names("vsource line transformer autotrans reactor capacitor load")
PASSIVE = (*IN_A_CIRCUIT, *_names("linecode linegeometry linespacing wiredata cndata tsdata xfmrcode"))
_IGNORED = _names("yearly daily duty growth spectrum cvrcurve rcurve lcurve seasons ratings enabled")

FAULT_DATA = frozenset(_names("faultrate pctperm repair"))

# Only these properties.
ACTIVE = _names("generator pvsystem storage indmach012")
_OF_ACTIVE = _names(
    "phases bus1 kv kw pf kvar kva mva model conn irradiance pmpp %pmpp kwrated %kwrated %discharge state like"
)

# None, and netrel keeps these properties itself. Those before the None can be given by position.
_WATCHING = _names("monitoredobj monitoredterm switchedobj switchedterm")
STATES = _names("action normal state")
CONTROLS = {
    "relay": (*_WATCHING, "type", None, "shots", *STATES, "enabled", "like"),
    "recloser": (*_WATCHING, "numfast", None, "shots", *STATES, "enabled", "like"),
    "fuse": (*_WATCHING, None, *STATES, "enabled", "like"),
    "swtcontrol": (*_names("switchedobj switchedterm action"), None, *_names("normal state enabled like")),
    "regcontrol": ("transformer", None, "enabled", "like"),
}
KEPT_HERE: dict[str, tuple[str | None, ...]] = {**CONTROLS, "loadshape": (None, "useactual", "like")}

# None, as they have no bearing on the grid.
IDLE = _names(
    "loadshape tshape priceshape xycurve growthshape tcc_curve spectrum capcontrol fault dynamicexp gendispatcher "
    "storagecontroller upfccontrol espvlcontrol invcontrol expcontrol monitor fmonitor energymeter sensor"
)


def is_for_the_engine(of_class: str, key: str) -> bool:
    return key in _OF_ACTIVE if of_class in ACTIVE else of_class in PASSIVE and key not in _IGNORED
