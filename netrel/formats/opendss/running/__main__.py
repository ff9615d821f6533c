"""Read the script that is named. Writes a pickled `Circuit` or error, and to standard error each place on the way."""

import os
import pickle
import sys
from pathlib import Path

from netrel.formats.opendss.circuit import Circuit
from netrel.formats.opendss.running.extraction import circuit_of
from netrel.formats.opendss.running.script import Script
from netrel.formats.opendss.running.syntax import Place
from netrel.problems import InputError


def _circuit(master: Path) -> Circuit | InputError | ImportError:
    def tell(place: Place) -> None:
        os.write(2, f"\0{place.file}\0{place.line}\0".encode(errors="replace"))

    try:
        from dss import DSS
    except (ImportError, OSError) as error:
        return ImportError(str(error))
    DSS.AllowEditor = DSS.AllowForms = DSS.AllowDOScmd = False
    try:
        script = Script(DSS, master, tell)
        tell(Place(master.name, 0))
        return circuit_of(DSS, script, master.name)
    except InputError as error:
        return error


if __name__ == "__main__":
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # the engine may print
        pickle.dump(_circuit(Path(sys.argv[1])), answer)
    os._exit(0)  # it may also crash as it cleans up
