"""A grid's tables and settings, checked and unchangeable."""

import pickle
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netrel.graph.array_types import Flags
from netrel.memory import give_back_memory
from netrel.network.assembly import assemble_grid
from netrel.network.default_switches import add_default_switches, switch_table
from netrel.network.grid import Grid
from netrel.network.growth import CHANGING_COLUMNS, grows_with_the_rest, loads_in_year
from netrel.network.schema import TABLES
from netrel.network.settings.layers import SettingsLayer, resolve_settings
from netrel.network.settings.sections import Settings
from netrel.network.table import RawTable, Table, TableSource
from netrel.network.validation.dutch.headers import is_dutch_table
from netrel.network.validation.dutch.notes import dutch_headers_of, with_dutch_notes_unread
from netrel.network.validation.findings import Findings
from netrel.network.validation.parsing import parse_table
from netrel.network.validation.plausibility import check_plausibility
from netrel.problems import InputError, Notice, Problem, count_of, most_harmful_first, some_of
from netrel.spelling import did_you_mean, nearest
from netrel.threads import LARGE_TABLE_ROWS

if TYPE_CHECKING:
    import networkx as nx


class Network:
    """A grid and its settings, checked.

    A network never changes. Its tables come out as copies, and `replace` makes a new network.

    Parameters
    ----------
    nodes, branches, infeed : DataFrame
        The tables, with the columns of the file reference. Cells may be typed or text. `infeed` has a row for each
        supply area.
    switches, loads, generators, common_causes : DataFrame, optional
        The tables that a network can do without.
    settings : dict, optional
        Nested as `settings.toml` is, or the `settings` of another network.

    Attributes
    ----------
    nodes, branches, switches, loads, generators, infeed, common_causes : DataFrame
        A copy of each table, with all its columns. Blank text is "", and a blank number is NaN. What comes from
        a `type` or from `[data] default_switch` is not filled in.
    settings : Settings
        Every setting, defaults included, such as `settings.restoration.crew_min`.
    notices : tuple of Notice
        What looks wrong in the input, then what was assumed or ignored.

    Raises
    ------
    InputError
        With every problem found. Rows are numbered as a spreadsheet would: the first is row 2.

    Examples
    --------
    >>> import netrel
    >>> import pandas as pd
    >>> cable = {"id": "K1", "from": "busbar", "to": "station", "type": "mv_cable", "length_km": 2}
    >>> network = netrel.Network(
    ...     nodes=pd.DataFrame({"id": ["busbar", "station"]}),
    ...     branches=pd.DataFrame([cable]),
    ...     infeed=pd.DataFrame([{"id": "grid", "node": "busbar"}]),
    ...     settings={"restoration": {"crew_min": 45}},
    ... )
    >>> network
    <Network: 2 nodes, 1 branch; infeed at 'busbar'>
    >>> network.settings.restoration.crew_min
    45.0
    """

    def __init__(
        self,
        nodes: pd.DataFrame,
        branches: pd.DataFrame,
        infeed: pd.DataFrame,
        switches: pd.DataFrame | None = None,
        loads: pd.DataFrame | None = None,
        generators: pd.DataFrame | None = None,
        common_causes: pd.DataFrame | None = None,
        settings: Mapping[str, Any] | Settings | None = None,
    ) -> None:
        frames = zip(TABLES, (nodes, branches, switches, loads, generators, infeed, common_causes), strict=True)
        self._build({name: _raw_table(name, frame) for name, frame in frames}, [_settings_layer(settings)])

    @classmethod
    def from_raw(
        cls,
        tables: dict[str, RawTable],
        settings: Sequence[SettingsLayer] = (),
        problems: Sequence[Problem] = (),
        notices: Sequence[Notice] = (),
        joining_infeeds: bool = False,
    ) -> "Network":
        """For readers: tables with their sources, and whatever the reader has found already. Internal.

        `tables` is emptied, so that the text of one table is freed before the next is parsed. With
        `joining_infeeds` they may share a supply area, so the network must not be analysed until they are joined.
        """
        network = cls.__new__(cls)
        dutch = dutch_headers_of(tables)
        if is_dutch := is_dutch_table(dutch):
            tables.update({name: replace(raw, dutch_is_meant=True) for name, raw in tables.items()})
        kept = dict(tables) if dutch and not is_dutch else None
        try:
            network._build(tables, settings, problems, notices, joining_infeeds)
        except InputError as error:
            if kept is None:
                raise
            try:
                unread = with_dutch_notes_unread(kept, error.problems)
                network._build(unread, settings, problems, notices, joining_infeeds)
            except InputError:
                raise error from None
        return network

    def _build(
        self,
        given: dict[str, Any],
        layers: Sequence[SettingsLayer],
        problems: Iterable[Problem] = (),
        notices: Iterable[Notice] = (),
        joining_infeeds: bool = False,
    ) -> None:
        self._reader_notices = tuple(notices)
        findings = Findings(list(problems), list(self._reader_notices))
        self._settings, types_known = resolve_settings(layers, findings)
        self._tables: dict[str, Table] = {}
        for name, schema in TABLES.items():
            table: RawTable | Table = given.pop(name, None) or RawTable(TableSource(name))
            self._tables[name] = table = table if isinstance(table, Table) else parse_table(schema, table, findings)
            findings.notices.extend(table.notices)
            _release_memory_after(table)
        self._loads_in_year = loads_in_year(self._tables["loads"], self._settings, findings)
        grid = assemble_grid(self._tables, self._loads_in_year, self._settings, types_known, findings, joining_infeeds)
        check_plausibility(self._tables, self._settings, grid, findings)
        self._grid = add_default_switches(grid, self._settings.data.default_switch, findings)
        _release_memory_after(self._tables["nodes"])
        self._notices = most_harmful_first(findings.notices)

    @property
    def nodes(self) -> pd.DataFrame:
        """A copy of the table of nodes."""
        return self._tables["nodes"].frame()

    @property
    def branches(self) -> pd.DataFrame:
        """A copy of the table of branches."""
        return self._tables["branches"].frame()

    @property
    def switches(self) -> pd.DataFrame:
        """A copy of the table of switches, without those that `[data] default_switch` adds."""
        return self._tables["switches"].frame()

    @property
    def loads(self) -> pd.DataFrame:
        """A copy of the table of loads, as typed: growth is not applied to it."""
        return self._tables["loads"].frame()

    @property
    def generators(self) -> pd.DataFrame:
        """A copy of the table of generators."""
        return self._tables["generators"].frame()

    @property
    def infeed(self) -> pd.DataFrame:
        """A copy of the table of infeeds."""
        return self._tables["infeed"].frame()

    @property
    def common_causes(self) -> pd.DataFrame:
        """A copy of the table of common causes."""
        return self._tables["common_causes"].frame()

    @property
    def settings(self) -> Settings:
        """Every setting, defaults included."""
        return pickle.loads(self._pickled_settings)  # a copy, as the dicts of areas and types are not frozen

    @cached_property
    def _pickled_settings(self) -> bytes:
        """Several times quicker to copy from than with `deepcopy`."""
        return pickle.dumps(self._settings)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What looks wrong in the input, then what was assumed or ignored."""
        return self._notices

    def replace(self, **changes: Any) -> "Network":
        """Make a new network with some tables or settings replaced.

        Parameters
        ----------
        **changes
            A DataFrame by the name of its table, or None to empty the table. `settings={...}` changes only the keys
            it names, and a value of None restores a default. Another network's `settings` replaces them all.

        Returns
        -------
        Network
            Checked as any other, so this may raise `InputError`.

        Examples
        --------
        >>> import netrel
        >>> network = netrel.read("networks/two_feeders")
        >>> grown = network.replace(loads=network.loads.assign(p_kw=200), settings={"restoration": {"crew_min": 45}})
        >>> float(network.loads["p_kw"][0]), float(grown.loads["p_kw"][0]), grown.settings.restoration.crew_min
        (150.0, 200.0, 45.0)
        """
        for name in changes.keys() - {*TABLES, "settings"}:
            raise TypeError(
                f"A network has no table '{name}'. {did_you_mean(nearest(name, [*TABLES, 'settings']))}".strip()
            )
        settings = changes.pop("settings", None)
        layers = [] if isinstance(settings, Settings) else [_settings_layer(self._settings)]
        tables: dict[str, RawTable | Table] = dict(self._tables)
        tables.update({name: _raw_table(name, frame) for name, frame in changes.items()})
        network = type(self).__new__(type(self))
        network._build(tables, [*layers, _settings_layer(settings)], notices=self._reader_notices)
        return network

    def to_networkx(self) -> "nx.MultiGraph":
        """Give the grid as a graph.

        Returns
        -------
        networkx.MultiGraph
            With an edge for each branch, keyed by its id. Nodes and edges carry their cells that are not blank. A node
            also has `infeed`, and the `p_kw` and `customers` of its loads. An edge also has `switches`, which maps the
            node at an end to the cells of the switch there, and `closed`, which is false if one of them is open.

        Examples
        --------
        >>> import netrel
        >>> graph = netrel.read("networks/two_feeders").to_networkx()
        >>> [node for node, is_infeed in graph.nodes(data="infeed") if is_infeed]
        ['grid']
        >>> cable = graph.edges["A bay", "A1", "cable A1"]
        >>> cable["length_km"], cable["closed"], cable["switches"]["A bay"]["kind"]
        (0.5, True, 'breaker')
        """
        import networkx as nx

        graph, grid = nx.MultiGraph(), self._grid
        infeed_nodes = set(grid.infeed_nodes.tolist())
        for position, node in enumerate(_filled_cells(self.nodes)):
            node["infeed"] = position in infeed_nodes
            node["p_kw"], node["customers"] = float(grid.node_p_kw[position]), float(grid.node_customers[position])
            graph.add_nodes_from([(node.pop("id"), node)])
        branches = [{**branch, "switches": {}, "closed": True} for branch in _filled_cells(self.branches)]
        for position, switch in zip(grid.switch_branch, _filled_cells(self.every_switch), strict=True):
            branches[position]["switches"][switch["node"]] = switch
            branches[position]["closed"] &= not switch["open"]
        graph.add_edges_from((branch["from"], branch["to"], branch["id"], branch) for branch in branches)
        return graph

    def __repr__(self) -> str:
        counts = [
            count_of(count, schema.singular, name.replace("_", " "))
            for name, schema in TABLES.items()
            if (count := self.count(name)) and name != "infeed"
        ]
        nodes = self._tables["infeed"]["node"].to_pylist()
        infeeds = f"infeed at {nodes[0]!r}" if len(nodes) == 1 else f"infeeds at {some_of(nodes, most=3)}"
        return f"<Network: {', '.join(counts)}; {infeeds}>"

    # The rest serves netrel's own modules and may change.

    @property
    def grid(self) -> Grid:
        """The arrays that the engine works on. Internal."""
        return self._grid

    @property
    def every_switch(self) -> pd.DataFrame:
        """A copy of the typed switches followed by the default ones, as in `grid`. Internal."""
        return self._switches_of_grid.frame()

    @cached_property
    def _switches_of_grid(self) -> Table:
        return switch_table(self._tables, self._grid, self._settings.data.default_switch)

    def noting(self, *notices: Notice) -> "Network":
        """The same network with more notices, which networks made from it keep. Internal."""
        network = copy(self)
        network._reader_notices, network._notices = (*self._reader_notices, *notices), (*self._notices, *notices)
        return network

    def count(self, table: str) -> int:
        """How many components of a table the grid has, default switches included. Internal."""
        return len(self._grid.switch_branch) if table == "switches" else self._tables[table].length

    def table(self, name: str) -> Table:
        """As typed, but with default switches. `replace` shares the tables that it leaves alone. Internal."""
        return self._switches_of_grid if name == "switches" else self._tables[name]

    def typed_table(self, name: str) -> Table:
        """As `table`, without default switches. Internal."""
        return self._tables[name]

    def ids(self, table: str) -> pd.Series:
        """A table's ids, without a copy. Internal."""
        return self.column(table, "id")

    def column(self, table: str, name: str) -> pd.Series:
        """One read-only column as `grid` has it: with default switches, and the loads of the study's year. Internal."""
        if table == "loads" and name in CHANGING_COLUMNS:
            return pd.Series(self._loads_in_year[name], name=name, copy=False)
        return self.table(table).series(name)

    @property
    def loads_that_follow_growth(self) -> Flags:
        """By load: it grows as `[growth]` says. Internal."""
        return grows_with_the_rest(self._tables["loads"], self._settings.growth)

    def typed_column(self, table: str, name: str) -> pd.Series:
        """As `column`, but only what was typed, which is what gets written. Internal."""
        return self._tables[table].series(name)

    def given_columns(self, table: str) -> list[str]:
        """The columns worth writing: the required ones, those that hold something, and unknown ones. Internal."""
        held = self._tables[table]
        known = [column.name for column in held.schema.columns if column.required or held.filled(column.name).any()]
        return [*known, *held.unknown_columns]

    def place(self, table: str, position: int) -> tuple[str, int]:
        """The file and the row that a table's row came from: for a default switch, those of its branch. Internal."""
        if table == "switches" and position >= self._tables[table].length:
            return self.place("branches", self._grid.switch_branch[position])
        source = self._tables[table].source
        return source.file, source.row(position)


def _release_memory_after(table: Table) -> None:
    if table.length > LARGE_TABLE_ROWS:
        give_back_memory()


def _raw_table(name: str, frame: pd.DataFrame | None) -> RawTable:
    if frame is None:
        return RawTable(TableSource(name))
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(
            f"{name} must be a pandas DataFrame, not {type(frame).__name__}. To read files, use netrel.read."
        )
    return RawTable.from_frame(frame, name)


def _settings_layer(settings: Mapping[str, Any] | Settings | SettingsLayer | None) -> SettingsLayer:
    if isinstance(settings, SettingsLayer):
        return settings
    if not isinstance(settings, Mapping | Settings | None):
        raise TypeError(f"settings must be a dict, not {type(settings).__name__}. To read a file, use netrel.read.")
    return SettingsLayer("settings", settings.as_dict() if isinstance(settings, Settings) else settings or {})


def _filled_cells(frame: pd.DataFrame) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(len(frame))]
    for name, column in frame.items():
        filled = (column.notna() & (column != "")).to_numpy(dtype=bool, na_value=False)
        for position, cell in zip(np.flatnonzero(filled), column[filled].tolist(), strict=True):
            rows[position][name] = cell
    return rows
