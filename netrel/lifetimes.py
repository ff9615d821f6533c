"""Lifetime distributions, which both the asset models and a grid's catalogue use."""

import math
from collections.abc import Mapping
from typing import Any

from netrel.problems import InputError, Problem
from netrel.spelling import did_you_mean, nearest

# Each distribution's own parameters, and then the other way in which it is written.
SPELLINGS = {
    "exponential": (("mean",), ("rate",)),
    "normal": (("mean", "sd"),),
    "gamma": (("shape", "scale"), ("shape", "rate")),
    "weibull": (("shape", "scale"), ("a", "b")),
}


class Lifetime:
    """The time to failure, in any one unit. Methods take a time or an array of them.

    `Lifetime("weibull", shape=2, scale=50)` has R = exp(-(t / scale)^shape), and `Lifetime("weibull", a=2, b=0.05)` has
    R = exp(-b t^a). Exponential takes `mean` or `rate`, normal `mean` and `sd`, and gamma `shape` with `scale` or
    `rate`.
    """

    def __init__(self, distribution: str, **parameters: float) -> None:
        from scipy import stats

        self.distribution = distribution
        self.parameters = _own_parameters(distribution, parameters)
        first, *rest = self.parameters.values()
        self._arguments: tuple[float, ...]
        if distribution == "exponential":
            self._family, self._arguments = stats.expon, (0.0, first)
        elif distribution == "normal":
            self._family, self._arguments = stats.norm, (first, *rest)
        else:
            self._family, self._arguments = (
                stats.gamma if distribution == "gamma" else stats.weibull_min,
                (first, 0.0, *rest),
            )

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"Lifetime({self.distribution!r}, {parameters})"

    @property
    def mean_life(self) -> float:
        return float(self._family.mean(*self._arguments))

    def reliability(self, time: Any, given: Any = None) -> Any:
        """The chance of working at `time`, or that for a unit known to work at the age `given`."""
        if given is None:
            return self._family.sf(time, *self._arguments)
        return math.e ** (self.cumulative_hazard(given) - self.cumulative_hazard(time)).clip(max=0)

    def failure_probability(self, time: Any) -> Any:
        return self._family.cdf(time, *self._arguments)

    def density(self, time: Any) -> Any:
        return self._family.pdf(time, *self._arguments)

    def hazard(self, time: Any) -> Any:
        """The failure rate of units that still work."""
        return math.e ** self.log_hazard(time)

    def cumulative_hazard(self, time: Any) -> Any:
        return -self._family.logsf(time, *self._arguments)

    def log_hazard(self, time: Any) -> Any:
        return self._family.logpdf(time, *self._arguments) + self.cumulative_hazard(time)


def _own_parameters(distribution: str, given: Mapping[str, float]) -> dict[str, float]:
    if distribution not in SPELLINGS:
        remedy = f"{did_you_mean(nearest(distribution, SPELLINGS))}Choose from {', '.join(SPELLINGS)}."
        raise InputError([Problem(f"There is no distribution '{distribution}'.", remedy)])
    spellings = SPELLINGS[distribution]
    if set(given) not in map(set, spellings) or not all(0 < value < math.inf for value in given.values()):
        remedy = f"Give {', or '.join(' and '.join(names) for names in spellings)}, above 0."
        raise InputError([Problem(f"These parameters do not make a {distribution} distribution.", remedy)])
    if "b" in given:
        if abs(math.log(given["b"]) / given["a"]) > 600:
            raise InputError([Problem("With this a and b the scale is out of range.", "Check them.")])
        return {"shape": given["a"], "scale": given["b"] ** (-1 / given["a"])}
    return {name: given[name] if name in given else 1 / given["rate"] for name in spellings[0]}
