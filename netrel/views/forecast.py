"""A forecast for the terminal, and as a chart."""

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

from netrel.planning.back_feed import ALREADY, FROM_YEAR, HOLDS
from netrel.planning.forecasts import Forecast
from netrel.planning.single_faults import IN_SUBSTATION
from netrel.views.text import figure, paragraphs, printable, signed, table
from netrel.views.worst_served import HEADINGS, key_to_headings, worst_served_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FIGURES = (
    ("p_kw", "Load kW", 0),
    ("saifi", "F /yr", 4),
    ("caidi_min", "D min", 1),
    ("saidi_min", "P min/yr", 2),
    ("maifi", "MAIFI /yr", 4),
    ("nge_kwh_per_year", "NGE kWh/yr", 1),
    ("outage_cost_per_year", "Outage cost/yr", 0),
)
_BACK_FEED_HEADER = ("Feeder", "Short from", "Fault in", "Stopped by", "Limit", "Waiting kW", "Without fault")
_FEEDERS_SHOWN, _FEEDERS_DRAWN = 30, 20
_BEYOND_LIMIT = "beyond a limit without any fault, so these figures flatter the grid"
_NOT_COMPARABLE = " (not comparable)"


def forecast_text(forecast: Forecast) -> str:
    years, worst_served = forecast.years, forecast.summary.get("worst_served", {})
    figures = figures_shown(years)
    blocks = []
    for at, (name, rows) in enumerate(years.groupby("option", sort=False)):
        header = ["Year", *(label for _, label, _ in figures), *(HEADINGS[key] for key in worst_served)]
        header += ["Change in NGE"] if at else []
        cells = [
            [f"{row['year']}{'*' * row['beyond_limit']}", *(figure(row[key], digits) for key, _, digits in figures)]
            + [worst_served_figure(key, None if math.isnan(row[key]) else row[key]) for key in worst_served]
            + ([signed(row["nge_kwh_per_year_change"], 1)] if at else [])
            for row in rows.to_dict("records")
        ]
        blocks.append([_title(name, rows), *table(header, cells, "<" + ">" * (len(header) - 1))])
        blocks.append(_back_feed_lines(forecast.back_feed[forecast.back_feed["option"] == name], years["year"].max()))
    key = ["F is SAIFI, D is CAIDI and P is SAIDI."]
    key += key_to_headings(worst_served)
    if years["beyond_limit"].any():
        key.append(f"*: {_BEYOND_LIMIT}.")
    return paragraphs(*blocks, [*key, *back_feed_key(forecast.back_feed)])


def figures_shown(years: pd.DataFrame) -> list[tuple[str, str, int]]:
    """The column, label and decimals of each."""
    is_absent = {
        "maifi": not (years["maifi"] > 0).any(),
        "outage_cost_per_year": years["outage_cost_per_year"].isna().all(),
    }
    return [one for one in _FIGURES if not is_absent.get(one[0])]


def back_feed_key(feeders: pd.DataFrame) -> list[str]:
    key = []
    if len(feeders):
        key += [
            "Short from: the first year in which a single fault can no longer be switched over in full at all hours.",
            "Refusals, common causes, maintenance and emergency generators are left out of that.",
        ]
    if feeders["normal_state_year"].notna().any():
        key.append("Without fault: the first year in which the feeder exceeds a limit in the normal state.")
    return key


def _title(name: str, rows: pd.DataFrame) -> str:
    """A new customer has no rank or value, but a forecast gives none: it only needs the change."""
    has_change = rows["comparable"] | rows["nge_kwh_per_year_change"].notna()
    return printable(name) + ("" if has_change.all() else _NOT_COMPARABLE)


def _back_feed_lines(feeders: pd.DataFrame, last_year: int) -> list[str]:
    if feeders.empty:
        return []
    shown = back_feed_shown(feeders, last_year)
    shown["Waiting kW"] = ["" if math.isnan(kw) else figure(kw, 0) for kw in shown["Waiting kW"]]
    rest = [f"... and {len(feeders) - len(shown):,} more feeders, in --out and --json."] * (len(shown) < len(feeders))
    return [*table(list(shown.columns), shown.to_numpy().tolist(), "<<<<<>>"[: shown.shape[1]]), *rest]


def back_feed_shown(feeders: pd.DataFrame, last_year: int) -> pd.DataFrame:
    """Of one option, under the headings that people read. All is text but the load that waits."""
    shown = feeders[(feeders.reset_index().index < _FEEDERS_SHOWN) | feeders["feeder"].isin(IN_SUBSTATION)]
    cells = [_back_feed_cells(row, last_year) for row in shown.to_dict("records")]
    rows = pd.DataFrame(cells, columns=_BACK_FEED_HEADER)
    return rows if feeders["normal_state_year"].notna().any() else rows.drop(columns="Without fault")


def _back_feed_cells(row: dict[str, Any], last_year: int) -> list[Any]:
    when = {ALREADY: f"already in {row['year']}", FROM_YEAR: str(row["year"]), HOLDS: f"not by {last_year}"}
    return [
        row["feeder"],
        when.get(row["status"], row["status"]),
        row["fault"] if row["fault_kind"] in ("", "branch") else f"{row['fault_kind']} {row['fault']}",
        row["bottleneck"],
        row["limit"],
        row["waiting_kw"],
        str(row["normal_state_year"] or ""),
    ]


def draw_forecast(sheet: "Figure", forecast: Forecast) -> None:
    from matplotlib.lines import Line2D

    from netrel.views.assets.charts import panels

    labels = [("Year", "NGE, kWh a year"), ("Year", "P (SAIDI), minutes a year")]
    labels += [("Short of back-feed from", "")] if len(forecast.back_feed) else []
    axes = panels(sheet, "The grid through the years", [], *labels)
    options = list(forecast.years.sort_values("year", kind="stable").groupby("option", sort=False))
    lines, names = [], [_title(name, rows) for name, rows in options]
    for at, (_, rows) in enumerate(options):
        marked = rows[rows["beyond_limit"]]
        for ax, column in zip(axes, ("nge_kwh_per_year", "saidi_min"), strict=False):
            # Options often coincide for years, and dashes let the one below show.
            (line,) = ax.plot(rows["year"], rows[column], linestyle=("-", "--", ":", "-.")[at % 4], **_marker(at))
            ax.plot(marked["year"], marked[column], linestyle="", markerfacecolor="white", **_marker(at))
        lines.append(line)
    for ax in axes[:2]:
        ax.set_ylim(0, 1.08 * ax.get_ylim()[1])
        ax.locator_params("x", integer=True, nbins=5, steps=[1, 2, 5, 10], min_n_ticks=1)
        ax.ticklabel_format(useOffset=False)
    for ax in axes[2:]:
        _draw_back_feed(ax, forecast, [str(name) for name, _ in options])
    if forecast.years["beyond_limit"].any():
        lines.append(Line2D([], [], linestyle="", marker="o", color="grey", markerfacecolor="white"))
        names.append(f"hollow: {_BEYOND_LIMIT}")
    legend = sheet.legend(lines, names, loc="upper left", bbox_to_anchor=(0.05, 0), ncols=len(axes), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _marker(option: int) -> dict[str, Any]:
    return {"color": f"C{option}", "marker": "os^DvPX"[option % 7], "markersize": 4.5}


def _draw_back_feed(ax: "Axes", forecast: Forecast, options: list[str]) -> None:
    """A row for each feeder that falls short in some option, the earliest on top."""
    feeders, first, last = forecast.back_feed, forecast.years["year"].min(), forecast.years["year"].max()
    short = feeders.dropna(subset="year").sort_values("year", kind="stable")["feeder"].unique().tolist()
    if not short:
        ax.text(0.5, 0.5, f"No feeder is short of back-feed by {last}.", ha="center", transform=ax.transAxes)
        ax.set_axis_off()
        return
    shown, step = short[:_FEEDERS_DRAWN], max(1, math.ceil((last - first) / 4))
    later = last + step
    for at, option in enumerate(options):
        rows = feeders[(feeders["option"] == option) & feeders["feeder"].isin(shown)]
        rows = rows[rows["year"].notna() | (rows["status"] == HOLDS)]
        height = [shown.index(name) + 0.7 * ((at + 0.5) / len(options) - 0.5) for name in rows["feeder"]]
        ax.plot(rows["year"].fillna(later).tolist(), height, linestyle="", **_marker(at))
    ticks = range(first, last + 1, step)
    ax.set_xticks([*ticks, later], [*map(str, ticks), "later"])
    ax.set_yticks(range(len(shown)), list(map(printable, shown)), fontsize=8, parse_math=False)
    ax.set(xlim=(first - step / 3, later + step / 3), ylim=(len(shown) - 0.5, -0.5))
    ax.yaxis.tick_right()
    ax.spines["left"].set_visible(False)
    if len(shown) < len(short):
        ax.set_title(f"The first {len(shown)} of {len(short):,} feeders", fontsize=9)
