"""A suggested plan, to be taken up to any of its steps."""

from netrel.network.scenario import Scenario
from netrel.planning.suggest.suggestion import Suggestion, as_scenario


def step_scenarios(suggestion: Suggestion) -> list[Scenario]:
    """For each step, the plan up to and including it, on the network that `suggest` was given."""
    if suggestion.mapped is None:
        return []
    network, steps = suggestion.mapped.before.network, suggestion.built
    return [as_scenario(network, steps[:count], suggestion.plan.settings) for count in range(1, len(steps) + 1)]
