"""The settings of a network, with their defaults."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model, field_validator, model_serializer, model_validator

from netrel.lifetimes import SPELLINGS, Lifetime
from netrel.network.settings.benchmark import Benchmark
from netrel.network.settings.costs import Costs
from netrel.network.settings.growth import FIRST_YEAR, LAST_YEAR, Growth
from netrel.network.settings.load_levels import LoadLevel, LoadLevels
from netrel.network.settings.section import Amount, Positive, Section
from netrel.spelling import folded
from netrel.version import FORMAT

_MOST_BAND_EDGES = 8

LIFETIME_KEYS = {"shape": "shape", "scale": "scale_years", "mean": "mean_years", "sd": "sd_years"}


class Times(Section):
    signal_min: Amount = Field(default=5.0, description="A: until the fault is reported.")
    signal_remote_min: Amount = Field(default=1.0, description="A, with remote signalling.")
    crew_min: Amount = Field(default=30.0, description="B: until the crew is on site.")
    crew_remote_min: Amount = Field(default=0.0, description="B, when everything can be done remotely.")
    locate_min: Amount = Field(default=30.0, description="C: finding the fault, when `locate` is `fixed`.")
    locate_per_station_min: Amount = Field(default=10.0, description="C, per station visited, when it is not.")
    locate_remote_min: Amount = Field(default=5.0, description="C, when every tripped station signals remotely.")
    isolate_min: Amount = Field(default=15.0, description="D: isolating the fault.")
    isolate_remote_min: Amount = Field(default=1.0, description="D, by remote control.")
    switch_in_min: Amount = Field(default=30.0, description="E: closing the switches that tripped.")
    switch_in_remote_min: Amount = Field(default=1.0, description="The same, by remote control.")
    switch_over_min: Amount = Field(default=30.0, description="E: closing an open point, on top of switching in.")
    switch_over_remote_min: Amount = Field(default=1.0, description="The same, by remote control.")
    emergency_min: Amount = Field(default=120.0, description="E: connecting an emergency generator.")


if TYPE_CHECKING:
    AreaTimes = Section
else:
    AreaTimes = create_model(
        "AreaTimes", __base__=Section, __module__=__name__, **dict.fromkeys(Times.model_fields, (Amount | None, None))
    )


class RestorationSettings(Times):
    locate: Literal["fixed", "sequential", "binary"] = Field(default="fixed", description="How the crew searches.")
    emergency_max_kva: Amount = Field(default=250.0, description="The largest island a generator carries. 0: none.")
    staged: bool = Field(default=False, description="The control room restores what it can before the crew arrives.")
    narrow_search: bool = Field(default=False, description="Each station with `remote_signal` bounds the search.")
    momentary_max_min: Amount = Field(default=0.0, description="An outage of at most this long is momentary. 0: none.")
    areas: dict[str, AreaTimes] = Field(default_factory=dict)

    def in_area(self, name: str) -> "RestorationSettings":
        """These settings with the area's own times. An area without any, such as "", changes nothing."""
        if name not in self.areas:
            return self
        return self.model_copy(update=self.areas[name].model_dump(exclude_none=True))


class Capacity(Section):
    max_loading_percent: Annotated[float, Field(gt=0)] | None = Field(
        default=None,
        description="The highest loading allowed, as a percentage of `rating_kva`. Setting it turns the check on.",
    )
    min_voltage_pu: float = Field(default=0.9, ge=0, le=1, description="The lowest voltage allowed, per unit.")
    infeed_voltage_pu: float = Field(default=1.0, ge=0.5, le=1.5, description="The voltage at each infeed, per unit.")
    own_limits: bool = Field(
        default=False, description="A branch with a `max_loading_percent` takes that as its limit."
    )
    levels: LoadLevels = Field(default=[], description="The year as load levels. Without any, it is always the peak.")

    @property
    def levels_in_use(self) -> list[LoadLevel]:
        """Without the check, the load makes no difference."""
        return [] if self.max_loading_percent is None else self.levels


class OwnType(Section):
    like: str | None = None
    failure_rate: Amount | None = None
    failure_rate_km: Amount | None = None
    repair_min: Amount | None = None
    refusal: Annotated[float, Field(ge=0, le=1)] | None = None
    temporary_rate_km: Amount | None = None
    spontaneous_rate: Amount | None = None
    hidden_failure_rate: Amount | None = None
    test_interval_years: Amount | None = None
    lifetime: Literal["exponential", "normal", "gamma", "weibull"] | None = None
    shape: Positive | None = None
    scale_years: Positive | None = None
    mean_years: Positive | None = None
    sd_years: Positive | None = None
    per_km: bool | None = None
    r_ohm_per_km: Amount | None = None
    x_ohm_per_km: Amount | None = None
    c_uf_per_km: Amount | None = None
    rating_a: Positive | None = None
    rating_kva: Positive | None = None

    @field_validator("like")
    @classmethod
    def _spelt_as_built_in(cls, name: str | None) -> str | None:
        return folded(name or "") or None

    @model_validator(mode="after")
    def _lifetime_is_whole(self) -> "OwnType":
        needed = list(_keys_of(self.lifetime).values()) if self.lifetime else []
        if {key for key in LIFETIME_KEYS.values() if getattr(self, key) is not None} != set(needed):
            raise ValueError(
                f"A {self.lifetime} lifetime takes {' and '.join(needed)}." if needed else "Name the lifetime."
            )
        return self

    def distribution(self) -> Lifetime | None:
        if self.lifetime is None:
            return None
        return Lifetime(self.lifetime, **{name: getattr(self, key) for name, key in _keys_of(self.lifetime).items()})


def _keys_of(lifetime: str) -> dict[str, str]:
    """The setting that holds each parameter of a distribution."""
    usual_spelling, *_ = SPELLINGS[lifetime]
    return {name: LIFETIME_KEYS[name] for name in usual_spelling}


class Data(Section):
    environment: Literal["average", "rural", "urban"] = Field(
        default="average", description="Which rates the built-in MV types take."
    )
    year: Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)] | None = Field(
        default=None, description="The year of the study, for growth and ageing. `--year` sets it."
    )
    default_switch: Literal["load_switch", "disconnector", "breaker", "fuse", "none"] | None = Field(
        default=None,
        description="Put on each end of a cable or line without a row in `switches`: closed, manual, never failing.",
    )
    types: dict[str, OwnType] = Field(default_factory=dict)

    @field_validator("default_switch")
    @classmethod
    def _none_is_off(cls, kind: str | None) -> str | None:
        """TOML has no null with which to overrule the setting of an earlier file."""
        return None if kind == "none" else kind


class WorstServed(Section):
    f_per_year: Amount | None = Field(default=None, description="Count the customers whose F is above this.")
    p_min_per_year: Amount | None = Field(default=None, description="Count those whose P is above this.")
    interruptions: Annotated[int, Field(ge=0)] | None = Field(
        default=None, description="Give the chance of more interruptions than this in a year."
    )


class Suggest(Section):
    max_tie_km: float = Field(default=3.0, gt=0, description="The longest new tie to try.")
    route_factor: float = Field(default=1.0, ge=1, description="A new tie's length over the straight distance.")
    cable_type: str | None = Field(default=None, description="The type of every new cable. Blank: netrel chooses.")
    effort: float = Field(default=1.0, ge=0.1, le=1000, description="A factor on the work that the search may do.")


def checked_bands(edges: Any) -> list[float] | str:
    """Rising edges, from a list or from text with commas or semicolons between them, or else "auto"."""
    if isinstance(edges, str) and edges.strip().lower() == "auto":
        return "auto"
    if isinstance(edges, str):
        edges = edges.replace(",", ".").split(";") if ";" in edges else edges.split(",")
    with suppress(TypeError, ValueError):
        numbers = [float(edge) for edge in (edges if isinstance(edges, Iterable) else [edges])]
        if 0 < len(numbers) <= _MOST_BAND_EDGES and all(low < high for low, high in pairwise([0, *numbers, math.inf])):
            return numbers
    raise ValueError(f"Give up to {_MOST_BAND_EDGES} rising numbers above 0, such as 0.1,0.2,0.3, or auto.")


BandEdges = Annotated[list[float] | str, BeforeValidator(checked_bands)]


class Map(Section):
    crs: str | None = Field(default=None, description="The coordinate system, such as `EPSG:28992` for the Dutch grid.")
    f_bands: BandEdges = Field(default=[0.1, 0.2, 0.3], description='The edges of the colour bands of F, or `"auto"`.')
    d_bands: BandEdges = Field(default=[120.0, 180.0, 240.0], description="The same for D.")
    p_bands: BandEdges = Field(default=[15.0, 30.0, 60.0], description="The same for P.")
    nge_bands: BandEdges = Field(default="auto", description="The same for NGE.")
    m_bands: BandEdges = Field(default=[2.0, 5.0, 10.0], description="The same for momentary interruptions.")

    @field_validator("crs", mode="before")
    @classmethod
    def _known_system(cls, crs: Any) -> Any:
        if isinstance(crs, int) and not isinstance(crs, bool):
            crs = f"EPSG:{crs}"
        if isinstance(crs, str):
            from pyproj import CRS
            from pyproj.exceptions import CRSError

            try:
                system = CRS.from_user_input(crs)
            except CRSError:
                system = None
            if system is None or not (system.is_geographic or system.is_projected):
                raise ValueError("Give a code such as EPSG:28992, or EPSG:4326 for longitude and latitude.")
        return crs


class Settings(Section):
    format: int = Field(default=FORMAT, ge=1, le=FORMAT)
    restoration: RestorationSettings = RestorationSettings()
    capacity: Capacity = Capacity()
    data: Data = Data()
    growth: Growth = Growth()
    costs: Costs = Costs()
    worst_served: WorstServed = WorstServed()
    suggest: Suggest = Suggest()
    map: Map = Map()
    benchmark: Benchmark = Benchmark()

    @model_serializer(mode="wrap")
    def _without_an_empty_benchmark(self, dump: Callable[["Settings"], dict[str, Any]]) -> dict[str, Any]:
        """So that the files of a network without one stay readable for the versions that know no [benchmark]."""
        return {key: value for key, value in dump(self).items() if key != "benchmark" or self.benchmark.is_given}

    def as_dict(self) -> dict[str, Any]:
        """Every setting that has a value, as plain data fit for JSON and TOML."""
        return self.model_dump(exclude_none=True)


def flattened(document: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Nested values under dotted keys."""
    for key, value in document.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def inline_text(value: object) -> str:
    """A list of numbers or of small tables on one line, as TOML, a sheet of settings and `--set` take it."""
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{key} = {inline_text(one)}' for key, one in value.items() if one is not None)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline_text, value))}]"
    # With three decimals it could be taken for a number of thousands.
    return re.sub(r"^[1-9]\d{0,2}\.\d{3}$", r"\g<0>0", repr(value))
