"""A Dask cluster of which the scheduler and every worker have this version of netrel."""

import concurrent.futures
import pkgutil
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from netrel.problems import InputError, Problem, some_of
from netrel.version import __version__

_CONNECT_SECONDS = 10
# A function of the standard library, as one of ours cannot be unpickled where netrel is missing.
_ASK_VERSION = (pkgutil.resolve_name, "netrel.version:__version__")


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._sound: set[str] = set()

    def pool(self) -> concurrent.futures.Executor:
        return self._client.get_executor(pure=False)

    def threads(self) -> int:
        return sum(self._client.nthreads().values())

    def check(self, address: str) -> None:
        """All that is wrong at once, as each repair takes a restart."""
        try:
            answer = self._client.run_on_scheduler(*_ASK_VERSION)
        except Exception as error:  # whatever importing netrel raised there
            answer = error
        problems = [] if answer == __version__ else [_problem(f"the scheduler '{address}'", _flaw(answer))]
        if not problems:
            self._wait_for_a_worker()
        if problems := problems + self._problems_of_new_workers():
            raise InputError(problems)

    def check_workers(self) -> None:
        if problems := self._problems_of_new_workers():
            raise InputError(problems)

    def _wait_for_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            remedy = "Start some with 'dask worker ADDRESS', with this version of netrel installed."
            raise InputError([Problem("The cluster has no workers.", remedy, "--scheduler")]) from None

    def _problems_of_new_workers(self) -> list[Problem]:
        if not (new := sorted(self._client.nthreads().keys() - self._sound)):
            return []
        answers = self._client.run(*_ASK_VERSION, workers=new, on_error="return")
        by_flaw, present = defaultdict(list), self._client.nthreads()
        for worker, answer in answers.items():
            if answer == __version__:
                self._sound.add(worker)
            elif worker in present or not isinstance(answer, OSError):  # one that has just left does no harm
                by_flaw[_flaw(answer)].append(worker)
        return [
            _problem(f"the {'worker' if len(workers) == 1 else 'workers'} {some_of(workers)}", flaw)
            for flaw, workers in by_flaw.items()
        ]


def _flaw(answer: object) -> str:
    if isinstance(answer, ModuleNotFoundError) and "'netrel'" in str(answer):
        return "netrel is not installed"
    if isinstance(answer, Exception):
        return f"netrel cannot be loaded ({answer})"
    return f"netrel is version {answer}, and here it is {__version__}"


def _problem(where: str, flaw: str) -> Problem:
    remedy = (
        f'Install netrel {__version__} there, with python -m pip install ".[cluster]" in the clone, '
        "and start Dask there again."
    )
    return Problem(f"On {where}, {flaw}.", remedy, "--scheduler")


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    # Without netrel a machine lacks numpy and pandas too, and Dask's table of those would bury the cause.
    with warnings.catch_warnings(record=True) as held_back:
        client = _client(address)
    with client:
        cluster = Cluster(client)
        cluster.check(address)
        for warning in held_back:
            warnings.warn(warning.message, stacklevel=1)
        yield cluster


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        remedy = 'Install netrel with its extra: python -m pip install ".[cluster]" in the clone.'
        raise InputError([Problem("Dask is not installed.", remedy, "--scheduler")]) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Give the address that 'dask scheduler' printed, such as tcp://HOST:8786."
        raise InputError(
            [Problem(f"Cannot reach a scheduler at '{address}' ({error}).", remedy, "--scheduler")]
        ) from None
