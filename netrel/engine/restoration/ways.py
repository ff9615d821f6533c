"""The ways in which a lost node gets its supply back. A set of ways is the sum of their values."""

from enum import IntEnum

import numpy as np


class Way(IntEnum):
    """In order of phase, which settles a tie."""

    STAGED_SWITCH_IN = 1
    SWITCH_IN = 2
    STAGED_SWITCH_OVER = 4
    REMOTE_SWITCH_OVER = 8
    SWITCH_OVER = 16
    EMERGENCY_POWER = 32
    REPAIR = 64
    ABORT_MAINTENANCE = 128
    INFEED_RETURNS = 256


_PHASE_AND_NAME = {
    Way.STAGED_SWITCH_IN: (1, "switch in, staged"),
    Way.SWITCH_IN: (1, "switch in"),
    Way.STAGED_SWITCH_OVER: (2, "switch over, staged"),
    Way.REMOTE_SWITCH_OVER: (2, "switch over, remote"),
    Way.SWITCH_OVER: (2, "switch over"),
    Way.EMERGENCY_POWER: (3, "emergency power"),
    Way.REPAIR: (4, "repair"),
    Way.ABORT_MAINTENANCE: (4, "maintenance aborted"),
    Way.INFEED_RETURNS: (4, "infeed returns"),
}
PHASE_NAMES = ("switch in", "switch over", "emergency power", "repair")
WAY_NAMES = {way: name for way, (_, name) in _PHASE_AND_NAME.items()}
PHASE_OF_WAY = np.zeros(max(Way) + 1, dtype=np.int64)
PHASE_OF_WAY[list(_PHASE_AND_NAME)] = [phase for phase, _ in _PHASE_AND_NAME.values()]

# The ways that are open to a node, by where it stands once the fault is isolated.
NOT_LOST = 0
STRANDED = int(Way.REPAIR)
SMALL_ISLAND = STRANDED | Way.EMERGENCY_POWER
BEHIND_OPEN_POINT = STRANDED | Way.SWITCH_OVER
BEHIND_REMOTE_OPEN_POINT = BEHIND_OPEN_POINT | Way.REMOTE_SWITCH_OVER
CONNECTED = BEHIND_REMOTE_OPEN_POINT | Way.SWITCH_IN
AHEAD_OF_ZONE = CONNECTED | Way.STAGED_SWITCH_IN
