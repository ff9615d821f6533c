// A study's tables of supply areas, feeders, nodes, causes and bottlenecks.
import { hasAny, hasSeveralAreas, nameOf } from "./data.js";
import { decimalsFor, say } from "./language.js";
import { numberColumn, sortableTable, textColumn } from "./sortable.js";

// Each is an element, or null where the study has none. A click on a row calls choose with its item.
export function studyTables(study, choose) {
  const nodes = Object.fromEntries(Object.entries(study).filter(([key]) => key.startsWith("node.")).map(([key, values]) => [key.slice(5), values]));
  const { supplyAreas, feeders, causes, bottlenecks } = study;
  const hasLoad = hasAny(study, "p_kw"), hasMomentary = hasAny(study, "momentary_per_year");
  const text = (heading, values) => textColumn(heading, (row) => values[row]);
  const number = (heading, values, decimals) => numberColumn(heading, (row) => values[row], decimals);
  // A table starts sorted by the last such column that it has.
  const sorting = (column) => column && { ...column, sorts: true };
  const nge = (table) => hasLoad && number(say("NGE, kWh a year"), table.nge_kwh_per_year);
  // Most parts are far smaller than the largest, so these get a digit more.
  const part = (heading, values) => number(heading, values, decimalsFor(values) + 1);
  const addsToSaidi = (table) => part(say("Adds to SAIDI, min a year"), table.saidi_min);
  const figures = (table, [f, d, p, m] = ["saifi", "caidi_min", "saidi_min", "maifi"]) => [
    number(say("F, a year"), table[f]), number(say("D, min"), table[d]), sorting(number(say("P, min a year"), table[p])),
    nge(table), hasMomentary && number(say("M, a year"), table[m]),
    hasAny(study, "customers") && number(say("Number of customers"), table.customers, 0), hasLoad && number(say("Load, kW"), table.p_kw, 0),
  ];
  const made = (ids, columns, options) => {
    columns = columns.filter(Boolean);
    return ids.length ? sortableTable([...ids.keys()], columns, { sortBy: columns.findLast(({ sorts }) => sorts), ...options }) : null;
  };

  const nodeNamed = new Map(nodes.node.map((id, node) => [id, node]));
  const chooseInfeed = (id) => choose({ node: study["infeed.node"][study["infeed.id"].indexOf(id)] });
  const causeName = (row) => (causes.kind[row] === "node" ? nameOf(study, { node: nodeNamed.get(causes.cause[row]) }) : causes.cause[row]);
  const bottleneckName = (row) => (bottlenecks.kind[row] === "low voltage" && nameOf(study, { node: nodeNamed.get(bottlenecks.bottleneck[row]) })) || bottlenecks.bottleneck[row];
  const chooseCause = (row) => {
    const id = causes.cause[row], kind = causes.kind[row];
    if (kind === "infeed") chooseInfeed(id);
    else if (kind === "node") choose({ node: nodeNamed.get(id) });
    else if (kind === "branch") choose({ branch: study["branch.id"].indexOf(id) });
  };

  return {
    supplyAreas: hasSeveralAreas(study)
      ? made(supplyAreas.supply_area, [text(say("Supply area"), supplyAreas.supply_area), ...figures(supplyAreas)], { shown: 20, onRow: (row) => chooseInfeed(supplyAreas.supply_area[row]) })
      : null,
    feeders: made(feeders.feeder, [text(say("Feeder"), feeders.feeder), ...figures(feeders)], { shown: 20 }),
    nodes: made(nodes.node, [
      textColumn(say("Node"), (node) => nameOf(study, { node })), hasAny(study, "name") && text(say("Id"), nodes.node),
      hasSeveralAreas(study) && text(say("Supply area"), nodes.supply_area), text(say("Feeder"), nodes.feeder),
      ...figures(nodes, ["f_per_year", "d_min", "p_min_per_year", "momentary_per_year"]),
    ], { onRow: (node) => choose({ node }) }),
    causes: made(causes.cause, [
      textColumn(say("Cause"), causeName), text(say("Kind"), causes.kindName), text(say("Feeder"), causes.feeder),
      part(say("Adds to SAIFI, a year"), causes.saifi), sorting(addsToSaidi(causes)), sorting(nge(causes)),
      hasLoad && number(say("Share of NGE, %"), causes.nge_share.map((share) => share && 100 * share), 1),
      hasMomentary && part(say("Adds to MAIFI, a year"), causes.maifi),
    ], { onRow: chooseCause }),
    bottlenecks: made(bottlenecks.kind, [
      textColumn(say("Bottleneck"), bottleneckName), textColumn(say("Limit"), (row) => study.limitKinds[bottlenecks.kind[row]]),
      sorting(addsToSaidi(bottlenecks)), sorting(nge(bottlenecks)),
    ]),
  };
}
