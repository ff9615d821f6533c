"""Lifetime distributions fitted to a register by maximum likelihood, with censoring and left truncation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import itemgetter
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import tomli_w
from scipy import optimize, stats

from netrel.assets.records.register import Observations, read_register
from netrel.formats.tables.regional_numbers import decimal_mark
from netrel.graph.array_types import Floats
from netrel.lifetimes import SPELLINGS, Lifetime
from netrel.network.validation.findings import Findings
from netrel.problems import InputError, Notice, Problem
from netrel.version import FORMAT, __version__

CONFIDENCE = 0.95
_FEW_FAILURES = 20
_LOG_RANGE = 12
_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class Fit:
    """What `netrel.assets.fit` gives.

    Attributes
    ----------
    summary : dict
        The counts, and under `fits` each distribution's AIC and estimates with 95% intervals. `--json` prints it.
    lifetime : Lifetime
        The chosen fit, in years, and for one kilometre if the register has lengths.
    lifetimes : dict of str to Lifetime
        All fits that the register pins down, by distribution.
    notices : tuple of Notice
        What looks wrong, and what was assumed.
    observations : object
        Internal: the ages that a picture needs.

    Examples
    --------
    >>> import netrel
    >>> fit = netrel.assets.fit("models/cable_register.csv", observed_from=2005, observed_until=2025)
    >>> sorted(fit.lifetimes)
    ['exponential', 'gamma', 'normal', 'weibull']
    """

    summary: dict[str, Any]
    lifetime: Lifetime
    lifetimes: dict[str, Lifetime]
    notices: tuple[Notice, ...]
    observations: Observations = field(repr=False)

    def catalogue_entry(self, type_name: str) -> str:
        """Settings that give the chosen lifetime to a type of component in a grid.

        Parameters
        ----------
        type_name : str
            The type, as in the `type` column of a network.

        Returns
        -------
        str
            The text of a settings file.

        Examples
        --------
        >>> import netrel
        >>> fit = netrel.assets.fit("models/cable_register.csv", observed_from=2005, observed_until=2025)
        >>> print(fit.catalogue_entry("mv_cable_paper"))
        format = 1
        <BLANKLINE>
        [data.types.mv_cable_paper]
        lifetime = "weibull"
        shape = ...
        scale_years = ...
        per_km = true
        """
        entry: dict[str, Any] = {"lifetime": self.lifetime.distribution}
        entry |= {
            name if name == "shape" else f"{name}_years": value for name, value in self.lifetime.parameters.items()
        }
        entry["per_km"] = self.observations.length_km is not None
        return tomli_w.dumps({"format": FORMAT, "data": {"types": {type_name: entry}}})


def fit(
    register: str | PathLike[str] | pd.DataFrame,
    *,
    observed_from: float | None = None,
    observed_until: float | None = None,
    distribution: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Fit:
    """Fit the exponential, normal, gamma and Weibull distributions to a register, by maximum likelihood.

    Parameters
    ----------
    register : path or pandas.DataFrame
        A CSV file, workbook or table with `id`, `installed` and `failed`, and perhaps `removed` and `length_km`.
    observed_from : float, optional
        The first year in which failures were recorded. Without it, lives come out too long if records began late.
    observed_until : float, optional
        The last such year.
    distribution : {"exponential", "normal", "gamma", "weibull"}, optional
        The one to choose. By default that with the lowest AIC.
    sheet : str, optional
        The sheet of a workbook.
    decimal : str, optional
        The decimal mark, where the file leaves doubt.

    Returns
    -------
    Fit
        The chosen lifetime, and all fits side by side.

    Raises
    ------
    InputError
        If the register has mistakes or no failures, or does not pin down `distribution`.

    Examples
    --------
    >>> import netrel
    >>> fit = netrel.assets.fit("models/cable_register.csv", observed_from=2005, observed_until=2025)
    >>> fit.lifetime.distribution, round(fit.lifetime.parameters["shape"], 1)
    ('weibull', 2.6)
    """
    if distribution not in (None, *SPELLINGS):
        raise InputError(
            [
                Problem(
                    f"There is no distribution '{distribution}'.",
                    f"Choose from {', '.join(SPELLINGS)}.",
                    "--distribution",
                )
            ]
        )
    findings = Findings()
    source = register if isinstance(register, pd.DataFrame) else Path(register).expanduser()
    label = "register" if isinstance(source, pd.DataFrame) else source.name
    seen = read_register(source, (observed_from, observed_until), sheet, decimal_mark(decimal), findings)
    failures = int(seen.failed.sum())
    if not failures:
        raise InputError(
            [
                Problem(
                    "No unit failed while records were kept.",
                    "A fit needs failures: use more years or more units.",
                    label,
                )
            ]
        )

    found = {name: one for name in SPELLINGS if (one := _fit_one(name, seen))}
    if failed := [name for name in SPELLINGS if name not in found]:
        text = f"The register does not pin down: {', '.join(failed)}."
        if distribution in failed:
            raise InputError([Problem(text, "Choose another distribution, or use more failures.", label)])
        findings.notices.append(Notice("warning", text))
    rows = sorted((row for _, row in found.values()), key=lambda row: row["aic"])
    chosen = distribution or rows[0]["distribution"]
    if failures < _FEW_FAILURES:
        findings.notices.append(
            Notice(
                "warning", f"With {failures} failures the intervals are rough, and the choice of distribution more so."
            )
        )
    if found[chosen].lifetime.mean_life > seen.exit_age.max():
        findings.notices.append(
            Notice("note", f"The oldest unit is {seen.exit_age.max():.0f} years, so the mean life is an extrapolation.")
        )
    summary = {
        "distribution": chosen,
        "units": len(seen.failed),
        "failures": failures,
        "truncated": int((seen.entry_age > 0).sum()),
    }
    summary |= {"per_km": seen.length_km is not None, "confidence": CONFIDENCE}
    summary |= {"fits": [row | {"aic_above_best": row["aic"] - rows[0]["aic"]} for row in rows]}
    summary |= {"version": __version__, "notices": [str(notice) for notice in findings.notices]}
    lifetimes = {name: one.lifetime for name, one in found.items()}
    return Fit(summary, lifetimes[chosen], lifetimes, tuple(findings.notices), seen)


class _Fitted(NamedTuple):
    lifetime: Lifetime
    row: dict[str, Any]  # of the table of fits


def _fit_one(name: str, seen: Observations) -> _Fitted | None:
    """The search and the intervals are on the logarithms of the parameters, which keeps them above 0.

    With right censoring and left truncation, the log-likelihood is the log hazard at each failure, less the hazard that
    each unit gathered from entry to exit (Klein and Moeschberger, Survival Analysis, chapter 3). The intervals are
    Wald's, from the curvature at the maximum, and by the delta method for the mean.
    """
    names = SPELLINGS[name][0]
    weight = np.ones(len(seen.failed)) if seen.length_km is None else seen.length_km
    # Registers repeat their ages many times, so each distinct age is evaluated once.
    ages, where = np.unique(np.concatenate([seen.exit_age, seen.entry_age]), return_inverse=True)
    exposure = np.bincount(where, np.concatenate([weight, -weight]))
    failure_ages, counts = np.unique(seen.exit_age[seen.failed], return_counts=True)

    def lifetime(logs: Floats) -> Lifetime:
        return Lifetime(name, **dict(zip(names, np.exp(logs).tolist(), strict=True)))

    def misfit(logs: Floats) -> float:
        life = lifetime(logs)
        with np.errstate(all="ignore"):
            value = exposure @ life.cumulative_hazard(ages) - counts @ life.log_hazard(failure_ages)
        return float(value) if np.isfinite(value) else 1e300

    typical = float(np.quantile(seen.exit_age, 0.9))
    guess = {
        "exponential": [exposure @ ages / counts.sum()],
        "normal": [typical, typical / 2],
        "gamma": [2, typical / 2],
        "weibull": [1.5, typical],
    }
    start = np.log(guess[name])
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxiter": 2000}
    best = optimize.minimize(
        misfit, start, method="Nelder-Mead", bounds=[(x - _LOG_RANGE, x + _LOG_RANGE) for x in start], options=options
    )
    steps = _STEP * np.eye(len(names))
    curvature = np.array([_slope(misfit, best.x + step) - _slope(misfit, best.x - step) for step in steps])
    curvature /= 2 * _STEP
    if (
        np.abs(best.x - start).max() > _LOG_RANGE - 1
        or not np.isfinite(curvature).all()
        or np.linalg.eigvalsh(curvature).min() < 1e-2
    ):
        return None
    covariance, reach = np.linalg.inv(curvature), stats.norm.ppf(0.5 + CONFIDENCE / 2)

    def interval(quantity: str, log_of: Callable[[Floats], float]) -> dict[str, Any]:
        slope, value = _slope(log_of, best.x), log_of(best.x)
        spread = min(reach * math.sqrt(slope @ covariance @ slope), 100)
        return {
            "name": quantity,
            "value": math.exp(value),
            "low": math.exp(value - spread),
            "high": math.exp(value + spread),
        }

    estimates = [interval(one, itemgetter(axis)) for axis, one in enumerate(names)]
    if "mean" not in names:
        estimates.append(interval("mean", lambda logs: math.log(min(lifetime(logs).mean_life, 1e200))))
    row = {
        "distribution": name,
        "log_likelihood": -float(best.fun),
        "aic": 2 * (len(names) + float(best.fun)),
        "estimates": estimates,
    }
    return _Fitted(lifetime(best.x), row)


def _slope(function: Callable[[Floats], float], at: Floats) -> Floats:
    return np.array([(function(at + step) - function(at - step)) / (2 * _STEP) for step in _STEP * np.eye(len(at))])


def survival_steps(seen: Observations) -> tuple[Floats, Floats]:
    """The ages of failures, and the share that survives each by Nelson and Aalen, which allows for late entry."""
    ages, counts = np.unique(seen.exit_age[seen.failed], return_counts=True)
    weight = np.ones(len(seen.failed)) if seen.length_km is None else seen.length_km

    def before(moments: Floats) -> Floats:
        order = np.argsort(moments)
        return np.append(0, np.cumsum(weight[order]))[np.searchsorted(moments[order], ages)]

    return ages, np.exp(-np.cumsum(counts / (before(seen.entry_age) - before(seen.exit_age))))
