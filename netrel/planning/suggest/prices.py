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
    return price_of_kind(prices, measure.kind, measure.cable_km, measure.cable_type, measure.switch_count)


def price_of_kind(
    prices: MeasurePrices, kind: str, cable_km: float = 0, cable_type: str = "", switch_count: int = 0
) -> float | None:
    """None also for a cable of a type that has no price, where only types have."""
    fixed, each, count = getattr(prices, kind), None, 0.0
    if KINDS[kind].lays_cable:
        of_type = (price for name, price in prices.per_km_by_type.items() if folded(name) == folded(cable_type))
        each, count = next(of_type, getattr(prices, f"{kind}_per_km")), cable_km
        if each is None and prices.per_km_by_type:
            return None
    else:
        each, count = getattr(prices, f"{kind}_per_switch", None), switch_count
    return None if fixed is None and each is None else round((fixed or 0) + (each or 0) * count, 2)
