"""Which states of maintenance exceed the limits of the normal state even without a fault."""

import numpy as np

from netrel.engine.edits.differences import Differences
from netrel.engine.state import Evaluation
from netrel.graph.arrays import NONE, any_by


class Strain:
    def __init__(self, normal: Evaluation, state_count: int) -> None:
        self._normal = normal.capacity
        self.exceeds_limit, self.is_unsolved = np.zeros((2, state_count), dtype=np.bool_)
        self.highest_loading = (NONE, 0.0)  # a branch that is over its limit, and its current over its rating

    def add(self, differences: Differences) -> None:
        check, stack = differences.evaluation.capacity, differences.stack
        if check is None or self._normal is None:
            return
        limits, branches, copy = self._normal.base, stack.origins["branch"].row, stack.origins["element"].copy
        is_low = (check.base.voltage < limits.min_voltage[stack.origins["node"].row]) & ~stack.is_merged
        is_over = check.base.current > limits.max_current[branches]
        self.exceeds_limit[stack.variant] = any_by(copy, np.append(is_low, is_over), len(stack.variant))
        self.is_unsolved[stack.variant] = any_by(copy, check.left_out, len(stack.variant))
        loading = np.where(is_over, check.base.current / check.base.rated_current, 0)
        if loading.max(initial=0) > self.highest_loading[1]:
            self.highest_loading = int(branches[loading.argmax()]), float(loading.max())
