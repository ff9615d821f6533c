// The panel beside the map. Each function gives its content, and may give colours and a legend of its own.
import { LASTING, TEMPORARY, addTo, causesOfNode, effectOfBranch, hasAny, hasSeveralAreas, largestFirst, nameOf } from "./data.js";
import { element } from "./dom.js";
import { count, brief, figure, rounded, say } from "./language.js";
import { numberColumn, sortableTable, textColumn } from "./sortable.js";

const OUTAGE_COLOURS = ["#b9dcf2", "#4a9bd3", "#0b5c9c", "#101c4a"], MOMENTARY_COLOUR = "#f5d34f";
const abridgedNote = (study) => (study.outages.whole ? "" : element("p", { className: "small" }, say("Small events are left out of this list.")));

export async function nodeDetails(study, node) {
  const cell = (column) => study[`node.${column}`][node], name = nameOf(study, { node });
  const where = [
    !name.includes(cell("node")) && cell("node"),
    cell("feeder") === study.noFeeder ? study.noFeeder : cell("feeder") && say("on feeder {name}", { name: cell("feeder") }),
    hasSeveralAreas(study) && cell("supply_area") && say("in supply area {name}", { name: cell("supply_area") }),
  ];
  const heading = element("h3", {}, name, element("span", {}, where.filter(Boolean).join(", ")));
  if (!cell("supplied")) return { content: [heading, element("p", {}, say("Never supplied: no closed path joins it to an infeed."))] };
  const value = (column) => rounded(cell(column));
  const figures = element("p", {},
    `F ${value("f_per_year")} ${say("a year")} · D ${value("d_min")} min`, element("br"),
    `P ${value("p_min_per_year")} ${say("minutes a year")}`, hasAny(study, "p_kw") ? ` · NGE ${value("nge_kwh_per_year")} ${say("kWh a year")}` : "",
    ...(cell("momentary_per_year") ? [element("br"), say("M {rate} momentary interruptions a year", { rate: value("momentary_per_year") })] : []));
  const causes = await causesOfNode(study, node), sustained = causes.filter(({ f }) => f), brief = causes.filter(({ m }) => m);
  const what = ({ kind, nature }) => (nature === LASTING ? kind : study.natures[nature]);
  const columns = [
    textColumn(say("Cause, at this node"), (cause) => cause.name, (cause) => `${what(cause)}; ${cause.way}`),
    numberColumn("F", (cause) => cause.f), numberColumn("D", (cause) => cause.p / cause.f, 0), numberColumn("P", (cause) => cause.p),
    // Without load levels it is in proportion to P.
    ...(study.hasLoadLevels ? [numberColumn("NGE", (cause) => cause.nge)] : []),
  ];
  const briefColumns = [textColumn(say("Cause of momentary interruptions"), (cause) => cause.name, what), numberColumn("M", (cause) => cause.m)];
  const tables = [
    ...(sustained.length ? [sortableTable(sustained, columns, { sortBy: columns[3], shown: brief.length ? 5 : 10 })] : []),
    ...(brief.length ? [sortableTable(brief, briefColumns, { sortBy: briefColumns[1], shown: 5 })] : []),
  ];
  return { content: [heading, figures, ...(tables.length ? tables : [say("No failure interrupts it.")]), abridgedNote(study)] };
}

// A node's outcomes at the load levels as one row: the mean outage, and each outcome if they differ.
function lostNode(node, outcomes, faultRate) {
  const sustained = outcomes.filter(({ isMomentary }) => !isMomentary), counted = sustained.length ? sustained : outcomes;
  const total = (of) => counted.reduce((sum, outcome) => sum + of(outcome), 0), ways = new Map(), texts = new Map();
  for (const { way, rate } of counted) addTo(ways, way, rate);
  for (const { way, rate, minutes, isMomentary } of outcomes) addTo(texts, isMomentary ? say("momentary") : `${way}, ${figure(minutes, 0)} min`, rate);
  const shares = largestFirst(texts).map(([text, rate]) => [text, rate / faultRate]);
  const byLoad = shares.length > 1 || shares[0][1] < 0.9995 ? shares.map(([text, share]) => `${brief(100 * share)}%: ${text}`).join("\n") : "";
  const minutes = Number((total(({ rate, minutes }) => rate * minutes) / total(({ rate }) => rate)).toPrecision(6));
  return { node, minutes, way: largestFirst(ways)[0][0], isMomentary: !sustained.length, byLoad };
}

function whoLoses(study, nodes, what) {
  if (!nodes.length) return "";
  const [customers, kw] = ["customers", "p_kw"].map((column) => nodes.reduce((sum, { node }) => sum + study[`node.${column}`][node], 0));
  const sizes = [customers && count(customers, "{count} customer", "{count} customers"), kw && `${figure(kw, 0)} kW`].filter(Boolean);
  const size = sizes.length > 1 ? say("{some} and {last}", { some: sizes[0], last: sizes[1] }) : sizes[0];
  return size ? say("{nodes}, with {size}.", { nodes: what, size }) : `${what}.`;
}

export async function branchDetails(study, { branch, nature }, choose) {
  const rates = [study["branch.rate"][branch], study["branch.temporaryRate"][branch]];
  const heading = element("h3", {}, study["branch.id"][branch]);
  if (!rates.some(Boolean)) return { content: [heading, element("p", {}, say("It has no failure rate, so it never fails on its own."))] };
  if (!rates[nature]) nature = rates[LASTING] ? LASTING : TEMPORARY;
  const button = (own) => element("button", { ariaPressed: own === nature, onclick: () => choose({ branch, nature: own }, false) }, study.natures[own]);
  const buttons = rates.every(Boolean) ? element("div", { className: "natures" }, button(LASTING), button(TEMPORARY)) : "";

  const rate = rates[nature], { outcomes, otherRate } = await effectOfBranch(study, branch, nature);
  const lost = [...outcomes].map(([node, own]) => lostNode(node, own, rate - otherRate));
  const sustained = lost.filter(({ isMomentary }) => !isMomentary), brief = lost.filter(({ isMomentary }) => isMomentary);
  const sentences = [
    nature === TEMPORARY ? say("Has {rate} temporary faults a year.", { rate: rounded(rate) }) : say("Fails {rate} times a year.", { rate: rounded(rate) }),
    whoLoses(study, sustained, count(sustained.length, "{count} node loses supply", "{count} nodes lose supply")),
    whoLoses(study, brief, count(brief.length, "{count} node has a momentary interruption", "{count} nodes have a momentary interruption")),
    !lost.length && study.outages.whole && say("Nobody loses supply."),
  ];
  const remarks = [
    otherRate && say("In {percent}% of its failures a refusal or maintenance makes it go otherwise.", { percent: figure((100 * otherRate) / rate, 1) }),
    study.hasLoadLevels && lost.some(({ byLoad }) => byLoad) && say("The outcome depends on the load. Percentages are of the year, and the minutes are the mean."),
  ];
  const columns = [
    textColumn(say("Node"), (row) => nameOf(study, row)),
    textColumn(say("Back by"), ({ way }) => way, ({ byLoad, isMomentary, way }) => (study.hasLoadLevels && byLoad) || (isMomentary && way !== study.ways[study.reclose] && say("momentary"))),
    numberColumn(say("Minutes out"), ({ minutes }) => minutes, 0),
  ];

  const times = [...new Set(sustained.map(({ minutes }) => minutes))].sort((one, other) => one - other);
  const shades = OUTAGE_COLOURS.length - 1;
  const colourOf = (minutes) => OUTAGE_COLOURS[times.length > 1 ? Math.round((shades * times.indexOf(minutes)) / (times.length - 1)) : 2];
  const colours = [];
  for (const { node, minutes, isMomentary } of lost) colours[node] = isMomentary ? MOMENTARY_COLOUR : colourOf(minutes);
  const rows = times.map((time) => ({ colour: colourOf(time), label: `${figure(time, 0)} ${say("minutes")}`, nodes: sustained.filter(({ minutes }) => minutes === time).length }));
  const joined = (texts) => texts.filter(Boolean).join(" ");
  return {
    content: [heading, buttons, element("p", {}, joined(sentences)), element("p", { className: "small" }, joined(remarks)),
      lost.length ? sortableTable(lost, columns, { sortBy: columns[2], shown: 10 }) : "", abridgedNote(study)],
    colours,
    legend: {
      title: nature === TEMPORARY ? say("Out after a temporary fault") : say("Out when this fails"),
      rows: [...(brief.length ? [{ colour: MOMENTARY_COLOUR, label: say("momentary"), nodes: brief.length }] : []), ...rows],
    },
  };
}
