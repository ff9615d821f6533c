"""The figures of an option: those that `netrel compare` gives for its scenario."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from netrel.network.network import Network
from netrel.network.scenario import AMOUNTS, Scenario
from netrel.planning.comparing.caveats import about_own_settings
from netrel.planning.comparison import against_the_base, new_notices, option_figures
from netrel.planning.editing.standard_price import StandardPrice, standard_price
from netrel.planning.scenarios import apply_scenario
from netrel.planning.supply import SupplyChange, supply_change
from netrel.problems import Notice, most_harmful_first
from netrel.results.loading import new_overloads, normal_loading
from netrel.results.reanalysis import reanalyse
from netrel.results.result import Result
from netrel.views.colours.bands import INDICES, BandChoice
from netrel.views.colours.colouring import ONE_BAND, by_index
from netrel.workbench.state.option import text_of

MOST_REMEMBERED = 12


class Assessment:
    """Of the base if `base` is None. It does not depend on the amounts in the scenario."""

    def __init__(self, result: Result, scenario: Scenario, base: "Assessment | None") -> None:
        self.result, self.network, self._scenario, self._base = result, result.network, scenario, base
        self.figures, self.loading = option_figures(result), normal_loading(result)
        self._bands: dict[str, BandChoice] = {}

    @property
    def base(self) -> "Assessment":
        return self._base or self

    @property
    def is_base(self) -> bool:
        return self._base is None

    @cached_property
    def standard_price(self) -> StandardPrice:
        return standard_price(self.base.network, self.network, self._scenario)

    def bands(self, index: str) -> BandChoice:
        """From the data if the set ones tell nobody apart. Options take the base's, so a colour means the same."""
        if index not in self._bands:
            everything = np.ones(self.network.grid.element_count, dtype=np.bool_)
            colouring = by_index(self.result, INDICES[index], None, everything)
            if ONE_BAND in colouring.notices:
                colouring = by_index(self.result, INDICES[index], "auto", everything)
            self._bands[index] = colouring.bands.edges or "auto"
        return self._bands[index]

    def priced(self, scenario: Scenario) -> Scenario:
        """With the standard price, unless the planner gave one."""
        if scenario.investment is not None:
            return scenario
        return replace(scenario, investment=self.standard_price.total)

    def row(self, scenario: Scenario) -> dict[str, Any]:
        """As in a comparison, but without its rank."""
        base = self.base
        if self.is_base:
            return self.figures.summary
        networks, summaries = (base.network, self.network), (base.figures.summary, self.figures.summary)
        return self.figures.summary | against_the_base(self.priced(scenario), networks, summaries, self._supply)

    @cached_property
    def _supply(self) -> SupplyChange:
        base = self.base
        return supply_change(base.network, base.result.workings.topology, self.network, self.result.workings.topology)

    @cached_property
    def own_notices(self) -> tuple[Notice, ...]:
        """Those that the base does not have."""
        base, name = self.base, self._scenario.name
        if self.is_base:
            return ()
        lead = f"Scenario '{name}': "
        notices = [replace(one, text=one.text.removeprefix(lead)) for one in new_notices(base.figures, self.figures)]
        if self._supply.cut_off_nodes:  # which the scenario's own warning names
            notices = [one for one in notices if not one.text.startswith("Never supplied: ")]
        if overloads := new_overloads(base.result, base.loading, self.result, self.loading):
            notices = [one for one in notices if " in the normal state, " not in one.text]  # the check's word for it
        return most_harmful_first([*overloads, *notices, *about_own_settings(name, base.network, self.network)])


class Assessments:
    """For one network with the settings of a study. Making either raises InputError if it is no valid grid."""

    def __init__(self, network: Network, study: Scenario) -> None:
        self.network, self.study = network, study
        base = network.replace(settings=study.settings) if study.settings else network
        self.base = Assessment(reanalyse(base, []), study, None)
        self._recent: OrderedDict[str, Assessment] = OrderedDict()

    def of(self, scenario: Scenario, like: Sequence[Assessment] = ()) -> Assessment:
        """Work may be taken over from those that it is `like`."""
        key = text_of(scenario, without=AMOUNTS)
        if not (found := self._recent.pop(key, None)):
            earlier = [one.result for one in (*like, self.base)]
            found = Assessment(reanalyse(apply_scenario(self.base.network, scenario), earlier), scenario, self.base)
        self._recent[key] = found
        while len(self._recent) > MOST_REMEMBERED:
            self._recent.popitem(last=False)
        return found
