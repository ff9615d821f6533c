"""The inner parts of `suggest`, and a plan of theirs built the slow way."""

from dataclasses import fields

import numpy as np

import netrel
from netrel.planning.executors import Executor
from netrel.planning.pricing.sectors import prices_of
from netrel.planning.suggest.aims import what_to_lower
from netrel.planning.suggest.candidates import Candidates
from netrel.planning.suggest.changes import changed_grid, scenario_rows
from netrel.planning.suggest.search.gains import Gains
from netrel.planning.suggest.search.trials import Trials, takes_whole
from netrel.planning.suggest.survey import Survey

STAGED = {"restoration": {"staged": True}}


def gains_of(network, kinds):
    survey = Survey(netrel.analyse(network), kinds)
    objective, _ = what_to_lower(survey, prices_of(network, network.settings.costs))
    trials = Trials(survey, objective, Executor())
    return Gains(Candidates(survey, takes_whole(survey)), trials, objective.total(survey.evaluation.outages))


def built(network, changes):
    """As a scenario. What is weighed must be what is written."""
    read = netrel.apply_scenario(network, netrel.Scenario("plan", **scenario_rows(network, changes)))
    quick = changed_grid(network.grid, changes)
    for field in fields(quick):
        one, other = (np.asarray(getattr(grid, field.name)) for grid in (quick, read.grid))
        assert (one.shape, one.dtype) == (other.shape, other.dtype), field.name
        if one.dtype.kind in "bif":  # only the scenario chooses the ids of new rows
            np.testing.assert_allclose(one, other, rtol=1e-12, err_msg=field.name)
    return read


def some_of_each_kind(candidates, count):
    by_kind = {}
    for number, measure in enumerate(candidates.measures):
        by_kind.setdefault(measure.kind, []).append(number)
    return [number for numbers in by_kind.values() for number in numbers[:: -(-len(numbers) // count)]]


def final(suggestion, key="nge_kwh_per_year"):
    return [suggestion.summary["base"], *suggestion.summary["steps"]][-1][key]


def said(outcome):
    return " ".join(notice.text for notice in outcome.notices)
