// The drawing of the grid, with the controls above it and the legend below.
import { showMessage } from "../messages.js";
import { bindSearch, bindZoomButtons, decimalsFor, figure, fillLegend, legendRows, lookOfShades, rounded, roundedInBand } from "../shared.js";
import { button } from "../widgets.js";
import { itemName, signed } from "../words.js";
import { Background } from "./background.js";
import { EditableDiagram, EditableMap } from "./editable.js";

const part = (id) => document.getElementById(id);
const MEANINGS = { F: "Interruptions a year", D: "Minutes an interruption", P: "Minutes a year", NGE: "Energy not supplied", M: "Momentary interruptions", loading: "In the normal state, at peak load" };
const PAN_OF_KEY = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }, ZOOM_OF_KEY = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 };

export class Stage {
  constructor(app) {
    Object.assign(this, { app, background: new Background() });
    const options = { isForPrint: false, onPick: (item) => app.shown.onPick?.(item) || app.choose(item), onHover: (item, place) => this.showTip(item, place) };
    const canvas = (name) => document.querySelector(`[data-shows=${name}]`);
    this.views = {
      map: Object.assign(new EditableMap(canvas("map"), options), { background: this.background }),
      diagram: Object.assign(new EditableDiagram(canvas("diagram"), options), { fetchSheet: (once) => app.refresh({}, once) }),
    };
    for (const view of Object.values(this.views)) view.canvas.onkeydown = (event) => this.onKey(event);
    bindZoomButtons(part("views"), () => this.view);
    bindSearch(part("find"), () => app.study, (item) => (item ? this.found(item) : showMessage("No station or cable has that name.")));
    part("is-change").onchange = ({ target }) => this.colourBy({ is_change: target.checked });
  }

  get view() { return this.views[this.app.view.layout]; }

  goTo(item) { return this.view.goTo(item); }

  // On a diagram, those that are on the sheet of the first.
  async showItems(items) {
    if (!items.length) return;
    if (!this.view.placesOf(items[0]).length) await this.goTo(items[0]);
    this.view.showItems(items);
  }

  found(item) {
    this.goTo(item);
    if (!this.app.shown.onPick?.(item)) this.app.choose(item);
  }

  colourBy(sight) {
    this.app.hasChosenColours = true;
    return this.app.refresh(sight);
  }

  async layOutAs(layout) {
    await this.app.refresh({ layout });
    if (this.app.panel.item) this.goTo(this.app.panel.item);
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey) return;
    if (PAN_OF_KEY[event.key]) this.view.pan(PAN_OF_KEY[event.key]);
    else if (ZOOM_OF_KEY[event.key]) this.view.zoom(ZOOM_OF_KEY[event.key]);
    else return;
    event.preventDefault();
  }

  show() {
    const { view, sight, isBase } = this.app;
    const layout = (name, label) => button(label, () => this.layOutAs(name), { ariaPressed: name === view.layout });
    const colour = (name) => button(name === "loading" ? "Loading" : name, () => this.colourBy({ colour_by: name }), { ariaPressed: name === sight.colour_by, title: MEANINGS[name] });
    const map = Object.assign(layout("map", "Map"), view.hasMap ? {} : { disabled: true, title: "The stations have no coordinates on the ground." });
    part("layouts").replaceChildren(map, layout("diagram", "Diagram"));
    part("colours").replaceChildren(...[...view.indices, "loading"].map(colour));
    Object.assign(part("is-change"), { checked: view.colours.isDifference, disabled: isBase || sight.colour_by === "loading" });
    document.querySelector("[data-panel=background]").hidden = view.layout !== "map";
    for (const [name, { canvas }] of Object.entries(this.views)) canvas.parentElement.hidden = name !== view.layout;
    part("tip").hidden = true;
    this.look = { ...lookOfShades(view.colours), namesAll: true, valueOfNode: view.colours.nodeValues && ((node) => this.valueOfNode(node)) };
    if (!view.colours.isDifference) this.look.nodeGlyphs = null;
    this.paint();
  }

  paint() {
    const { study, view: { colours }, shown } = this.app;
    this.view.show(study, { ...this.look, ...shown.look });
    const own = { title: `${colours.isDifference ? "Change in " : ""}${colours.legendTitle}`, rows: [...legendRows(colours.shades)], remark: colours.remark };
    fillLegend(part("legend"), this.view, { ...(shown.legend ?? own), counts: "" });
  }

  valueOfNode(node) {
    const { nodeValues, bounds, isDifference } = this.app.view.colours, value = nodeValues[node];
    if (value === null || (isDifference && !this.look.nodeGlyphs[node])) return "";
    return isDifference ? signed(value, Math.max(decimalsFor([value]) - 1, 0)) : roundedInBand(value, bounds);
  }

  tipOf(item) {
    const { study, sight, view: { colours } } = this.app, name = itemName(study, item);
    if (item.end !== undefined) return `${study["end.open"].includes(item.end) ? "Open point" : "Switch"} at ${name}`;
    if (item.node === undefined) return name + (colours.branchValues?.[item.branch] == null ? "" : `\nLoaded to ${figure(colours.branchValues[item.branch], 1)}%`);
    if (!study["node.supplied"][item.node]) return `${name}\nNot supplied`;
    const value = colours.nodeValues?.[item.node] ?? null;
    return name + (value === null ? "" : colours.isDifference ? `\nChange in ${sight.colour_by}: ${signed(value, decimalsFor([value]))}` : `\n${sight.colour_by}: ${rounded(value)}`);
  }

  showTip(item, place) {
    const tip = part("tip"), { canvas, width, height } = this.view;
    canvas.classList.toggle("on-something", Boolean(item));
    tip.hidden = !item;
    if (!item) return;
    tip.textContent = this.app.shown.tipOf?.(item) ?? this.tipOf(item);
    tip.style.left = `${Math.max(Math.min(place[0] + 14, width - tip.offsetWidth - 4), 0)}px`;
    tip.style.top = `${place[1] + 60 > height ? place[1] - 12 - tip.offsetHeight : place[1] + 16}px`;
  }
}
