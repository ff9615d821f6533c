"""A study held against the user's own benchmark."""

from typing import NamedTuple

from netrel.network.settings.benchmark import Benchmark
from netrel.views.language.language import Language
from netrel.views.report.studies import Study
from netrel.views.report.wording import figure, quoted


class Finding(NamedTuple):
    sign: int  # 1 for worse than the benchmark, and 0 for the same in the digits shown
    words: dict[str, str]  # the index, its value and the other


def benchmark_name(own: Benchmark, language: Language) -> str:
    return quoted(own.name) if own.name else language.say("the benchmark")


def against_benchmark(study: Study, own: Benchmark, language: Language) -> list[Finding]:
    findings = []
    for key, index in (("saidi_min", "SAIDI"), ("saifi", "SAIFI"), ("caidi_min", "CAIDI")):
        if (other := getattr(own, key)) is not None and (value := study.summary[key]) is not None:
            shown = figure(value, language)
            sign = 0 if shown == figure(other, language) else 1 if value > other else -1
            findings.append(Finding(sign, {"index": index, "value": shown, "other": language.exact(other)}))
    return findings
