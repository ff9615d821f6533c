"""The loss of supply shared out over components, their kinds and the phases, for the answer and the charts alike."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from netrel.engine.failures import CAUSE_KINDS, cause_offsets
from netrel.results.causes import total_of_phases
from netrel.results.result import Result
from netrel.views.cause_kinds import branch_kinds
from netrel.views.language.language import Language
from netrel.views.node_names import node_names
from netrel.views.report.names import bottleneck_named, cause_named
from netrel.views.summary import measure_of_causes

_CAUSES_SHOWN = 7


class Part(NamedTuple):
    name: str
    amount: float
    share: float


class Losses(NamedTuple):
    """Without any loss the lists are empty. Causes and kinds have the largest first."""

    is_energy: bool  # in kWh a year, and otherwise in minutes of SAIDI
    causes: list[Part]
    kinds: list[Part]
    phases: list[Part]
    bottlenecks: list[Part]
    largest_cause: str = ""  # in words that say what and where it is
    largest_bottleneck: str = ""


def losses_of(result: Result, language: Language) -> Losses:
    measure = measure_of_causes(result)
    is_energy, by_cause = measure != "saidi_min", total_of_phases(getattr(result.workings.shares, measure))
    if not result.indices[measure] or not (total := by_cause.sum()):
        return Losses(is_energy, [], [], [], [])

    def parts(names: list[str], amounts: pd.Series) -> list[Part]:
        return [Part(name, amount, amount / total) for name, amount in zip(names, amounts.tolist(), strict=True)]

    causes = result.largest_causes(_CAUSES_SHOWN, measure)
    causes = causes.assign(size=causes[measure].astype("float32"))
    causes = causes.sort_values(["size", "cause"], ascending=[False, True]).head(_CAUSES_SHOWN)
    stations = dict(zip(result.network.ids("nodes"), node_names(result.network), strict=True))
    names = [stations[row.cause] if row.kind == "node" else row.cause for row in causes.itertuples()]
    kinds = pd.Series(by_cause).groupby(_kinds(result)).sum()
    kinds = kinds[kinds > 0].sort_values(ascending=False, kind="stable", key=lambda sums: sums.astype("float32"))
    limits = result.bottlenecks.sort_values(measure, ascending=False, kind="stable")
    return Losses(
        is_energy,
        parts(names, causes[measure]),
        parts([_kind_names(language)[kind] for kind in kinds.index], kinds),
        parts(result.phases["name"].tolist(), result.phases[measure]),
        parts(limits["bottleneck"].tolist(), limits[measure]),
        cause_named(causes["cause"].iloc[0], causes["kind"].iloc[0], result.network, language),
        bottleneck_named(limits["bottleneck"].iloc[0], limits["kind"].iloc[0], result.network, language)
        if len(limits)
        else "",
    )


def _kinds(result: Result) -> np.ndarray:
    """By cause. A branch goes by its own kind."""
    kinds = np.repeat(np.array(CAUSE_KINDS, dtype=object), np.diff(cause_offsets(result.network.grid)))
    kinds[kinds == "branch"] = branch_kinds(result.network)
    return kinds


def _kind_names(language: Language) -> dict[str, str]:
    return {
        "node": language.say("stations and busbars"),
        "cable": language.say("cables"),
        "line": language.say("overhead lines"),
        "transformer": language.say("transformers"),
        "link": language.say("links"),
        "reactor": language.say("reactors"),
        "switch": language.say("switches"),
        "common_cause": language.say("common causes"),
        "infeed": language.say("the supplying grid"),
    }
