"""An option that is edited as the workbench does it."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path

import pandas as pd
from pydantic import TypeAdapter

import netrel
from netrel.network.schema import TABLES
from netrel.planning.editing.edits import edit
from netrel.planning.editing.merging import spelt_out
from netrel.planning.editing.net.listing import own_rows
from netrel.planning.editing.requests import EditRequest
from netrel.planning.editing.standard_price import standard_price

ROOT = Path(__file__).parents[3]
PRICES = tomllib.loads((ROOT / "networks/example_prices.toml").read_text("utf-8"))
REQUEST = TypeAdapter(EditRequest)


@cache
def example(name):
    return netrel.read(ROOT / "networks" / name).replace(settings=PRICES)


def with_default_switches(network):
    switches = network.switches
    kept = switches[(switches["kind"] != "load_switch") | switches["open"]]
    return network.replace(switches=kept, settings={"data": {"default_switch": "load_switch"}})


analysis_of = lru_cache(8)(netrel.analyse)


class Option:
    def __init__(self, base, scenario=None):
        self.base = base
        self.scenario, self.network = netrel.Scenario("Option"), base
        if scenario:
            self.become(spelt_out(base, scenario))

    def become(self, scenario):
        self.scenario, self.network = scenario, netrel.apply_scenario(self.base, scenario)

    @property
    def result(self):
        return analysis_of(self.network)

    def edit(self, kind, **fields):
        edited = edit(self.base, self.scenario, self.result, REQUEST.validate_python({"kind": kind, **fields}))
        self.become(edited.scenario)
        self.words, self.said = edited.words, " ".join(notice.text for notice in edited.notices)
        return self

    def row(self, table, name):
        return table_of(self.network, table).loc[name]

    @property
    def is_empty(self):
        return self.scenario.as_document().keys() == {"format", "name"}

    @property
    def rows(self):
        return own_rows(self.base, self.scenario)

    @property
    def price(self):
        return standard_price(self.base, self.network, self.scenario)


def table_of(network, table):
    return (network.every_switch if table == "switches" else getattr(network, table)).set_index("id").sort_index()


def assert_same_network(one, other):
    assert one.settings == other.settings
    for table in TABLES:
        first, second = table_of(one, table), table_of(other, table)
        if not first.equals(second):
            pd.testing.assert_frame_equal(first, second, check_exact=True, check_dtype=False, obj=table)


def unordered(scenario):
    rows = {
        (action, table, row["id"]): row
        for action in ("add", "change")
        for table, listed in getattr(scenario, action).items()
        for row in listed
    }
    return rows, {table: set(ids) for table, ids in scenario.remove.items()}, scenario.settings
