// The report's map and diagram, with switches that can be picked and with marks on top. A look may also have
//   marks  each at an {end}, a {node} or halfway a {branch}, with a colour and a text; or `isTarget`, a diamond that can be picked
//   halo   the branches that are lit up
//   lines  dashed, each {from, to} by node
import { CHOSEN, GridDiagram, GridMap, INK } from "../shared.js";
import { branchOf, nodeAt } from "../words.js";

// With fewer pixels than this from one station to the next, the map leaves out closed load switches.
const ROOM_FOR_SWITCHES = 42;
const REACH_PIXELS = 8, MARK_PIXELS = 8.5, HALO = "#cfe7fa";

const editable = (View) => class extends View {
  show(study, { chosen, ...look }) {
    this.chosenEnd = chosen?.end;
    super.show(study, { ...look, chosen: chosen?.end === undefined ? chosen : null });
  }

  placesOf(item) { return item.end === undefined ? super.placesOf(item) ?? [] : this.placeOfEnd(item.end) ?? []; }

  // Null if it is not on this sheet.
  pixelOfItem(item) {
    const place = this.middleOf(item);
    return place && [this.x(place[0]), this.y(place[1])];
  }

  // As large as they fit, but no further apart than is needed to click them.
  showItems(items) {
    const places = items.map((item) => this.placesOf(item)).filter(({ length }) => length);
    if (!places.length || !this.width) return;
    Object.assign(this, this.fitting(places, Math.max(1.3 * ROOM_FOR_SWITCHES, this.pixelsApart)), { moved: true });
    this.redraw();
  }

  find(point, slack = 0) {
    const distanceTo = (item) => {
      const pixel = this.pixelOfItem(item);
      return pixel ? Math.hypot(pixel[0] - point[0], pixel[1] - point[1]) : Infinity;
    };
    const other = super.find(point, slack), targets = (this.look.marks ?? []).filter(({ isTarget }) => isTarget).map(({ end }) => end);
    let found = other, nearest = Math.min(REACH_PIXELS + slack, other?.node === undefined ? Infinity : distanceTo(other));
    for (const end of [...targets, ...this.endsShown]) {
      const distance = distanceTo({ end });
      if (distance < nearest) [found, nearest] = [{ end }, distance];
    }
    return found;
  }

  paint() {
    super.paint();
    const context = Object.assign(this.context, { textAlign: "center", textBaseline: "middle", font: "bold 11px sans-serif" });
    for (const { from, to } of this.look.lines ?? []) this.drawLine(this.pixelOfItem({ node: from }), this.pixelOfItem({ node: to }));
    for (const mark of this.look.marks ?? []) {
      const pixel = this.pixelOfItem(mark);
      if (!pixel) continue;
      mark.isTarget ? this.diamond(pixel, mark.colour) : this.disc(pixel, Math.max(MARK_PIXELS, context.measureText(mark.text).width / 2 + 3), mark.colour, "white", 1);
      if (mark.text) Object.assign(context, { fillStyle: "white" }).fillText(mark.text, pixel[0], pixel[1] + 0.5);
    }
    const chosen = this.chosenEnd !== undefined && this.pixelOfItem({ end: this.chosenEnd });
    if (chosen) this.disc(chosen, 12, "transparent", CHOSEN, 3);
  }

  diamond([x, y], fillStyle) {
    const reach = Math.min(Math.max(0.12 * this.pixelsApart, 3.5), 6.5), outline = new Path2D(`M${x - reach} ${y}l${reach} ${-reach}l${reach} ${reach}l${-reach} ${reach}z`);
    Object.assign(this.context, { fillStyle, strokeStyle: INK, lineWidth: 0.8 }).fill(outline);
    this.context.stroke(outline);
  }

  disc([x, y], radius, fillStyle, strokeStyle, lineWidth) {
    const context = Object.assign(this.context, { fillStyle, strokeStyle, lineWidth });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  drawLine(...ends) {
    if (ends.includes(null)) return;
    const context = Object.assign(this.context, { strokeStyle: CHOSEN, lineWidth: 3 });
    context.setLineDash([7, 5]);
    context.beginPath();
    for (const pixel of ends) context.lineTo(...pixel);
    context.stroke();
    context.setLineDash([]);
  }
};

export class EditableMap extends editable(GridMap) {
  prepare(study) {
    super.prepare(study);
    const solid = new Set(study["end.solid"]), withSymbol = new Set(study["end.symbols"]);
    this.plainEnds = [];
    for (let end = 0; end < 2 * this.routes.length; end++) if (!solid.has(end) && !withSymbol.has(end) && this.routes[branchOf(end)].length) this.plainEnds.push(end);
  }

  get hasRoom() { return this.pixelsApart >= ROOM_FOR_SWITCHES; }
  get endsShown() { return [...this.study["end.symbols"], ...(this.hasRoom ? this.plainEnds : [])]; }
  get symbolKey() { return [...super.symbolKey, ["▫", "other switch, when zoomed in"]]; }
  placeOfEnd(end) { return this.study["end.places"].slice(2 * end, 2 * end + 2); }

  paint() {
    this.background?.paint(this);
    super.paint();
  }

  drawBranches() {
    this.stroke(this.look.halo ?? [], HALO, 3 * this.radius);
    super.drawBranches();
  }

  drawSwitches(substations) {
    const context = Object.assign(this.context, { fillStyle: "white", strokeStyle: INK, lineWidth: 1 }), places = this.study["end.places"];
    for (const end of this.hasRoom ? this.plainEnds : []) {
      const x = this.x(places[2 * end]), y = this.y(places[2 * end + 1]);
      if (this.isInView(x, y)) for (const draw of ["fillRect", "strokeRect"]) context[draw](x - 2.5, y - 2.5, 5, 5);
    }
    return super.drawSwitches(substations);
  }
}

// It has one sheet at a time, and calls `fetchSheet` with what a sight needs for another.
export class EditableDiagram extends editable(GridDiagram) {
  firstSheet() { return this.study.sheetName; }
  turnTo(name) { this.fetchSheet({ sheet: name }).then(() => this.showAll()); }

  open(name) {
    super.open(name);
    this.ends = new Map(this.sheet.ends.map(([end, ...place]) => [end, place]));
  }

  highlight() {
    for (const branch of this.look.halo ?? []) this.line(this.routes[branch], HALO, Math.max(1.6, 9 / this.scale[0]), { cap: "round" });
    super.highlight();
  }

  get endsShown() { return this.ends.keys(); }
  placeOfEnd(end) { return this.ends.get(end) ?? this.placeOf(nodeAt(this.study, end)); }

  // Only on request: the sheet must not turn under a click.
  followChoice() {}

  async goTo(item) {
    const node = item.node ?? nodeAt(this.study, item.end ?? 2 * item.branch);
    if (!this.placesOf(item).length) await this.fetchSheet({ sheet_with: this.study["node.node"][node] }).then(() => this.showAll());
    if (this.placesOf(item).length) super.goTo(item);
  }
}
