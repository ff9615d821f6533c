"""What a measure costs."""

from netrel.network.settings.costs import MeasurePrices
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.measures import Measure
from netrel.spelling import folded


def price_key(kind: str) -> str:
    """The setting to name when a kind has no price."""
    return f"costs.measures.{kind}_per_km" if KINDS[kind].lays_cable else f"costs.measures.{kind}"


def has_price(prices: MeasurePrices, kind: str) -> bool:
    parts = (getattr(prices, kind + part, None) for part in ("", "_per_km", "_per_switch"))
    return any(part is not None for part in parts) or (KINDS[kind].lays_cable and bool(prices.per_km_by_type))


def price_of(prices: MeasurePrices, measure: Measure) -> float | None:
    """None also for a cable of a type that has no price, where only types have."""
    fixed, each, count = getattr(prices, measure.kind), None, 0.0
    if KINDS[measure.kind].lays_cable:
        of_type = (price for name, price in prices.per_km_by_type.items() if folded(name) == folded(measure.cable_type))
        each, count = next(of_type, getattr(prices, f"{measure.kind}_per_km")), measure.cable_km
        if each is None and prices.per_km_by_type:
            return None
    else:
        each, count = getattr(prices, f"{measure.kind}_per_switch", None), measure.switch_count
    return None if fixed is None and each is None else round((fixed or 0) + (each or 0) * count, 2)
