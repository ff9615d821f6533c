// The single-line diagram, one sheet at a time. It is laid out in Python, in steps; this only draws it.
import { CanvasView } from "./canvas_view.js";
import { element } from "./dom.js";
import { say } from "./language.js";
import { CHANGED, CHOSEN, DEAD, INK } from "./palette.js";

const STEPS_APART = 4, LARGEST_STEP_PIXELS = 14;
// Smaller than the first, names are left out, but for those of feeders and busbars, which then get the second size.
const LEAST_TEXT_PIXELS = 5, KEY_TEXT_PIXELS = 10;

// A sheet numbers its nodes and branches as the base does.
function inRowsOf({ rowOfNode, rowOfBranch }, sheet) {
  const renumbered = (lists, rows) => (rows ? lists.map(([number, ...rest]) => [rows[number], ...rest]) : lists);
  const [nodes, values, arrows] = [sheet.nodes, sheet.values, sheet.arrows].map((lists) => renumbered(lists, rowOfNode));
  return { ...sheet, nodes, values, arrows, lines: renumbered(sheet.lines, rowOfBranch), joints: sheet.joints.map((number) => rowOfNode?.[number] ?? number) };
}

export class GridDiagram extends CanvasView {
  constructor(canvas, options) {
    super(canvas, options);
    this.picker = element("select", { className: "sheets", ariaLabel: say("Sheet of the diagram"), onchange: () => this.turnTo(this.picker.value) });
    canvas.after(this.picker);
  }

  prepare(study) {
    this.sheetOf = { node: [], branch: [] };
    this.sheets = new Map(study.sheets.filter((name) => study[`sheet.${name}`]).map((name) => [name, inRowsOf(study, study[`sheet.${name}`])]));
    for (const [name, { nodes, lines }] of this.sheets) {
      for (const [node] of nodes) this.sheetOf.node[node] = name;
      for (const [branch] of lines) this.sheetOf.branch[branch] ??= name;
    }
    this.picker.replaceChildren(...study.sheets.map((name) => element("option", { value: name }, name)));
    this.picker.hidden = study.sheets.length < 2;
    this.open(this.sheets.has(this.sheetName) ? this.sheetName : this.firstSheet());
  }

  // That of the first item to frame, or else of the station on a feeder that is out longest.
  firstSheet() {
    const { study } = this, minutes = study["node.p_min_per_year"].map((value, node) => (study["node.feeder"][node] === study.noFeeder ? -1 : value));
    const worst = minutes.reduce((most, value, node) => (value > minutes[most] ? node : most), 0);
    return this.sheetWith(this.look.focus?.[0] ?? { node: worst });
  }

  sheetWith({ node, branch }) { return node === undefined ? this.sheetOf.branch[branch] : this.sheetOf.node[node]; }

  open(name) {
    Object.assign(this, { sheetName: name, sheet: this.sheets.get(name) });
    this.picker.value = name;
    this.spans = new Map(this.sheet.nodes.map(([node, left, top, right = left, bottom = top]) => [node, [left, top, right, bottom]]));
    this.routes = this.study["branch.id"].map(() => []);
    for (const [branch, ...places] of this.sheet.lines) this.routes[branch].push(...places);
  }

  turnTo(name) {
    this.open(name);
    if (this.width) this.showAll();
  }

  show(study, look) {
    const isNewlyChosen = look.chosen && look.chosen !== this.look?.chosen;
    super.show(study, look);
    if (isNewlyChosen) this.followChoice(look.chosen);
  }

  followChoice(item) {
    if (this.scale && !this.placesOf(item).length) this.goTo(item);
  }

  goTo(item) {
    if (!this.placesOf(item).length) this.turnTo(this.sheetWith(item));
    super.goTo(item);
  }

  get spacing() { return STEPS_APART; }
  get extent() { return [this.sheet.box]; }
  get margins() { return [16, 30]; }
  get mostPixelsApart() { return STEPS_APART * LARGEST_STEP_PIXELS; }
  get nodeCount() { return this.study["node.rank"].length; }
  get nodesDrawn() { return this.spans.size; }
  get radius() { return this.study.drawing.dot * this.scale[0]; }
  placeOf(node) {
    const span = this.spans.get(node);
    return span ? [(span[0] + span[2]) / 2, (span[1] + span[3]) / 2] : null;
  }

  // A bar can be hit anywhere, and the name at an arrow stands for the node that it leads to.
  find([x, y], slack = 0) {
    const reach = Math.max(0.6 * this.radius, 3) + slack;
    const isOn = ([left, top, right, bottom]) => x > this.x(left) - reach && x < this.x(right) + reach && y > this.y(top) - reach && y < this.y(bottom) + reach;
    const [node] = [...this.sheet.nodes, ...this.sheet.arrows].find(([, ...box]) => box.length === 4 && isOn(box)) ?? [];
    return node === undefined ? super.find([x, y], slack) : { node };
  }

  get symbolKey() {
    const { study, look } = this, used = new Set([...this.sheets.values()].flatMap(({ symbols }) => symbols.map(([shape]) => shape)));
    return [
      ...study.drawing.shapes.filter(({ label }, at) => label && used.has(at)).map((shape) => [this.icon(shape), shape.label]),
      study["node.supplied"].includes(false) && ["✕", say("never supplied")],
      (look.changedNodes?.length || look.changedBranches?.length) && ["●", say("changed by the option"), `${CHANGED}88`],
    ].filter(Boolean);
  }

  icon(shape) {
    const canvas = element("canvas", { width: 36, height: 36, className: "icon" }), context = canvas.getContext("2d");
    const size = Math.min(28, 16 / shape.reach);
    context.setTransform(size, 0, 0, size, 18, 18);
    this.stamp(context, shape, 0, [0, 0]);
    return canvas;
  }

  stamp(context, { strokes }, degrees, places) {
    const turn = (degrees * Math.PI) / 180, [sin, cos] = [Math.sin(turn), Math.cos(turn)];
    for (const [points, fill, colour, widthPoints] of strokes) {
      Object.assign(context, { fillStyle: fill ?? "transparent", strokeStyle: colour, lineWidth: widthPoints * this.study.drawing.point, lineJoin: "round" });
      for (let at = 0; at < places.length; at += 2) {
        context.beginPath();
        for (const [x, y] of points) context.lineTo(places[at] + x * cos + y * sin, places[at + 1] - x * sin + y * cos);
        if (fill) context.fill();
        context.stroke();
      }
    }
  }

  paint() {
    const { context, sheet, study } = this;
    context.save();
    context.transform(this.scale[0], 0, 0, this.scale[1], this.x(0), this.y(0));
    this.highlight();
    this.drawWires();
    this.drawNodes();
    for (const [shape, degrees, places] of sheet.symbols) this.stamp(context, study.drawing.shapes[shape], degrees, places);
    context.restore();
    this.drawLabels();
  }

  line(places, colour, width, { dashes = [], cap = "butt" } = {}) {
    const context = Object.assign(this.context, { strokeStyle: colour, lineWidth: width, lineCap: cap, lineJoin: "round" });
    context.setLineDash(dashes);
    context.beginPath();
    for (let at = 0; at < places.length; at += 2) context.lineTo(places[at], places[at + 1]);
    context.stroke();
    context.setLineDash([]);
  }

  highlight() {
    const { look } = this, least = 1 / this.scale[0];
    const mark = ({ node, branch }, colour) => {
      const span = this.spans.get(node), places = span ? [...span.slice(0, 3), span[3] + 0.01] : this.routes[branch] ?? [];
      this.line(places, colour, span ? Math.max(2.6, 16 * least) : Math.max(1.4, 8 * least), { cap: "round" });
    };
    for (const node of look.changedNodes ?? []) mark({ node }, `${CHANGED}55`);
    for (const branch of look.changedBranches ?? []) mark({ branch }, `${CHANGED}55`);
    if (look.chosen) mark(look.chosen, `${CHOSEN}77`);
  }

  drawWires() {
    const { study, look, sheet } = this, open = new Set(study["branch.open"]), point = Math.max(study.drawing.point, 0.7 / this.scale[0]);
    const { wires, widths } = study.drawing, dashes = [widths.dash * point, widths.gap * point];
    for (const [branch, ...places] of sheet.lines) {
      const colour = look.branchColours?.[branch];
      if (open.has(branch) || study["node.rank"][study["branch.from"][branch]] < 0) this.line(places, wires.dead, widths.plain * point, { dashes });
      else if (!colour) this.line(places, wires.plain, widths.plain * point);
      else for (const [shade, width] of [[wires.casing, widths.coloured + widths.casing], [colour, widths.coloured]]) this.line(places, shade, width * point);
    }
    for (const places of sheet.leads) this.line(places, INK, widths.lead * point);
  }

  drawNodes() {
    const { context, look, study } = this, { point, joint } = study.drawing, joints = new Set(this.sheet.joints);
    const dot = Math.max(study.drawing.dot, 1.8 / this.scale[0]), bar = Math.max(study.drawing.bar, 3.5 / this.scale[0]);
    for (const [node, [x, y, right, bottom]] of this.spans) {
      const isDead = study["node.rank"][node] < 0, colour = look.nodeColours[node] ?? (isDead ? DEAD : "white");
      const glyph = look.nodeGlyphs?.[node] ?? (isDead ? "✕" : null), isBar = x !== right || y !== bottom, reach = 1.2 * dot;
      if (isBar) for (const [shade, width] of [[INK, bar], [colour, 0.72 * bar]]) this.line([x, y, right, bottom], shade, width, { cap: "square" });
      if (glyph === "✕") {
        for (const way of [reach, -reach]) this.line([x - reach, y - way, x + reach, y + way], colour, 2.5 * point);
      } else if (glyph || !isBar) {
        const tip = { "▼": reach, "▲": -reach }[glyph], outline = new Path2D(tip ? `M${x} ${y + tip}l${reach} ${-2 * tip}h${-2 * reach}z` : "");
        if (!tip) outline.arc(x, y, joints.has(node) ? joint : dot, 0, 2 * Math.PI);
        Object.assign(context, { fillStyle: colour, strokeStyle: INK, lineWidth: 0.7 * point });
        context.fill(outline);
        context.stroke(outline);
      }
    }
  }

  // No text is wider than the room that was kept for it.
  write(lines, { size, isBold, colour }, left, top, width, enlarged = 1) {
    const { context } = this, { baseline, lineHeight } = this.study.drawing, step = this.scale[0] * enlarged, pixels = size * step;
    Object.assign(context, { font: `${isBold ? "bold " : ""}${pixels}px sans-serif`, fillStyle: colour, strokeStyle: "white", lineWidth: 3, textAlign: "left", textBaseline: "alphabetic" });
    lines.forEach((line, at) => {
      const place = [this.x(left), this.y(top) + (baseline + at * lineHeight) * pixels, width * step];
      if (enlarged > 1) context.strokeText(line, ...place);
      context.fillText(line, ...place);
    });
  }

  drawLabels() {
    const { sheet, look } = this, { styles } = this.study.drawing, step = this.scale[0], value = styles.find(({ name }) => name === "value");
    if (styles.find(({ name }) => name === "station").size * step < LEAST_TEXT_PIXELS) return this.drawKeyLabels();
    for (const [style, left, top, width, ...lines] of sheet.labels) this.write(lines, styles[style], left, top, width);
    if (look.valueOfNode) for (const [node, left, top, width] of sheet.values) this.write([look.valueOfNode(node)], value, left, top, width);
  }

  drawKeyLabels() {
    const { styles } = this.study.drawing, taken = [];
    for (const [number, left, top, width, line] of this.sheet.labels) {
      const style = styles[number], enlarged = KEY_TEXT_PIXELS / (style.size * this.scale[0]);
      // A busbar's name grows upwards, away from its bar.
      const y = top - (style.name === "busbar" ? (enlarged - 1) * style.size : 0);
      const box = [left, y, left + width * enlarged, y + style.size * enlarged];
      if (!style.isBold || taken.some((other) => other[0] < box[2] && other[2] > box[0] && other[1] < box[3] && other[3] > box[1])) continue;
      taken.push(box);
      this.write([line], style, left, y, width, enlarged);
    }
  }
}
