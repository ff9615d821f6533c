"""Charts of lifetimes, fits, single components and redundancy."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netrel.assets.units import Unit, unavailability_if_tested_every
from netrel.lifetimes import Lifetime
from netrel.views.assets.sketch import INK, SOFT
from netrel.views.assets.text import number, rounded
from netrel.views.text import printable

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


def panels(figure: Figure, title: str, lines: list[str], *labels: tuple[str, str]) -> list[Axes]:
    """Side by side, one for each pair of axis labels."""
    figure.set_size_inches(max(4.2 * len(labels), 8), 4.6)
    axes = list(
        figure.subplots(
            1,
            len(labels),
            squeeze=False,
            gridspec_kw={"top": 0.84 - 0.045 * len(lines), "wspace": 0.3, "left": 0.08, "right": 0.98},
        )[0]
    )
    figure.text(0.01, 0.95, printable(title), fontsize=14, weight="bold", color=INK, parse_math=False)
    figure.text(0.01, 0.92, "\n".join(lines), fontsize=9, color=SOFT, va="top", parse_math=False)
    for ax, (horizontal, vertical) in zip(axes, labels, strict=True):
        ax.set(xlabel=horizontal, ylabel=vertical, axisbelow=True)
        ax.grid(color="#e3e6ea")
        ax.spines[["right", "top"]].set_visible(False)
    return axes


def draw_lifetime(figure: Figure, summary: dict[str, Any], lifetime: Lifetime | None, lines: list[str]) -> None:
    """Curves for a distribution, and steps for a life table. The times that were asked for are marked."""
    unit, rows = summary["time_unit"], summary["reliability"]
    keys = {"reliability": "Reliability", "density": f"Density, per {unit[:-1]}", "hazard": f"Hazard, per {unit[:-1]}"}
    times = [row["time"] for row in rows]
    for ax, key in zip(
        panels(figure, summary["name"], lines, *((f"Age, {unit}", label) for label in keys.values())), keys, strict=True
    ):
        values = [np.nan if row[key] is None else row[key] for row in rows]
        if lifetime:
            ages = np.linspace(0, max(2.2 * lifetime.mean_life, 1.1 * max(times)), 400)[1:]
            ax.plot(ages, getattr(lifetime, key)(ages), color=_COLOURS[0])
            for time, value in zip(times[:6], values, strict=False):
                ax.annotate(number(value, 3), (time, value), (5, 5), textcoords="offset points", fontsize=8)
        else:
            ax.plot(times, values, color=_COLOURS[0], drawstyle="default" if key == "reliability" else "steps-post")
        ax.plot(times, values, "o", color=_COLOURS[0], markersize=4)
        ax.set(xlim=(0, None), ylim=(0, 1.1 * ax.dataLim.y1 or 1))


def draw_component(figure: Figure, summary: dict[str, Any], unit: Unit | None, lines: list[str]) -> None:
    if not (unit and unit.test_interval):
        (ax,) = panels(figure, summary["name"], lines, (f"Mean time in one cycle, {summary['time_unit']}", ""))
        times = {label: summary[key] for label, key in (("down", "down_time"), ("up", "mtbf")) if summary.get(key)}
        ax.bar_label(
            ax.barh(list(times), list(times.values()), 0.5, color=[_COLOURS[label == "down"] for label in times]),
            fmt=rounded,
            padding=4,
        )
        ax.set_xscale("log" if times else "linear")
        ax.margins(x=0.25)
        return
    (ax,) = panels(figure, summary["name"], lines, (f"Test interval, {summary['time_unit']}", "Unavailability"))
    planned = summary["probability"] - unavailability_if_tested_every(unit, unit.test_interval)
    given = {
        "now": unit.test_interval,
        **{word: summary.get(f"{word}_test_interval") for word in ("best", "shortest", "longest")},
    }
    marks = {word: float(interval) for word, interval in given.items() if interval}
    intervals = np.geomspace(min(marks.values()) / 3, max(marks.values()) * 3, 200)
    ax.loglog(intervals, [unavailability_if_tested_every(unit, one) + planned for one in intervals], color=_COLOURS[0])
    for (word, interval), marker in zip(marks.items(), "oD><", strict=False):
        ax.plot(
            interval,
            unavailability_if_tested_every(unit, interval) + planned,
            marker,
            label=f"{word}: {rounded(float(interval))}",
            color=INK,
        )
    if summary.get("target_unavailability"):
        ax.axhline(summary["target_unavailability"], color=_COLOURS[1], ls="--", label="target")
    ax.legend(frameon=False)


def draw_redundancy(figure: Figure, summary: dict[str, Any], _: None, lines: list[str]) -> None:
    (ax,) = panels(figure, summary["name"], lines, ("Units in parallel", "Cost"))
    rows = [row for row in summary["choices"] if row["total_cost"] <= 6 * summary["total_cost"]]
    counts, costs = [str(row["units"]) for row in rows], [row["cost"] for row in rows]
    ax.bar(counts, costs, color=_COLOURS[0], label="the units")
    bars = ax.bar(counts, [row["risk_cost"] for row in rows], bottom=costs, color="#f0b27a", label="the risk")
    ax.bar_label(
        bars,
        [rounded(float(row["total_cost"])) + "\ncheapest" * (row["units"] == summary["best_units"]) for row in rows],
        padding=3,
    )
    ax.margins(y=0.18)
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def draw_fit(figure: Figure, fit: Any) -> None:
    from netrel.assets.records.fitting import survival_steps

    summary, (ages, surviving) = fit.summary, survival_steps(fit.observations)
    per = " per km" * summary["per_km"]
    chosen = ", ".join(
        [summary["distribution"], *(f"{key} {rounded(float(value))}" for key, value in fit.lifetime.parameters.items())]
    )
    lines = [f"{summary['units']:,} units and {summary['failures']:,} failures. Chosen: {chosen}. Times are in years."]
    left, right = panels(
        figure,
        "Lifetimes fitted to the register",
        lines,
        ("Age, years", "Share that survives"),
        ("Age, years", f"Hazard{per}, per year"),
    )
    youngest = fit.observations.entry_age.min()
    span = np.linspace(youngest, fit.observations.exit_age.max(), 300)[1:]
    left.step([youngest, *ages], [1, *surviving], where="post", color=INK, lw=1, label="the register")
    for row, colour in zip(summary["fits"], _COLOURS, strict=False):
        life = fit.lifetimes[row["distribution"]]
        style: dict[str, Any] = {
            "color": colour,
            "lw": 2.4 if life is fit.lifetime else 1.1,
            "ls": "-" if life is fit.lifetime else "--",
        }
        left.plot(
            span,
            life.reliability(span, youngest),
            label=f"{row['distribution']} (AIC +{row['aic_above_best']:.1f})",
            **style,
        )
        right.plot(span, life.hazard(span), **style)
    left.legend(frameon=False, fontsize=8)
    left.set_ylim(0, 1.03)
    right.set_ylim(bottom=0)
