// The options, undo and redo, and the figures of the whole grid.
import { element, figure } from "./shared.js";
import { button, link } from "./widgets.js";
import { signed, stationsAndCustomers, tone, withMinus } from "./words.js";

const part = (id) => document.getElementById(id);

export function showHeader(app) {
  const { view } = app;
  const tab = ({ id, name, isSaved }, at) =>
    button(at ? `${isSaved ? "" : "• "}${name}` : "Base", () => app.showOption(id), {
      key: `option ${id}`, ariaPressed: id === view.option, title: at ? `${name}${isSaved ? "" : " (not saved as a scenario file)"}` : "The grid as it is",
    });
  part("grid").textContent = part("grid").title = view.grid;
  document.title = `${view.grid} – netrel`;
  part("options").replaceChildren(...view.options.map(tab), button("+ New", () => app.change("add_option"), { title: "Start another option from the base" }));
  Object.assign(part("undo"), { disabled: !view.undo, title: `${view.undo ?? "Nothing to undo"} (Ctrl+Z)` });
  Object.assign(part("redo"), { disabled: !view.redo, title: `${view.redo ?? "Nothing to redo"} (Ctrl+Y)` });
  Object.assign(document.querySelector("[data-panel=settings]"), { textContent: view.settingsForAll.length ? `Settings (${view.settingsForAll.length})` : "Settings", title: view.settingsForAll.join("\n") });
  part("figures").replaceChildren(...(view.figures ? figures(app) : [element("p", { className: "alarm told" }, "This option does not fit the network any more, so it has no figures. The drawing shows the base.")]));
  part("warnings").replaceChildren(...(view.warnings ?? []).map((one) => warning(app, one)));
}

function warning(app, { text, forAll: values = {} }) {
  const setForAll = () => app.change("edit", { edit: { kind: "settings", values }, for_all: true });
  return element("p", {}, `${text} `, Object.keys(values).length ? button("Set that for the base and every option", setForAll) : "");
}

function figures(app) {
  const { cards, whoGains, notComparable, hasExamplePrices } = app.view.figures;
  const card = ({ key, label, unit, decimals, value, change }) => {
    const share = change && value !== change ? ` (${signed((100 * change) / (value - change), 1)}%)` : "";
    let below = change === null ? "" : element("span", { className: notComparable ? "" : tone(change) }, change ? signed(change, decimals) + (Math.abs(change / value) < 5e-4 ? "" : share) : "no change");
    if (key === "investment") below = link(app.view.amounts.investment !== null ? "your price" : value === null ? "give a price" : "standard", () => app.openPrice());
    const flag = key === "outage_cost_per_year" && hasExamplePrices ? element("small", { className: "alarm", title: "The prices are examples." }, "EXAMPLE") : "";
    const amount = element("strong", { className: key === "npv" ? tone(-value) : "" }, withMinus(figure(value, decimals)), flag);
    const made = element("div", { className: "card" }, element("small", {}, `${label}, ${unit}`), amount, below);
    Object.assign(made.dataset, { figure: key, value });
    return made;
  };
  const side = ({ stations, customers }, className, some, none) =>
    element("span", { className: stations ? className : "small" }, stations ? `${some} ${stationsAndCustomers(stations, customers)}` : none);
  const told = notComparable
    ? [element("span", { className: "alarm" }, `Not comparable with the base: it ${notComparable}.`)]
    : whoGains && [element("small", {}, "Who gains and loses, by P"), side(whoGains.gaining, "better", "▼ Gain:", "No gain to speak of"), side(whoGains.losing, "worse", "▲ Lose:", "No loss to speak of")];
  return [...cards.map(card), told ? element("div", { className: "told" }, ...told) : ""];
}
