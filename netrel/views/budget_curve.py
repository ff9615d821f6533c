"""The best result for each budget, as a chart."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from netrel.problems import Notice, count_of
from netrel.views.colours.heading import rounded_apart
from netrel.views.language.language import ENGLISH
from netrel.views.maps.symbols import INK, SOFT
from netrel.views.money import amount
from netrel.views.pictures import picture
from netrel.views.text import percent, printable

_WIDTH_INCHES = 9
_RESULT, _VALUE, _STOP, _BEYOND = "#0072b2", "#00785a", "#b84a00", "#f3f4f6"
# How far the axis runs past the dearest plan.
_OVERHANG = 1.06
# A count is set only where it is this share of the axis away from the last one.
_COUNT_ROOM = 0.035


def write_budget_curve(
    path: Path, curve: pd.DataFrame, currency: str, example_prices: bool, inputs: Iterable[Path] = ()
) -> list[Notice]:
    """`curve` has a row for each best plan by rising `investment`, starting with doing nothing. Its other columns are
    `measures`, `nge_kwh_per_year`, `saidi_min`, `npv` (NaN without outage prices) and `stops_paying`, which marks the
    last plan that is worth its extra money.
    """
    notices: list[Notice] = []
    with picture(path, (_WIDTH_INCHES, _WIDTH_INCHES), notices, inputs) as sheet:
        draw_budget_curve(sheet, curve, currency, example_prices)
    return notices


def draw_budget_curve(sheet: Figure, curve: pd.DataFrame, currency: str, example_prices: bool) -> None:
    curve, currency = curve.reset_index(drop=True).astype({"npv": float}), printable(currency)
    has_value = len(curve) > 1 and bool(curve["npv"].notna().any())
    has_energy = (curve["nge_kwh_per_year"] > 0).any()
    column, name, unit = (
        ("nge_kwh_per_year", "Energy not supplied", "kWh a year")
        if has_energy
        else ("saidi_min", "Time without supply (SAIDI)", "minutes a year")
    )
    stop = next(iter(curve.index[curve["stops_paying"].astype(bool)]), None)
    height = 7.2 if has_value else 5.2
    sheet.set_size_inches(_WIDTH_INCHES, height)
    spacing = {"left": 0.11, "right": 0.92, "top": 1 - 1.3 / height, "bottom": 0.95 / height, "hspace": 0.24}
    ratios = [3, 2][: 1 + has_value]
    axes = sheet.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios, gridspec_kw=spacing)[:, 0]

    end = _OVERHANG * curve["investment"].max() or 1
    _draw_steps(axes[0], curve["investment"], curve[column], end, _RESULT, f"{name}, {unit}")
    _scale_result(axes[0], curve[column])
    _count_measures(axes[0], curve, column, end)
    if has_value:
        _draw_steps(axes[1], curve["investment"], curve["npv"], end, _VALUE, f"Net present value, {currency}")
        axes[1].axhline(0, color=SOFT, lw=0.8)
        axes[1].margins(y=0.15)
    axes[-1].set_xlabel(f"Budget, {currency}", color=INK, parse_math=False)
    if not curve["investment"].any():
        axes[-1].set_xticks([0])
    if stop is not None and len(curve) > 1:
        _mark_stop(list(axes), curve, stop, [column, "npv"], currency, end)

    key = "Each dot is the best plan found for its money, with its number of measures. Between two, the cheaper fits."
    lines = [_verdict(curve, stop, has_value, currency), _outcome(curve, stop, column, name, unit)]
    _write(sheet, 1 - 0.15 / height, "What each budget buys", fontsize=15, fontweight="bold", color=INK)
    _write(sheet, 1 - 0.48 / height, "\n".join(lines), fontsize=10, color=INK, linespacing=1.4)
    _write(
        sheet, 0.36 / height, key + "\nAll amounts are at EXAMPLE prices." * example_prices, fontsize=8.5, color=SOFT
    )


def _write(sheet: Figure, top: float, text: str, **style: Any) -> None:
    sheet.text(0.02, top, text, va="top", parse_math=False, **style)


def _verdict(curve: pd.DataFrame, stop: int | None, has_value: bool, currency: str) -> str:
    if len(curve) == 1:
        return "There is no plan to set against doing nothing."
    if stop == 0:
        return "No plan is worth its money."
    if stop is not None:
        return f"More money stops paying after {currency} {amount(curve['investment'][stop])}."
    if has_value:
        return f"More money still pays at {currency} {amount(curve['investment'].iloc[-1])}, where the curve ends."
    return "Without outage prices, it cannot be said where more money stops paying."


def _outcome(curve: pd.DataFrame, stop: int | None, column: str, name: str, unit: str) -> str:
    plan, now = curve.iloc[stop or -1], curve[column][0]
    name = name[0].lower() + name[1:]
    if len(curve) == 1:
        return f"The {name} stays at {ENGLISH.rounded(now)} {unit}."
    before, after = rounded_apart([now, plan[column]])
    change = f" ({percent(1 - plan[column] / now)} less)" if plan[column] < now else ""
    return (
        f"{'That' if stop else 'The dearest'} plan, of {count_of(int(plan['measures']), 'measure')}, takes the {name}"
        f" from {before} to {after} {unit}{change}."
    )


def _tick(value: float, _position: int) -> str:
    return ENGLISH.exact(round(value, 9) + 0).replace("-", "\N{MINUS SIGN}")


def _draw_steps(ax: Axes, budgets: pd.Series, values: pd.Series, end: float, colour: str, title: str) -> None:
    ax.plot([*budgets, end], [*values, values.iloc[-1]], drawstyle="steps-post", color=colour, lw=1.8)
    ax.plot(budgets, values, "o", color=colour, markersize=6, markeredgecolor="white", clip_on=False, zorder=4)
    ax.set_title(title, loc="left", fontsize=10, fontweight="bold", color=colour, parse_math=False)
    ax.set(xlim=(-0.02 * end, end), axisbelow=True)
    ax.grid(axis="y", color="#e3e6ea")
    ax.spines[["left", "right", "top"]].set_visible(False)
    ax.tick_params(colors=SOFT, labelsize=9, left=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(_tick))


def _scale_result(ax: Axes, values: pd.Series) -> None:
    """From zero, unless that would flatten the curve. The scale on the right keeps a small gain in proportion."""
    now, top, fall = values[0], values.max(), float(np.ptp(values))
    is_zoomed = 0 < fall < top / 3
    ax.set_ylim((values.min() - 0.15 * fall, top + 0.15 * fall) if is_zoomed else (0, 1.15 * top or 1))
    if is_zoomed:
        ax.set_title("The scale does not start at 0", loc="right", fontsize=8.5, color=SOFT)
    if now > 0 and fall:
        share = ax.secondary_yaxis("right", (lambda value: np.divide(value, now), lambda part: np.multiply(part, now)))
        share.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        share.yaxis.set_major_formatter(PercentFormatter(1))
        share.set_ylabel("of doing nothing", color=SOFT, fontsize=9)
        share.tick_params(colors=SOFT, labelsize=9)
        share.spines["right"].set_visible(False)


def _count_measures(ax: Axes, curve: pd.DataFrame, column: str, end: float) -> None:
    last = np.full(2, np.inf)
    for budget, value, count in zip(curve["investment"], curve[column], curve["measures"], strict=True):
        place = np.array([budget / end, value / np.ptp(ax.get_ylim()) / 2])
        if (np.abs(place - last) > _COUNT_ROOM).any():
            text, last = f"{count:.0f}" if count else "doing nothing", place
            ax.annotate(text, (budget, value), (5, 6), textcoords="offset points", fontsize=8, color=SOFT)


def _mark_stop(axes: list[Axes], curve: pd.DataFrame, stop: int, columns: list[str], currency: str, end: float) -> None:
    budget = curve["investment"][stop]
    for ax, column in zip(axes, columns, strict=False):
        ax.axvspan(budget, end, color=_BEYOND, zorder=0)
        ax.axvline(budget, color=_STOP, lw=1.1, linestyle=(0, (4, 3)))
        ax.plot(
            budget, curve[column][stop], "o", markersize=12, mfc="none", mec=_STOP, mew=1.8, clip_on=False, zorder=5
        )
    text = f"More money stops paying here:\n{currency} {amount(budget)}" if stop else "No plan is worth its money"
    if stop:
        text += f", {count_of(int(curve['measures'][stop]), 'measure')}"
    # The curve falls, so there is room above it to the right of the line, and below it to the left.
    low, high = axes[0].get_ylim()
    is_high = (curve[columns[0]][stop] - low) / (high - low) > 0.7
    is_right = budget < (0.35 if is_high else 0.65) * end
    is_top = is_right and not is_high
    axes[0].annotate(
        text,
        (budget, float(is_top)),
        (8 if is_right else -8, -6 if is_top else 6),
        xycoords=("data", "axes fraction"),
        textcoords="offset points",
        ha="left" if is_right else "right",
        va="top" if is_top else "bottom",
        fontsize=9.5,
        fontweight="bold",
        color=_STOP,
        parse_math=False,
    )
