"""The edits that a planner can ask for. All refer to ids."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

_MOST_CHARACTERS, _MOST_SETTINGS = 1000, 100
_MOST_KW, _MOST_CUSTOMERS, _MOST_KM = 1e8, 1e8, 1000

Name = Annotated[str, Field(min_length=1, max_length=_MOST_CHARACTERS)]
Text = Annotated[str, Field(max_length=_MOST_CHARACTERS)]
Power = Annotated[float, Field(ge=0, le=_MOST_KW)]
SettingValue = bool | Annotated[int, Field(ge=-(10**15), le=10**15)] | float | Text | None


class _Request(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class SwitchRequest(_Request):
    kind: Literal["switch"] = "switch"
    switch: Name
    open: bool | None = None
    breaker: bool | None = None
    remote_control: bool | None = None


class NewSwitchRequest(_Request):
    kind: Literal["new_switch"] = "new_switch"
    branch: Name
    node: Name
    breaker: bool = False


class MoveOpenPointRequest(_Request):
    kind: Literal["move_open_point"] = "move_open_point"
    close: Name
    open: Name


class TieRequest(_Request):
    kind: Literal["tie"] = "tie"
    open_node: Name
    closed_node: Name
    length_km: Annotated[float, Field(gt=0, le=_MOST_KM)] | None = None
    type: Text | None = None


class LoadRequest(_Request):
    """A cell that is left out is not the same as one that is None, which blanks it."""

    kind: Literal["load"] = "load"
    node: Name
    load: Name | None = None
    p_kw: Power | None = None
    peak_kw: Power | None = None
    q_kvar: Annotated[float, Field(ge=-_MOST_KW, le=_MOST_KW)] | None = None
    customers: Annotated[float, Field(ge=0, le=_MOST_CUSTOMERS)] | None = None
    sector: Text | None = None


class CableTypeRequest(_Request):
    kind: Literal["cable_type"] = "cable_type"
    branch: Name
    type: Name


class TakeBackRequest(_Request):
    """For a setting, the table is "settings" and the id its dotted key."""

    kind: Literal["take_back"] = "take_back"
    table: Literal["nodes", "branches", "switches", "loads", "generators", "infeed", "common_causes", "settings"]
    id: Name


class SettingsRequest(_Request):
    """By dotted key. None takes the option's own value back."""

    kind: Literal["settings"] = "settings"
    values: Annotated[dict[Name, SettingValue], Field(max_length=_MOST_SETTINGS)]


EditRequest = Annotated[
    SwitchRequest
    | NewSwitchRequest
    | MoveOpenPointRequest
    | TieRequest
    | LoadRequest
    | CableTypeRequest
    | TakeBackRequest
    | SettingsRequest,
    Field(discriminator="kind"),
]
