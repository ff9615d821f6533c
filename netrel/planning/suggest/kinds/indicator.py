"""A fault indicator that signals to the control room, in any station without one."""

from collections.abc import Iterator

import numpy as np

from netrel.planning.suggest.changes import REMOTE_SIGNAL, Row
from netrel.planning.suggest.measures import Kind, Measure, Site
from netrel.planning.suggest.survey import Survey


def indicators(survey: Survey) -> Iterator[Measure]:
    return map(_indicator, np.flatnonzero(survey.can_get_a_signal).tolist())


def _indicator(node: int) -> Measure:
    return Measure(
        "indicator",
        {Row("nodes", node): REMOTE_SIGNAL},
        Site(node),
        lambda wording: f"Put a signalling fault indicator in {wording.station(node)}",
        claims=(("signals", node),),
    )


KIND = Kind("indicator", indicators, settings=("narrow_search",))
