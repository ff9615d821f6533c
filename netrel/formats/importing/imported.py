"""What the importers of other tools' files share: from their tables to ones that make a network."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from netrel.formats.importing.default_types import with_default_types
from netrel.formats.importing.layout import Layout, numbers
from netrel.formats.importing.supply_points import join_supply_points
from netrel.network.free_ids import claim_id
from netrel.network.schema import TABLES
from netrel.network.settings.layers import SettingsLayer
from netrel.network.settings.sections import Settings
from netrel.network.table import RawTable
from netrel.network.validation.findings import Findings
from netrel.problems import Harm, InputError, Notice, Problem, count_of

WORKING_COLUMNS = ("never_fails", "is_busbar", "is_joint", "angle_degree")


@dataclass
class Imported:
    """Tables in netrel's schema, but with any number of infeeds in a supply area, and with more optional columns.

    `never_fails` marks what is only there to model the source's topology, and gets no catalogue type.
    `is_busbar` marks a node that the source calls a busbar or station, and `is_joint` one that it calls a joint or an
    auxiliary point. `angle_degree` is an infeed's voltage angle, less the transformers' phase shifts if known.
    """

    source: str
    tables: dict[str, pd.DataFrame]
    notices: list[Notice] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    lines_have_rates: bool = False  # as in OpenDSS, whose lines always have failure data and whose buses never do


def complete(imported: Imported, findings: Findings) -> tuple[dict[str, RawTable], list[SettingsLayer]]:
    """Give failure data to a source that has none, join the supply points of each area, and say what was done."""
    source = imported.source
    tables = {name: frame.reset_index(drop=True) for name, frame in imported.tables.items() if len(frame)}
    for name, remedy in (("nodes", "Check that it is the right file."), ("infeed", "Add one, or switch it on, there.")):
        if name not in tables:
            lacking = "nodes" if name == "nodes" else "supply point in service"
            raise InputError([Problem(f"The network has no {lacking}.", remedy, source)])
    counts = [
        count_of(len(tables[name]), TABLES[name].singular, name)
        for name in TABLES
        if name in tables and name != "infeed"
    ]
    findings.notices += [Notice("note", f"Read from {source}: {', '.join(counts)}.", Harm.ROUTINE), *imported.notices]

    layout = Layout(tables)
    tables = with_default_types(tables, layout, findings.notices, imported.lines_have_rates)
    tables = join_supply_points(tables, layout.supply_areas()[layout.infeed_node], Settings(), findings.notices)
    settings = dict(imported.settings)
    voltages = np.nan_to_num(numbers(tables["infeed"], "voltage_pu"), nan=1.0)
    if (voltages == voltages[0]).all():  # as a setting it can be changed with --set
        tables["infeed"] = tables["infeed"].drop(columns="voltage_pu", errors="ignore")
        if voltages[0] != 1:
            settings["capacity"] = {"infeed_voltage_pu": float(voltages[0]), **settings.get("capacity", {})}
    else:
        tables["infeed"] = tables["infeed"].assign(voltage_pu=voltages)
    raw = {
        name: RawTable.from_frame(frame.drop(columns=list(WORKING_COLUMNS), errors="ignore"), f"{source} ({name})")
        for name, frame in tables.items()
    }
    return raw, [SettingsLayer(source, settings)]


def let_set_voltage_win(tables: dict[str, RawTable], layers: Iterable[SettingsLayer], findings: Findings) -> None:
    """The user's setting replaces the voltages of the infeeds in the source, whether those differ or not."""
    infeeds = tables["infeed"]
    if "voltage_pu" in infeeds.headers and any(layer.has(("capacity", "infeed_voltage_pu")) for layer in layers):
        kept = [at for at, header in enumerate(infeeds.headers) if header != "voltage_pu"]
        headers, columns = [infeeds.headers[at] for at in kept], [infeeds.columns[at] for at in kept]
        tables["infeed"] = replace(infeeds, headers=headers, columns=columns)
        text = "capacity.infeed_voltage_pu holds for every infeed, in place of their own voltages."
        findings.notices.append(Notice("note", text))


def unique_ids(names: Iterable[object], fallbacks: Iterable[str]) -> list[str]:
    """Each name where it is there and unique. A blank one takes its fallback, and a repeated one gains it."""
    texts = [name.strip() if isinstance(name, str) else "" if pd.isna(name) else str(name) for name in names]
    count, taken = Counter(texts), set(texts)
    return [
        text if text and count[text] == 1 else claim_id(f"{text} ({fallback})" if text else fallback, taken)
        for text, fallback in zip(texts, fallbacks, strict=True)
    ]
