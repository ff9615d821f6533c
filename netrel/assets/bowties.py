"""Bowties: threats and their barriers, a top event, and consequences behind barriers of their own."""

import math
from typing import Any

from netrel.assets.event_trees import read_occurrence
from netrel.assets.outcome import OutputOptions
from netrel.assets.sections import Section
from netrel.problems import some_of
from netrel.spelling import did_you_mean, nearest


def analyse_bowtie(model: Section, _: OutputOptions) -> tuple[dict[str, Any], None]:
    top = model.text("top", "top event")
    sections = dict(model.tables("barriers"))
    plain = {name: section.probability("pass_through") for name, section in sections.items()}
    used: list[str] = []

    def barriers_of(section: Section) -> list[str]:
        names = section.names("barriers") if "barriers" in section else []
        for name in (name for name in names if name not in plain):
            section.reject(
                "barriers",
                f"has '{name}', which is not defined.",
                f"{did_you_mean(nearest(name, plain))}Define it under [barriers].",
            )
        if len(set(names)) < len(names):
            section.reject("barriers", "has the same barrier twice.", "List it once: it fails only once.")
        used.extend(names)
        return [name for name in names if name in plain]

    escalations = _read_escalations(model, plain, barriers_of)
    threats = {name: (*read_occurrence(section), barriers_of(section)) for name, section in model.tables("threats")}
    consequences = {
        name: (section.number("cost", 0), barriers_of(section)) for name, section in model.tables("consequences")
    }
    kinds = {kind for kind, *_ in threats.values()}
    if len(kinds) != 1:
        complaint = "mix probabilities and frequencies." if kinds else "are missing."
        model.reject("threats", complaint, "Give every threat a probability, or every threat a frequency.")
    model.reading.finish()

    (kind,), passing = kinds, dict(plain)
    for row in escalations:
        passing[row["weakens"]] *= row["effective_factor"]
    if useless := [name for name, share in passing.items() if share > 1]:
        model.reading.say(
            f"Escalation would let more than all through {some_of(useless)}, which is taken as all.", warning=True
        )
        passing |= dict.fromkeys(useless, 1.0)
    if shared := [name for name in plain if used.count(name) > 1]:
        model.reading.say(f"On several paths, and taken to fail independently on each: {some_of(shared)}.")
    if idle := [name for name in plain if name not in used]:
        model.reading.say(f"On no path, and so without effect: {some_of(idle)}.", warning=True)

    def through(names: list[str]) -> float:
        return math.prod(passing[name] for name in names)

    reaching = {name: value * through(names) for name, (_, value, names) in threats.items()}
    total = sum(reaching.values()) if kind == "frequency" else _any_of(list(reaching.values()))
    results = [
        {
            "consequence": name,
            "barriers": names,
            kind: total * through(names),
            "cost": cost,
            "risk_cost": total * through(names) * cost,
        }
        for name, (cost, names) in consequences.items()
    ]
    return {
        "top": top,
        kind: total,
        "risk_cost": sum(total * through(names) * cost for cost, names in consequences.values()),
        "threats": [
            {"threat": name, kind: value, "barriers": names, "reaches_top": reaching[name]}
            for name, (_, value, names) in threats.items()
        ],
        "consequences": results,
        "barriers": [
            {"barrier": name, "pass_through": plain[name], "with_escalation": passing[name]} for name in plain
        ],
        "escalations": escalations,
    }, None


def _any_of(chances: list[float]) -> float:
    return 1.0 if 1 in chances else -math.expm1(sum(math.log1p(-chance) for chance in chances))


def _read_escalations(model: Section, plain: dict[str, float], barriers_of: Any) -> list[dict[str, Any]]:
    """A factor's own barriers let only their share of its extra effect through."""
    rows, sections = [], dict(model.tables("escalations"))
    for name, section in sections.items():
        target, factor, names = section.text("weakens"), section.number("factor", least=1), barriers_of(section)
        if target not in plain and "weakens" in section:
            section.reject(
                "weakens",
                f"has '{target}', which is not defined.",
                f"{did_you_mean(nearest(target, plain))}Name a barrier.",
            )
        effective = 1 + (factor - 1) * math.prod(plain[one] for one in names)
        rows.append(
            {"escalation": name, "weakens": target, "factor": factor, "barriers": names, "effective_factor": effective}
        )
    guarding = {barrier for row in rows for barrier in row["barriers"]}
    for row in (row for row in rows if row["weakens"] in guarding):
        sections[row["escalation"]].reject(
            "weakens", "is itself a barrier against escalation.", "Put the effect in its pass_through."
        )
    return rows
