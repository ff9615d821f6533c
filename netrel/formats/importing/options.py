"""What the user tells an importer, where the file does not."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from netrel.problems import InputError, Notice, Problem

# By quantity: what each unit is in km, kV, kW, kVA and ohm.
UNITS = {
    "length": {"m": 1e-3, "km": 1.0, "ft": 0.3048e-3, "kft": 0.3048, "mi": 1.609344},
    "voltage": {"V": 1e-3, "kV": 1.0},
    "power": {"W": 1e-3, "kW": 1.0, "MW": 1e3},
    "rating": {"VA": 1e-3, "kVA": 1.0, "MVA": 1e3},
    "impedance": {"mohm": 1e-3, "ohm": 1.0},
}
_BY_SPELLING = {unit.lower(): (quantity, unit) for quantity, units in UNITS.items() for unit in units}


@dataclass(frozen=True)
class ImportOptions:
    open_out_of_service: bool = False
    units: dict[str, str] = field(default_factory=dict)  # by quantity
    supply_at: tuple[str, ...] = ()
    catalogue_rates: bool = False

    def without_effect(self, source: str) -> Iterator[Notice]:
        """`source` is the format, as these texts name it."""
        for is_given, sources, text in (
            (
                self.open_out_of_service,
                ("pandapower", "CIM", "OpenDSS"),
                "--open-out-of-service had no effect: it is for pandapower, CIM and OpenDSS.",
            ),
            (self.units, ("CIM", "OpenDSS"), "--units had no effect: it is for CIM and OpenDSS."),
            (self.supply_at, ("CIM",), "--supply-at had no effect: it is for CIM."),
            (self.catalogue_rates, ("OpenDSS",), "--catalogue-rates had no effect: it is for OpenDSS."),
        ):
            if is_given and source not in sources:
                yield Notice("note", text)


def units_named(given: str | Iterable[str] | None) -> dict[str, str]:
    """From `m,kV` or `["m", "kV"]`, as each unit tells its quantity."""
    text = given if isinstance(given, str) else ",".join(given or ())
    units: dict[str, str] = {}
    for word in re.findall(r"[^\s,;]+", text):
        if word.lower() not in _BY_SPELLING:
            known = "; ".join(", ".join(names) for names in UNITS.values())
            raise InputError([Problem(f"'{word}' is not a unit that netrel knows.", f"Use {known}.", "--units")])
        quantity, unit = _BY_SPELLING[word.lower()]
        if units.setdefault(quantity, unit) != unit:
            raise InputError(
                [Problem(f"{units[quantity]} and {unit} are both units of {quantity}.", "Give one.", "--units")]
            )
    return units
