"""Setting this process up to answer clicks for hours, where other commands do one job and end."""

import gc
import sys
import threading

from netrel.results.warming_up import warm_up

_OBJECTS_BETWEEN_COLLECTIONS = 20_000
# A click waits this long for a busy thread, each of the hundreds of times that numpy lets go of the interpreter.
_SECONDS_A_TURN = 0.0005


def ready_for_clicks() -> None:
    gc.freeze()
    gc.set_threshold(min(gc.get_threshold()[0], _OBJECTS_BETWEEN_COLLECTIONS))
    sys.setswitchinterval(_SECONDS_A_TURN)
    threading.Thread(target=warm_up, name="warming up", daemon=True).start()
