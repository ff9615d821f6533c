"""From a master file to netrel's tables."""

import os
import pickle
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from netrel.formats.files_read import note_streamed
from netrel.formats.importing.imported import Imported
from netrel.formats.importing.options import ImportOptions
from netrel.formats.opendss.circuit import Circuit
from netrel.formats.opendss.running.syntax import Place
from netrel.formats.opendss.tables import to_tables
from netrel.problems import InputError, Problem

MOST_SECONDS = 300


def read_opendss(path: Path, options: ImportOptions) -> Imported:
    circuit = _run(path.resolve()) if find_spec("dss") else ImportError()
    if isinstance(circuit, ImportError):
        remedy = 'Install it with: pip install "dss-python>=0.15.7,<0.16" (the extra netrel[opendss]).'
        raise InputError([Problem("Reading OpenDSS takes the package dss-python.", remedy, str(path))])
    if isinstance(circuit, InputError):
        raise circuit
    for file in dict.fromkeys(circuit.files):
        note_streamed(file)
    return to_tables(circuit, path.name, options)


def _run(master: Path) -> Circuit | InputError | ImportError:
    command = [sys.executable, "-P", "-m", "netrel.formats.opendss.running", str(master)]
    same_packages = os.environ | {"PYTHONPATH": os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as elsewhere:
        try:
            done = subprocess.run(
                command,
                cwd=elsewhere,
                env=same_packages,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=MOST_SECONDS,
            )
        except subprocess.TimeoutExpired as expired:
            message = f"The script is not read after {MOST_SECONDS // 60} minutes."
            return _stopped(master, expired.stderr or b"", message)
    if done.returncode != 0:
        return _stopped(master, done.stderr, "The OpenDSS engine stopped short on this.")
    return pickle.loads(done.stdout)


def _stopped(master: Path, progress: bytes, message: str) -> InputError:
    *_, file, line, said = ["", master.name, "0", *progress.decode(errors="replace").split("\0")[-3:]]
    reason = said.strip().rpartition("\n")[2][:200]
    remedy = "Check that OpenDSS itself can run it."
    return Place(file, int(line)).error(f"{message} {f'It said: {reason}.' if reason else ''}".strip(), remedy)
