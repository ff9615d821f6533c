"""What a planner asks of `suggest`, checked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from netrel.network.coordinates import node_coordinates
from netrel.network.failure_data.catalogue import component_types
from netrel.network.network import Network
from netrel.planning.suggest.exclusions import Exclusions
from netrel.planning.suggest.kinds import IN_ALL, KINDS
from netrel.planning.suggest.kinds.tie import has_coordinates
from netrel.planning.suggest.prices import has_price, price_key
from netrel.problems import InputError, Notice, Problem, some_of
from netrel.spelling import did_you_mean, folded, nearest

DEFAULT_COUNT = 5


@dataclass(frozen=True)
class Request:
    count: int | None = None
    budget: float | None = None
    target_saidi_min: float | None = None
    target_p_min: float | None = None
    curve: bool = False

    @property
    def target_min(self) -> float | None:
        return self.target_p_min if self.target_saidi_min is None else self.target_saidi_min

    @property
    def most_measures(self) -> float:
        return self.count or (DEFAULT_COUNT if self.budget is None and self.target_min is None else math.inf)

    def problems(self) -> Iterable[Problem]:
        if self.count is not None and self.count < 1:
            yield Problem(f"{self.count} will not do.", "Give 1 or more.", "--count")
        for flag, amount, what in (
            ("--budget", self.budget, "an amount of 0 or more"),
            ("--target-saidi", self.target_saidi_min, "0 or more minutes a year"),
            ("--target-p", self.target_p_min, "0 or more minutes a year"),
        ):
            if amount is not None and not 0 <= amount < math.inf:
                yield Problem(f"{amount} will not do.", f"Give {what}.", flag)
        if self.target_saidi_min is not None and self.target_p_min is not None:
            yield Problem("A plan has one target.", "Give --target-saidi or --target-p, not both.", "--target-p")


def kinds_to_try(
    network: Network, measure: str | Iterable[str], request: Request, exclusions: Exclusions
) -> tuple[list[str], list[Notice]]:
    """Raises InputError with all that is wrong with the request."""
    problems, notices = [*request.problems(), *exclusions.problems, *_unknown_types(network)], []
    names = [measure] if isinstance(measure, str) else list(measure) or ["all"]
    for name in (name for name in names if name not in (*KINDS, "all")):
        remedy = f"{did_you_mean(nearest(name, KINDS))}Choose from {', '.join(KINDS)} and all."
        problems.append(Problem(f"There is no measure '{name}'.", remedy, "--measure"))
    asked = [kind for kind in KINDS if kind in names or (kind in IN_ALL and "all" in names)]
    kinds = [kind for kind in asked if kind not in exclusions.kinds]
    if asked and not kinds:
        problems.append(Problem("Every kind of measure is excluded.", "Leave one in, or add a --measure.", "--exclude"))
    if "tie" in kinds and not has_coordinates(node_coordinates(network)):
        kinds.remove("tie")
        notices.append(Notice("note", "New ties are not tried, as the nodes have no coordinates."))
        if not kinds:
            file, _ = network.place("nodes", 0)
            problems.append(Problem("New ties need coordinates.", "Fill in x and y of the nodes.", file))

    unpriced = [kind for kind in kinds if not has_price(network.settings.costs.measures, kind)]
    if request.budget is not None or request.curve:
        what, flag = ("A curve", "--curve") if request.budget is None else ("A budget", "--budget")
        for kind in unpriced:
            remedy = f"Set {price_key(kind)}, or leave it out with --exclude {kind}."
            problems.append(Problem(f"{what} needs the price of the measure {kind}.", remedy, flag))
    elif unpriced and (len(unpriced) < len(kinds) or request.target_min is not None):
        text = f"The choice leaves investments out, as costs.measures has no price for {some_of(unpriced)}."
        notices.append(Notice("warning", text))
    if problems:
        raise InputError(problems)
    return kinds, [*exclusions.notices, *notices]


def _unknown_types(network: Network) -> Iterable[Problem]:
    settings = network.settings
    types = {folded(name): row for name, row in component_types(settings.data).items()}
    cables = [name for name, row in types.items() if row.describes in ("", "line")]
    named = [("[suggest] cable_type", settings.suggest.cable_type)]
    named += [("[costs.measures] per_km_by_type", name) for name in settings.costs.measures.per_km_by_type]
    for setting, name in named:
        if name and folded(name) not in cables:
            remedy = f"{did_you_mean(nearest(name, cables))}Name a built-in cable, or one under [data.types]."
            yield Problem(f"There is no cable type '{name}'.", remedy, setting)
