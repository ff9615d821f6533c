"""Remote control of any switch but a fuse."""

from collections.abc import Iterator

import numpy as np

from netrel.planning.suggest.changes import REMOTE_CONTROL, NewSwitch, Row
from netrel.planning.suggest.measures import Kind, Measure
from netrel.planning.suggest.survey import Survey


def remote_controls(survey: Survey) -> Iterator[Measure]:
    return (_automate(survey, Row("switches", switch)) for switch in np.flatnonzero(survey.can_be_automated).tolist())


def of_new_switches(survey: Survey, builder: Measure) -> Iterator[Measure]:
    if builder.needs is None:
        yield from (_automate(survey, part, builder) for part in builder.changes if isinstance(part, NewSwitch))


def _automate(survey: Survey, switch: Row | NewSwitch, needs: Measure | None = None) -> Measure:
    return Measure(
        "remote",
        {switch: REMOTE_CONTROL},
        survey.site_of(switch),
        lambda wording: f"Automate {wording.switch(switch)}",
        claims=(("controlled", switch),),
        needs=needs,
    )


KIND = Kind(
    "remote",
    remote_controls,
    lambda *_: "Automating a switch gives it remote_control, and no remote_signal.",
    of_new_switches,
    settings=("staged",),
)
