"""The order of the options, with doing nothing among them."""

from typing import Any

import numpy as np

from netrel.planning.comparing.changes import change_in
from netrel.planning.pricing.charges import COST, PAYMENTS

NPV = "npv"
_NGE, _SAIDI = "nge_kwh_per_year", "saidi_min"
_HIGHER = {COST: "raises the outage cost", _NGE: "raises NGE", _SAIDI: "raises P"}
_BETTER, _SAME, _WORSE = -1, 0, 1

Row = dict[str, Any]


def ranked(base: Row, options: list[Row], same_prices: bool) -> tuple[str, Row, list[Row]]:
    """What the rank goes by, and the base and the options with theirs.

    It is the first of NPV, outage cost and NGE that all comparable options have. Money counts only at one set of
    prices. Whatever it is, an option that is worse than doing nothing comes after the base.
    """
    comparable = [option for option in options if option["comparable"]]
    has_cost = bool(base["p_kw"]) or any(one[PAYMENTS] for one in (base, *comparable))
    key = _NGE if base["p_kw"] else _SAIDI
    if same_prices and has_cost and base[COST] is not None:
        key = NPV if comparable and all(option[NPV] is not None for option in comparable) else COST

    def score(row: Row) -> np.float32:
        """Rounded, so that equal options share a rank."""
        return np.float32(-row.get(NPV, 0) if key == NPV else row[key])

    verdicts = [_verdict(base, option, key, has_cost) if option["comparable"] else None for option in options]
    places = [verdict and (verdict[0], score(option)) for option, verdict in zip(options, verdicts, strict=True)]
    # What is as good as doing nothing shares its rank, whatever the rounding.
    of_base = (_SAME, score(base))
    places = [of_base if place and place[0] == _SAME else place for place in places]

    def rank(place: tuple[int, np.float32] | None) -> int | None:
        return place and 1 + sum(bool(other < place) for other in (of_base, *places) if other)

    rows = [
        option
        | {"rank": rank(place), "worse_than_doing_nothing": bool(verdict and verdict[0] == _WORSE)}
        | ({"reason": verdict[1]} if verdict else {})
        for option, verdict, place in zip(options, verdicts, places, strict=True)
    ]
    return key, base | {"rank": rank(of_base)}, rows


def _verdict(base: Row, option: Row, key: str, has_cost: bool) -> tuple[int, str]:
    """Against doing nothing, and if it is worse, why."""
    if has_cost and option[NPV] is not None:
        loss, reason = -option[NPV], "has a net present value below 0"
    elif not (loss := change_in(base[key], option[key]) or 0) and _spends_in_vain(option):
        loss, reason = 1, "costs money and improves no index"
    else:
        reason = _HIGHER[key]
    return (_WORSE, reason) if loss > 0 else (_BETTER if loss < 0 else _SAME, "")


def _spends_in_vain(option: Row) -> bool:
    """Which needs no prices to tell. A yearly cost below 0 is a saving that may earn the investment back."""
    yearly = option["yearly_cost"] or 0
    gains = any((option[f"{index}_change"] or 0) < 0 for index in ("saifi", _SAIDI, _NGE, "maifi"))
    return bool(option["investment"] or yearly) and yearly >= 0 and not gains
