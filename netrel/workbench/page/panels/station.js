// A station: its figures, its switches, its load, and the causes of its outages.
import { brief, count, decimalsFor, element, figure, nameOf, numberColumn, rounded, sortableTable, textColumn } from "../shared.js";
import { button, buttons, field, form, heading, isTouched, link, longList, numberIn, numberInput, paragraph, small, split, textInput } from "../widgets.js";
import { branchOf, changeTag, stationAt, switchState } from "../words.js";
import { faultPanel } from "./fault.js";
import { tiePanel } from "./tie.js";

const LOAD_FIELDS = { p_kw: "Average load, kW", peak_kw: "Peak load, kW", q_kvar: "Reactive load, kvar", customers: "Customers" };

export function stationPanel(node) {
  const panel = async (app) => {
    const { study } = app, station = await app.question("station", { row: node }), causes = element("div", {}, small("Finding the causes…"));
    const feeder = study["node.feeder"][node], isSupplied = study["node.supplied"][node];
    const where = [feeder && (feeder === study.noFeeder ? "In a substation" : `Feeder ${feeder}`), station.kv && `${brief(station.kv)} kV`, station.pKw && `${figure(station.pKw, 0)} kW`,
      station.customers && count(station.customers, "{count} customer", "{count} customers")];
    const index = ({ name, unit, value, change }) =>
      split(element("span", {}, element("strong", {}, name), ` ${unit}`), element("span", {}, `${rounded(value)} `, change ? changeTag(change, decimalsFor([value])) : ""));
    const loadButton = (load) => button(load.id === undefined ? "Add a load" : station.loads.length > 1 ? `Change load ${load.id}` : "Change its load", () => app.open(loadPanel(node, load.id)));
    return {
      title: nameOf(study, { node }),
      subtitle: where.filter(Boolean).join(" · "),
      content: [
        isSupplied ? element("ul", {}, ...station.indices.map(index)) : element("p", { className: "alarm" }, "Not supplied: no closed path joins it to an infeed."),
        buttons(button("Draw a tie from here", () => app.open(tiePanel(node))), ...[...station.loads.slice(0, 20), {}].map(loadButton)),
        heading("Switches and cables"),
        longList(station.ends, (end) => endItem(app, end), 6),
        ...(isSupplied ? [heading("Causes of its outages"), causes] : []),
      ],
      afterwards: async () => isSupplied && causes.replaceChildren(...causesTable(app, await app.question("causes", { row: node }))),
    };
  };
  return Object.assign(panel, { item: { node } });
}

function endItem(app, end) {
  const branch = branchOf(end.end), toSwitch = link(`Towards ${stationAt(app.study, end.end ^ 1)}`, () => app.choose({ end: end.end }));
  return split(element("span", {}, toSwitch, element("small", {}, switchState(end))), link(app.study["branch.id"][branch], () => app.choose({ branch })));
}

function causesTable(app, { causes }) {
  if (!causes.length) return [paragraph("No failure interrupts it.")];
  const name = textColumn("Cause", ({ cause }) => cause, ({ kind, way }) => kind && `${kind}; ${way}`);
  name.shown = ({ cause, branch, isTemporary }) => (branch < 0 ? cause : link(cause, () => app.open(faultPanel(branch, isTemporary)), { title: "Step through this fault" }));
  const columns = [name, numberColumn("F", ({ f }) => f), numberColumn("D", ({ f, p }) => p / f, 0), numberColumn("P", ({ p }) => p)];
  return [sortableTable(causes, columns, { sortBy: columns[3], shown: 8 })];
}

// A new load has no id.
function loadPanel(node, id) {
  const panel = async (app) => {
    const { loads, sectors } = await app.question("station", { row: node }), load = loads.find((one) => one.id === id) ?? {};
    const fields = Object.entries(LOAD_FIELDS).map(([name, label], at) => field(label, numberInput(name, load[name], { isFirst: !at })));
    const sector = textInput("sector", load.sector);
    sector.setAttribute("list", "sectors");
    const submit = (controls) => {
      const cells = Object.keys(LOAD_FIELDS).filter((name) => isTouched(controls[name])).map((name) => [name, numberIn(controls[name])]);
      const edit = { kind: "load", node: app.study["node.node"][node], load: load.id, ...Object.fromEntries(cells), ...(isTouched(sector) && { sector: sector.value }) };
      return app.edit(edit, stationPanel(node));
    };
    const known = element("datalist", { id: "sectors" }, ...sectors.map((value) => element("option", { value })));
    return {
      title: `${load.id === undefined ? "A new load" : "The load"} at ${nameOf(app.study, { node })}`,
      content: [form(app, [...fields, field("Sector", sector), known], load.id === undefined ? "Add it" : "Change it", submit, button("Cancel", () => app.choose({ node })))],
    };
  };
  return Object.assign(panel, { item: { node } });
}
