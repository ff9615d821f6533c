// The panel beside the map. Each function gives its content, and may give colours and a legend of its own.
const OUTAGE_COLOURS = ["#b9dcf2", "#4a9bd3", "#0b5c9c", "#101c4a"];
const abridgedNote = (study) => (study.outages.whole ? "" : element("p", { className: "small" }, "Small events are left out of this list."));

async function nodeDetails(study, node) {
  const cell = (column) => study[`node.${column}`][node];
  const area = hasSeveralAreas(study) && cell("supply_area") && `supply area ${cell("supply_area")}`;
  const heading = element("h3", {}, cell("node"), element("span", {}, [cell("name"), cell("feeder") && `feeder ${cell("feeder")}`, area].filter(Boolean).join(", ")));
  if (!cell("supplied")) return { content: [heading, element("p", {}, "Never supplied: no closed path joins it to an infeed.")] };
  const figures = element("p", {},
    `F ${figure(cell("f_per_year"), 4)} a year · D ${figure(cell("d_min"), 1)} min`, element("br"),
    `P ${figure(cell("p_min_per_year"), 2)} min a year · NGE ${figure(cell("nge_kwh_per_year"), 1)} kWh a year`);
  const causes = await causesOfNode(study, node);
  const columns = [
    ["Cause", (cause) => cause.name, undefined, (cause) => `${cause.kind}; ${cause.way}`],
    ["F", (cause) => cause.f, 4], ["D", (cause) => cause.p / cause.f, 0], ["P", (cause) => cause.p, 2],
  ];
  const table = causes.length ? sortableTable(causes, columns, { sortBy: 3, shown: 10 }) : "No failure interrupts it.";
  return { content: [heading, figures, table, abridgedNote(study)] };
}

async function branchDetails(study, branch) {
  const rate = study["branch.rate"][branch];
  const heading = element("h3", {}, study["branch.id"][branch]);
  if (!rate) return { content: [heading, element("p", {}, "It has no failure rate, so it never fails on its own.")] };
  const { lost, otherRate } = await effectOfBranch(study, branch);
  const total = (column) => lost.reduce((sum, { node }) => sum + study[`node.${column}`][node], 0).toFixed(0);
  const customers = Number(total("customers")) ? `${total("customers")} customers and ` : "";
  const effect = lost.length ? `${lost.length} nodes lose supply, with ${customers}${total("p_kw")} kW.` : study.outages.whole ? "Nobody loses supply." : "";
  const otherwise = otherRate ? `In ${figure((100 * otherRate) / rate, 1)}% of its failures a refusal or maintenance makes it go otherwise.` : "";
  const columns = [["Node", ({ node }) => study["node.node"][node]], ["Back by", ({ way }) => way], ["Minutes", ({ minutes }) => minutes, 0]];

  const times = [...new Set(lost.map(({ minutes }) => minutes))].sort((one, other) => one - other);
  const shades = OUTAGE_COLOURS.length - 1;
  const colourOf = (minutes) => OUTAGE_COLOURS[times.length > 1 ? Math.round((shades * times.indexOf(minutes)) / (times.length - 1)) : 2];
  const colours = [];
  for (const { node, minutes } of lost) colours[node] = colourOf(minutes);
  return {
    content: [heading, element("p", {}, `Fails ${figure(rate, 4)} times a year. ${effect}`), element("p", { className: "small" }, otherwise),
      lost.length ? sortableTable(lost, columns, { sortBy: 2, shown: 10 }) : "", abridgedNote(study)],
    colours,
    legend: { title: "Out when this fails", rows: times.map((time) => [colourOf(time), `${figure(time, 0)} minutes`, lost.filter(({ minutes }) => minutes === time).length]) },
  };
}
