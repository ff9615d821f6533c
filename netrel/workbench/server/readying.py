"""Setting this process up to answer clicks for hours, where other commands do one job and end."""

import atexit
import gc
import os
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
    warming = threading.Thread(target=warm_up, name="warming up", daemon=True)
    warming.start()
    atexit.register(_leave_at_once_during, warming)


def _leave_at_once_during(warming: threading.Thread) -> None:
    """LLVM aborts if the interpreter is taken down under it. All that matters is closed by now."""
    if warming.is_alive():
        os._exit(0)
