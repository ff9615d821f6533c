"""Running the search for many cases, on one core or on several."""

from collections.abc import Iterator
from queue import SimpleQueue
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netrel.engine.capacity.flow.circuit import Circuit
from netrel.engine.capacity.search.stages import Cases, Filled, Operation, Outcome, Report, Verdict, restore_cases
from netrel.engine.capacity.search.tables import Effort, SearchTables
from netrel.graph.array_types import Ints
from netrel.graph.arrays import records
from netrel.progress import tracked
from netrel.threads import in_threads, thread_count

_CASES_AT_A_TIME = 500
_CASES_FOR_A_THREAD = 40  # few, as the slow ones lie together


class SearchRun:
    """`verdicts` fills up as cases are searched. `outcomes` and `operations` grow, in parts."""

    def __init__(
        self, cases: Cases, circuit: Circuit, search: SearchTables, effort: Effort, uses_threads: bool
    ) -> None:
        self._cases, self._circuit, self._search, self._effort = cases, circuit, search, effort
        self._uses_threads = uses_threads
        self.verdicts = records(Verdict, len(cases.work))
        self.outcomes, self.operations = [np.asarray(records(Outcome, 0))], [np.asarray(records(Operation, 0))]

    def work_through(self, numbers: Ints) -> None:
        is_shared = self._uses_threads and len(numbers) > 2 * _CASES_FOR_A_THREAD
        size = _CASES_FOR_A_THREAD if is_shared else _CASES_AT_A_TIME
        batches = [numbers[start : start + size] for start in range(0, len(numbers), size)]
        idle: SimpleQueue[tuple[Circuit, SearchTables, Report]] = SimpleQueue()
        idle.put((self._circuit, self._search, self._new_report()))
        for _ in range(thread_count() - 1 if is_shared else 0):  # a search works in place
            idle.put((Circuit(*map(_own, self._circuit)), SearchTables(*map(_own, self._search)), self._new_report()))

        def search_batch(batch: Ints) -> list[tuple[NDArray[Any], NDArray[Any]]]:
            tables = idle.get()
            try:
                return list(self._search_batch(batch, *tables))
            finally:
                idle.put(tables)

        found = iter((in_threads if is_shared else map)(search_batch, batches))
        for _ in tracked(range(len(batches)), "Restoration"):
            for outcomes, operations in next(found):
                self.outcomes.append(outcomes)
                self.operations.append(operations)

    def _new_report(self) -> Report:
        # A report is emptied when half full, and one case lists each section once and each branch once a stage.
        outcomes = records(Outcome, 2 * len(self._search.section))
        operations = records(Operation, 10 * len(self._circuit.branch) + 1 if self._effort.wants_switching else 1)
        return Report(self.verdicts, outcomes, operations, records(Filled, 1))

    def _search_batch(
        self, left: Ints, circuit: Circuit, search: SearchTables, report: Report
    ) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        outcomes, operations, filled = np.asarray(report.outcomes), np.asarray(report.operations), report.filled[0]
        while len(left):
            left = left[restore_cases(left, self._cases, circuit, search, self._effort, report) :]
            yield outcomes[: filled.outcomes].copy(), operations[: filled.operations].copy()


def _own(table: Any) -> Any:
    """A copy for another thread. What is no array, it only reads."""
    return table.copy() if isinstance(table, np.ndarray) else table
