// The panel when nothing is chosen: how to begin, or what the option changes, costs and gains.
import { count, element, figure, nameOf, naturalOrder } from "../shared.js";
import { button, buttons, field, folded, form, heading, link, longList, noticeLines, numberIn, numberInput, paragraph, small, split, textInput } from "../widgets.js";
import { branchOf, changeTag, endName, nodeAt } from "../words.js";
import { bestPlace, switchPanel } from "./switch.js";
import { tiePanel } from "./tie.js";

const MOST_MS_A_RING = 1000;

export function optionPanel(app) {
  const { view } = app;
  if (view.misfits) return { title: app.optionName, content: misfits(app) };
  const isUntouched = !view.changes.length;
  const lead = element("p", { className: "lead" }, "Click an open point ◇ to move it, or any station, cable or switch. Your network's files are never changed.");
  const moves = openPoints(app);
  const warnings = view.baseNotices.filter(({ level }) => level === "warning");
  return {
    title: app.isBase ? "The grid as it is" : app.optionName,
    afterwards: moves.afterwards,
    content: [
      isUntouched && lead,
      ...(app.isBase ? noticeLines(warnings) : changes(app)),
      ...settingsForAll(app),
      ...moves.content,
      buttons(button("Draw a tie", () => app.open(tiePanel()))),
      ...(app.isBase ? [] : [...whoGains(app), ...price(app), ...naming(app)]),
      heading("What the figures rest on"),
      small(view.figures.basis.join(" ")),
      !view.figures.hasOutagePrices && small("Outages have no price, so there is no outage cost or net present value. Give [costs] in the settings file."),
      ...noticeLines(view.notes),
      view.baseNotices.length > 0 && folded(count(view.baseNotices.length, "{count} notice on the network", "{count} notices on the network"), ...noticeLines(view.baseNotices)),
    ],
  };
}

function misfits(app) {
  return [
    paragraph("The network or its settings have changed, and these parts of the option no longer fit:"),
    ...app.view.misfits.map(({ text }) => element("p", { className: "alarm" }, text)),
    buttons(button("Leave them out", () => app.change("leave_out_misfits"), { className: "main" }), deleteButton(app)),
  ];
}

function openPoints(app) {
  const { study } = app, naturally = naturalOrder();
  const ends = study["end.open"].filter((end, at, all) => !at || branchOf(all[at - 1]) !== branchOf(end)).map((end) => [end, endName(study, end)]);
  const isInSubstation = ([end]) => [end, end ^ 1].every((one) => study["node.feeder"][nodeAt(study, one)] === study.noFeeder);
  ends.sort((one, other) => isInSubstation(one) - isInSubstation(other) || naturally(one[1], other[1]));
  const shown = app.isBase ? 12 : 4, savings = new Map(ends.slice(0, app.isBase ? shown : 0).map(([end]) => [end, element("span", { className: "better" })]));
  const item = ([end, name]) => split(link(`◇ ${name}`, () => app.open(switchPanel(end, { framesRing: true }))), savings.get(end) ?? "");
  // One by one, and not on a grid where that would hold up the first click. Just after starting, one answer may be slow.
  async function afterwards(isStillShown) {
    let slowAnswers = 0;
    for (const [end, label] of savings) {
      const start = performance.now(), { saving } = bestPlace(await app.question("ring", { row: end }));
      label.textContent = saving ? `can save ${saving}` : "";
      if (!isStillShown() || (slowAnswers += performance.now() - start > MOST_MS_A_RING) > 1) return;
    }
  }
  return { content: [heading("Move an open point"), ends.length ? longList(ends, item, shown) : small("The grid has none. A new tie makes one.")], afterwards };
}

function changes(app) {
  const { changes: rows } = app.view;
  const item = ({ takeBack, words, node }) => {
    const at = app.study["node.node"].indexOf(node);
    return split(at < 0 ? element("span", {}, words) : link(words, () => app.choose({ node: at }, { moveThere: true })), link("take back", () => app.edit(takeBack), { key: words }));
  };
  return rows.length ? [heading("Changes"), longList(rows, item, 8)] : [small("It has no changes yet.")];
}

function settingsForAll(app) {
  const takeBack = (text) => app.change("edit", { edit: { kind: "settings", values: { [text.split("=")[0]]: null } }, for_all: true });
  const item = (text) => split(element("span", {}, text.replace("=", " = ")), link("take back", () => takeBack(text), { key: text }));
  return app.view.settingsForAll.length ? [heading("Set here, for the base and every option"), longList(app.view.settingsForAll, item)] : [];
}

function whoGains(app) {
  const { gaining, losing } = app.view.figures.whoGains;
  const item = ({ node, before, after }) =>
    split(link(nameOf(app.study, { node }), () => app.choose({ node }, { moveThere: true })), element("span", {}, `${figure(before, 1)} → ${figure(after, 1)} `, changeTag(after - before, 1)));
  const side = (title, { largest, stations }) =>
    (largest.length ? [heading(title), longList(largest, item, 3), stations > largest.length && small(`The workbook has all ${figure(stations, 0)}.`)] : []);
  return [...side("Gain most, P in minutes a year", gaining), ...side("Lose most, P in minutes a year", losing)];
}

function price(app) {
  const { amounts, standardPrice: { lines, total, lacking }, figures: { currency } } = app.view;
  const inputs = [
    field(`Investment, ${currency}`, numberInput("investment", amounts.investment, { placeholder: total === null ? "" : `${Math.round(total)} (standard)` })),
    field(`Yearly cost, ${currency}`, numberInput("yearly_cost", amounts.yearly_cost)),
    field("Lifetime, years", numberInput("lifetime_years", amounts.lifetime_years)),
  ];
  const submit = (controls) => app.change("set_price", Object.fromEntries(Object.keys(amounts).map((name) => [name, numberIn(controls[name])])));
  const line = ([what, amount]) => split(element("span", { className: "small" }, what), element("span", { className: "small" }, amount === null ? "no standard price" : figure(amount, 0)));
  return [heading("Price"), longList(lines, line, 6), lacking.length > 0 && small(`For standard prices, set ${lacking.join(", ")} in the settings file.`), form(app, inputs, "Set the price", submit)];
}

function naming(app) {
  const name = field("Name", textInput("name", app.optionName, { maxLength: 100 }), "field wide");
  const copy = button("Make a copy", () => app.change("copy_option"));
  return [heading("This option"), form(app, [name], "Rename", (controls) => app.change("rename", { name: controls.namedItem("name").value }), copy, deleteButton(app))];
}

const deleteButton = (app) => button("Delete", () => app.change("delete"));
