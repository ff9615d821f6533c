"""What a grid's indices are shown beside."""

from netrel.network.failure_data.catalogue import NATIONAL_AVERAGES
from netrel.network.settings.benchmark import Benchmark
from netrel.views.language.language import ENGLISH, Language

BENCHMARKED = ("saifi", "caidi_min", "saidi_min")  # in the order of NATIONAL_AVERAGES


def benchmarks(own: Benchmark, language: Language = ENGLISH) -> dict[str, dict[str, float]]:
    """By name, the indices that each has: the user's own, or else the Dutch averages by the level of the fault."""
    if own.is_given:
        return {own.name or language.say("Benchmark"): own.model_dump(include=set(BENCHMARKED), exclude_none=True)}
    names = {"MV": language.say("NL MV"), "HV": language.say("NL HV"), "LV": language.say("NL LV")}
    return {name: dict(zip(BENCHMARKED, NATIONAL_AVERAGES[level], strict=True)) for level, name in names.items()}
