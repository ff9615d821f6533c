"""The prices of outages and of measures."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from netrel.network.settings.section import Amount, Positive, Section

MOST_SPREAD = 5


class CurvePoint(Section):
    minutes: Amount = Field(description="How long the outage lasts.")
    per_kw: Amount = Field(description="What all of it costs for each kW interrupted.")


class Payment(Section):
    after_min: Amount = Field(description="It is due when an outage lasts longer than this.")
    per_customer: Amount = Field(description="What it adds to the payments before it.")
    every_min: Positive | None = Field(default=None, description="It is due again for each such period begun.")


def _never_falls(curve: list[CurvePoint]) -> list[CurvePoint]:
    if len(curve) == 1:
        raise ValueError("A curve takes two points or more. For one cost whatever the duration, set per_kw.")
    for first, second in pairwise(curve):
        if second.minutes <= first.minutes:
            raise ValueError(
                f"The point at {second.minutes:g} minutes follows that at {first.minutes:g}. "
                "Give each duration once, from short to long."
            )
        if second.per_kw < first.per_kw:
            raise ValueError(
                f"It falls from {first.per_kw:g} per kW at {first.minutes:g} minutes to {second.per_kw:g} at "
                f"{second.minutes:g}, so a longer outage would cost less. Give the cost of the whole outage per kW, "
                "not per kWh or per hour."
            )
    return curve


CostCurve = Annotated[list[CurvePoint], AfterValidator(_never_falls)]


class SectorPrices(Section):
    per_kwh: Amount | None = Field(default=None, description="The cost of a kWh not supplied.")
    per_kw: Amount | None = Field(default=None, description="The cost of a kW interrupted, however briefly.")
    curve: CostCurve | None = Field(
        default=None, description="The cost of a kW by duration: `[{minutes = 0, per_kw = 1}, ...]`."
    )
    payments: list[Payment] | None = Field(
        default=None,
        description="What a customer is paid for a long outage: `[{after_min = 240, per_customer = 35}, ...]`.",
    )


class MeasurePrices(Section):
    open_point: Amount | None = Field(default=None, description="Moving an open point.")
    breaker: Amount | None = Field(default=None, description="A breaker.")
    remote: Amount | None = Field(default=None, description="Remote control of one switch.")
    tie: Amount | None = Field(default=None, description="The fixed part of a new tie, such as its two switches.")
    tie_per_km: Amount | None = Field(default=None, description="A kilometre of new tie.")
    reinforce: Amount | None = Field(default=None, description="The fixed part of a heavier cable.")
    reinforce_per_km: Amount | None = Field(default=None, description="A kilometre of heavier cable.")
    replace: Amount | None = Field(default=None, description="The fixed part of replacing a cable.")
    replace_per_km: Amount | None = Field(default=None, description="A kilometre of replaced cable.")
    indicator: Amount | None = Field(default=None, description="A signalling fault indicator in a station.")
    station: Amount | None = Field(default=None, description="Automating a station: signalling and remote control.")
    station_per_switch: Amount | None = Field(default=None, description="On top of that, for each switch automated.")
    per_km_by_type: dict[str, Amount] = Field(
        default_factory=dict, description="A kilometre of new cable by its type, in place of the prices per km above."
    )


class Costs(SectorPrices):
    currency: str = Field(default="EUR", description="The label of all amounts.")
    discount_rate: float = Field(default=0.04, ge=0, lt=1, description="A year, as a fraction: 4% is 0.04.")
    horizon_years: float = Field(default=30.0, gt=0, description="The years over which savings count.")
    spread: float = Field(
        default=0.5,
        ge=0,
        le=MOST_SPREAD,
        description="A duration's standard deviation over its mean, for `curve`, `payments` and `simulate`.",
    )
    example: bool = Field(default=False, description="Marks the prices as examples wherever they show.")
    sectors: dict[str, SectorPrices] = Field(default_factory=dict)
    measures: MeasurePrices = MeasurePrices()
