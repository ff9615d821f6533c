"""Putting the report together."""

import json
from collections.abc import Iterable
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from netrel.engine.restoration.ways import WAY_NAMES, Way
from netrel.engine.timing import NATURE_NAMES
from netrel.network.failure_data.catalogue import NATIONAL_AVERAGES
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.settings.sections import Settings, flattened, inline_text
from netrel.planning.comparison import BASE, compared
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.results.worst_served import labels
from netrel.views.maps.bands import Bands, bands_for, bands_from, indices_of
from netrel.views.maps.layout import lay_out
from netrel.views.maps.symbols import SWITCH_SYMBOLS
from netrel.views.pictures import MAKER, check_suffix, write_marked_text
from netrel.views.report.study_data import map_unit, study_data
from netrel.views.study_tables import cost_per_kwh_key, objection_to, ranking_name
from netrel.views.summary import basis_lines
from netrel.views.text import figure, printable, signed
from netrel.views.worst_served import worst_served_figure

_SCRIPTS = ("data.js", "map.js", "tables.js", "details.js", "main.js")


def report(
    network: Network,
    scenarios: Iterable[Scenario] = (),
    *,
    path: str | PathLike[str],
    title: str = "Reliability of supply",
) -> tuple[Notice, ...]:
    """Write one HTML page on the network and the options. It works offline.

    Parameters
    ----------
    network : Network
        The grid as it is.
    scenarios : iterable of Scenario, optional
        The options, as for `compare`.
    path : path
        An `.html` file. An existing one is replaced only if netrel made it.
    title : str, default "Reliability of supply"
        The heading of the page.

    Returns
    -------
    tuple of Notice
        Those that the page lists.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
    >>> notices = netrel.report(network, [breaker], path="report.html")
    >>> from pathlib import Path
    >>> Path("report.html").read_text("utf-8").splitlines()[0]
    '<!DOCTYPE html>'
    """
    return write_report(network, list(scenarios), Path(path), title, [])


def write_report(
    network: Network, scenarios: list[Scenario], path: Path, title: str, inputs: list[Path]
) -> tuple[Notice, ...]:
    check_suffix(path, (".html", ".htm"))
    comparison, results = compared(network, scenarios)
    base_layout = lay_out(network, results[0].workings.topology)
    choice = "diagram" if base_layout.is_diagram else "map"
    layouts = [base_layout, *(lay_out(result.network, result.workings.topology, choice) for result in results[1:])]
    origin, unit = map_unit(layouts)
    abridged: list[str] = []
    first, *others = (
        study_data(result, layout, origin, unit, abridged) for result, layout in zip(results, layouts, strict=True)
    )
    studies = [{"name": BASE, **comparison.summary["base"]}, *comparison.summary["options"]]
    data = {
        # An option holds only what differs from the base.
        "studies": [first, *({key: value for key, value in other.items() if value != first[key]} for other in others)],
        "indices": _indices(results),
        "ways": [WAY_NAMES[way] for way in Way],
        "reclose": list(Way).index(Way.RECLOSE),
        "natures": NATURE_NAMES,
        "symbols": [symbol._asdict() for symbol in SWITCH_SYMBOLS],
        "kmPerStep": None if base_layout.km_per_unit is None else base_layout.km_per_unit[0] * unit,
        "isDiagram": base_layout.is_diagram,
    }
    notices = tuple(dict.fromkeys([*comparison.notices, *(notice for layout in layouts for notice in layout.notices)]))
    notices += tuple(Notice("note", text) for text in dict.fromkeys(abridged))

    sources = files("netrel.views.report")
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"figure": figure, "signed": signed, "printable": printable, "objection": objection_to}
    page = environment.from_string(sources.joinpath("report.html").read_text("utf-8")).render(
        title=title,
        maker=MAKER,
        studies=studies,
        ranked_by=ranking_name(comparison.summary["ranked_by"]),
        cost_per_kwh_key=cost_per_kwh_key(studies[0], studies[1:]),
        national=NATIONAL_AVERAGES,
        basis=basis_lines(studies[0]),
        notices=notices,
        abridged=list(dict.fromkeys(abridged)),
        settings=_settings_rows(network.settings),
        worst_served=_worst_served(results),
        levels=network.settings.capacity.levels_in_use,
        indices=indices_of(results),
        style=Markup(sources.joinpath("report.css").read_text("utf-8")),
        script=Markup("\n".join(sources.joinpath(name).read_text("utf-8") for name in _SCRIPTS)),
        # With every < escaped, no name can end the script element or open a comment.
        data=Markup(
            json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False).replace("<", "\\u003c")
        ),
    )
    write_marked_text(page, path, inputs)
    return notices


def _indices(results: list[Result]) -> dict[str, Any]:
    """All studies share their bands, so that a colour means the same in each."""
    indices = {}
    for index in indices_of(results):
        values = np.concatenate([result.nodes[index.column].to_numpy() for result in results])
        choices = {"set": bands_for(index, values, results[0].network.settings), "data": bands_from(values)}
        indices[index.name] = index._asdict() | {name: _bands(bands) for name, bands in choices.items()}
    return indices


def _worst_served(results: list[Result]) -> dict[str, list[str]]:
    """By label: the figure of each study. One with thresholds of its own thus gets columns of its own."""
    columns: dict[str, list[str]] = {}
    for number, result in enumerate(results):
        for name, label in labels(result.network.settings, result.summary["weighting"]).items():
            text = worst_served_figure(name, result.summary["worst_served"][name])
            columns.setdefault(label, ["-"] * len(results))[number] = text
    return columns


def _bands(bands: Bands) -> dict[str, Any]:
    return {"bounds": bands.lower_bounds, "labels": bands.labels(), "colours": bands.colours}


def _settings_rows(settings: Settings) -> list[tuple[str, str, bool]]:
    """Key, value, and whether it differs from the default. Load levels in use have a table of their own."""
    defaults = dict(flattened(Settings().as_dict()))
    rows = (
        (key, value)
        for key, value in flattened(settings.as_dict())
        if key.split(".")[0] not in ("format", "map", "suggest")
        and value != []
        and not (key == "capacity.levels" and settings.capacity.levels_in_use)
    )
    return [(key, _setting_text(value), value != defaults.get(key)) for key, value in rows]


def _setting_text(value: object) -> str:
    if isinstance(value, list):
        return inline_text(value)
    return f"{value:g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
