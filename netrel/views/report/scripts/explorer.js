// The large map with its panel and the tables below it: what is chosen, and the controls that change it.
import { coloursOfFedEnds, idOf, nameOf } from "./data.js";
import { branchDetails, nodeDetails } from "./details.js";
import { element } from "./dom.js";
import { rounded, roundedInBand, say } from "./language.js";
import { bindSearch } from "./search.js";
import { studyTables } from "./tables.js";
import { bindZoomButtons, createView, fillLegend } from "./views.js";

export class Explorer {
  constructor(root, studies, indices) {
    Object.assign(this, { root, studies, indices, study: studies[0], index: "P", item: null, latestUpdate: 0 });
    const options = { onPick: (item) => this.choose(item, false), onHover: (item, place) => this.showTip(item, place) };
    this.views = {};
    for (const canvas of root.querySelectorAll("[data-shows]")) this.views[canvas.dataset.shows] = createView(canvas, canvas.dataset.shows === "diagram", options);
    this.viewName = Object.keys(this.views)[0];
    bindZoomButtons(this.part("map-section"), () => this.view);
    this.listen();
    this.showStudy(Number(this.part("study")?.value ?? 0));
  }

  part(id) { return this.root.querySelector(`#${id}`); }

  get view() { return this.views[this.viewName]; }

  // By node, and null where the index means nothing.
  get values() {
    const values = this.study[`node.${this.indices[this.index].column}`];
    if (this.index === "M") return values.map((value) => value || null);
    return this.index === "NGE" ? values.map((value, node) => (this.study["node.p_kw"][node] ? value : null)) : values;
  }

  banding(source) {
    const { study } = this, index = this.indices[this.index], { bounds, labels, colours } = index[source], hidden = new Set(this.viewName === "map" ? study["node.hidden"] : []);
    const bands = this.values.map((value) => (value === null ? -1 : bounds.filter((bound) => value >= bound).length));
    const rows = labels.map((label, band) => ({ colour: colours[band], label, nodes: bands.filter((other, node) => other === band && !hidden.has(node)).length }));
    if (this.index === "M") rows.push({ colour: "white", label: say("none"), nodes: bands.filter((band, node) => band < 0 && !hidden.has(node) && study["node.supplied"][node]).length });
    return { colours: bands.map((band) => colours[band]), legend: { title: index.title, rows } };
  }

  async details() {
    const { study, item } = this;
    if (item) return item.node === undefined ? branchDetails(study, item, (...choice) => this.choose(...choice)) : nodeDetails(study, item.node);
    const hint = say("Click a node for its causes, or a cable for who loses supply when it fails. Drag to pan, and scroll or pinch to zoom.");
    return { content: [element("p", { className: "small hint" }, hint)] };
  }

  async update() {
    const { study, item } = this, number = ++this.latestUpdate, index = this.indices[this.index], details = await this.details();
    if (number !== this.latestUpdate) return;
    const isFromData = this.part("from-data").checked, { colours, legend } = { ...this.banding(isFromData ? "data" : "set"), ...details };
    const branchColours = details.colours || this.index !== "NGE" ? coloursOfFedEnds(study, colours) : [];
    const { values } = this, { bounds } = index[isFromData ? "data" : "set"];
    const valueOfNode = details.colours ? null : (node) => (values[node] === null ? "" : roundedInBand(values[node], bounds));
    for (const [name, view] of Object.entries(this.views)) view.canvas.parentElement.hidden = name !== this.viewName;
    this.view.show(study, { nodeColours: colours, branchColours, valueOfNode, chosen: item });
    fillLegend(this.part("legend"), this.view, legend);
    this.part("details").replaceChildren(...details.content);
    this.part("one-colour").hidden = isFromData || !index.isOneColour[this.studies.indexOf(study)];
    this.part("map-title").textContent = `${this.viewName === "diagram" ? say("Diagram") : say("Map")}: ${index.meaning.toLowerCase()}`;
    for (const button of this.root.querySelectorAll("[data-index]")) button.setAttribute("aria-pressed", button.dataset.index === this.index);
    for (const button of this.root.querySelectorAll("[data-view]")) button.setAttribute("aria-pressed", button.dataset.view === this.viewName);
  }

  choose(item, moveThere = true) {
    this.item = item;
    if (item && moveThere) {
      this.view.goTo(item);
      this.view.canvas.scrollIntoView({ block: "nearest" });
    }
    this.update();
  }

  showTip(item, place) {
    this.part("tip").hidden = !item;
    if (!item) return;
    const value = item.node === undefined ? "" : `: ${rounded(this.values[item.node] ?? (this.index === "M" ? 0 : null))}`;
    Object.assign(this.part("tip"), { textContent: nameOf(this.study, item) + value, style: `left: ${place[0] + 12}px; top: ${place[1] - 26}px` });
  }

  showStudy(number) {
    const { item, study: before } = this, study = (this.study = this.studies[number]);
    if (item) {
      const [key, ids] = item.node === undefined ? ["branch", study["branch.id"]] : ["node", study["node.node"]];
      const at = ids.indexOf(idOf(before, item));
      this.item = at < 0 ? null : { ...item, [key]: at };
    }
    for (const part of this.root.querySelectorAll("[data-study]")) part.hidden = part.dataset.study !== String(number);
    const { supplyAreas, ...others } = studyTables(study, (chosen) => this.choose(chosen));
    for (const [id, table] of Object.entries({ "supply-areas": supplyAreas, ...others })) {
      this.part(id).replaceChildren(table ?? "");
      this.part(id).parentElement.hidden = !table;
    }
    this.update();
  }

  listen() {
    for (const button of this.root.querySelectorAll("[data-index]")) {
      button.onclick = () => {
        this.index = button.dataset.index;
        if (this.item?.branch !== undefined) this.item = null;
        this.update();
      };
    }
    for (const button of this.root.querySelectorAll("[data-view]")) {
      button.onclick = async () => {
        this.viewName = button.dataset.view;
        await this.update();
        if (this.item) this.view.goTo(this.item);
      };
    }
    this.part("from-data").onchange = () => this.update();
    this.part("study")?.addEventListener("change", (event) => this.showStudy(Number(event.target.value)));
    const notFound = () => this.part("details").replaceChildren(element("p", {}, say("No station or cable has that name.")));
    bindSearch(this.part("find"), () => this.study, (item) => (item ? this.choose(item) : notFound()));
  }
}
