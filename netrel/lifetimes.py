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
    """The distribution of a time to failure, in any one unit.

    Parameters
    ----------
    distribution : {"exponential", "normal", "gamma", "weibull"}
        The family.
    **parameters : float
        All above 0. Exponential takes `mean` or `rate`, normal `mean` and `sd`, and gamma `shape` with `scale` or
        `rate`. Weibull takes `shape` and `scale`, for R = exp(-(t / scale)^shape), or `a` and `b`, for R = exp(-b t^a).

    Attributes
    ----------
    distribution : str
        The family.
    parameters : dict of str to float
        In the first of the spellings above.
    mean_life : float
        The mean time to failure.

    Examples
    --------
    >>> import netrel
    >>> life = netrel.assets.Lifetime("weibull", a=2, b=0.0004)
    >>> life
    Lifetime('weibull', shape=2, scale=50)
    >>> round(life.mean_life, 1)
    44.3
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
        """R: the chance of still working.

        Parameters
        ----------
        time : float or array_like
            The age.
        given : float or array_like, optional
            An age at which the unit is known to work.

        Returns
        -------
        float or numpy.ndarray
            From 0 to 1, for each age.

        Examples
        --------
        >>> import netrel
        >>> life = netrel.assets.Lifetime("weibull", shape=2, scale=50)
        >>> life.reliability([25, 50]).round(4).tolist()
        [0.7788, 0.3679]
        >>> print(life.reliability(50, given=25).round(4))
        0.4724
        """
        if given is None:
            return self._family.sf(time, *self._arguments)
        return math.e ** (self.cumulative_hazard(given) - self.cumulative_hazard(time)).clip(max=0)

    def failure_probability(self, time: Any) -> Any:
        """1 - R: the chance of having failed.

        Parameters
        ----------
        time : float or array_like
            The age.

        Returns
        -------
        float or numpy.ndarray
            From 0 to 1, for each age.

        Examples
        --------
        >>> import netrel
        >>> life = netrel.assets.Lifetime("weibull", shape=2, scale=50)
        >>> life.failure_probability([25, 50]).round(4).tolist()
        [0.2212, 0.6321]
        """
        return self._family.cdf(time, *self._arguments)

    def density(self, time: Any) -> Any:
        """The slope of the failure probability.

        Parameters
        ----------
        time : float or array_like
            The age.

        Returns
        -------
        float or numpy.ndarray
            Per unit of time, for each age.

        Examples
        --------
        >>> import netrel
        >>> life = netrel.assets.Lifetime("weibull", shape=2, scale=50)
        >>> life.density([25, 50]).round(4).tolist()
        [0.0156, 0.0147]
        """
        return self._family.pdf(time, *self._arguments)

    def hazard(self, time: Any) -> Any:
        """The failure rate of units that still work: the density over R.

        Parameters
        ----------
        time : float or array_like
            The age.

        Returns
        -------
        float or numpy.ndarray
            Per unit of time, for each age.

        Examples
        --------
        >>> import netrel
        >>> life = netrel.assets.Lifetime("weibull", shape=2, scale=50)
        >>> life.hazard([25, 50]).round(4).tolist()
        [0.02, 0.04]
        """
        return math.e ** self.log_hazard(time)

    def cumulative_hazard(self, time: Any) -> Any:
        """The integral of the hazard, which is -ln R.

        Parameters
        ----------
        time : float or array_like
            The age.

        Returns
        -------
        float or numpy.ndarray
            Without a unit, for each age.

        Examples
        --------
        >>> import netrel
        >>> life = netrel.assets.Lifetime("weibull", shape=2, scale=50)
        >>> life.cumulative_hazard([25, 50]).round(4).tolist()
        [0.25, 1.0]
        """
        return -self._family.logsf(time, *self._arguments)

    def log_hazard(self, time: Any) -> Any:
        """The natural logarithm of the hazard. It stays finite where the hazard itself rounds to 0.

        Parameters
        ----------
        time : float or array_like
            The age.

        Returns
        -------
        float or numpy.ndarray
            Of the hazard per unit of time, for each age.

        Examples
        --------
        >>> import netrel
        >>> life = netrel.assets.Lifetime("weibull", shape=2, scale=50)
        >>> life.log_hazard([25, 50]).round(4).tolist()
        [-3.912, -3.2189]
        """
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
