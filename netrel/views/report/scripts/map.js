// The grid on a map.
import { CanvasView } from "./canvas_view.js";
import { nameOf } from "./data.js";
import { brief, say } from "./language.js";
import { CHANGED, CHOSEN, DEAD, INK, PLAIN } from "./palette.js";

const MOST_LABELS = 250, MOST_FEEDER_LABELS = 60, MOST_SUBSTATION_LABELS = 40;
// With fewer pixels than this from one station to the next, a substation's breakers would run together.
const ROOM_FOR_BAYS = 70;

export class GridMap extends CanvasView {
  prepare(study) {
    this.hidden = new Set(study["node.hidden"]);
    this.routes = study["branch.from"].map((from, branch) => {
      const to = study["branch.to"][branch];
      return this.hidden.has(from) || this.hidden.has(to) ? [] : [...this.placeOf(from), ...(study["branch.bends"][branch] ?? []), ...this.placeOf(to)];
    });
  }

  get spacing() { return this.study.spacing; }
  get nodeCount() { return this.study["node.rank"].length; }
  placeOf(node) { return this.hidden.has(node) ? null : this.study["node.places"].slice(2 * node, 2 * node + 2); }
  pixelOf(node) { return [this.x(this.study["node.places"][2 * node]), this.y(this.study["node.places"][2 * node + 1])]; }
  get radius() { return Math.min(Math.max(0.2 * this.pixelsApart, this.nodeCount > 1000 ? 1.2 : 3), 7); }
  get substationReach() { return this.study.substations.length > MOST_SUBSTATION_LABELS ? this.radius + 3 : 9; }

  // Breakers and open points are always explained, and the other symbols where they occur.
  get symbolKey() {
    const { study, look } = this, dead = study["node.supplied"].filter((supplied) => !supplied).length;
    const switches = study.symbols.filter(({ recloses }, kind) => !recloses || study["symbol.kind"].includes(kind));
    return [
      ["▣", say("substation")], ["★", say("infeed")], ...switches.map(({ glyph, label }) => [glyph, label]),
      study.signalling.length && ["◎", say("signalling station")], dead && ["✕", say("never supplied")],
      (look.changedNodes?.length || look.changedBranches?.length) && ["◯", say("changed by the option"), CHANGED],
    ].filter(Boolean);
  }

  paint() {
    Object.assign(this.context, { lineJoin: "round", textBaseline: "middle" });
    this.drawBranches();
    const inView = this.drawNodes(), substations = this.substationsInView();
    const openPoints = this.drawSwitches(substations);
    this.drawSubstations(substations);
    this.drawRings();
    this.drawLabels(inView, substations, openPoints);
    this.drawScaleBar();
  }

  stroke(branches, colour, width, dashes = []) {
    const context = Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(dashes);
    // One long path is far slower to stroke than many short ones.
    for (let first = 0; first < branches.length; first += 40) {
      context.beginPath();
      for (const branch of branches.slice(first, first + 40)) {
        const route = this.routes[branch];
        for (let at = 0; at < route.length; at += 2) context[at ? "lineTo" : "moveTo"](this.x(route[at]), this.y(route[at + 1]));
      }
      context.stroke();
    }
    context.setLineDash([]);
  }

  drawBranches() {
    const { study, look } = this, width = Math.min(Math.max(0.6 * this.radius, 0.8), 3.5);
    const open = new Set(study["branch.open"]), faint = new Set(study["branch.faint"]), byColour = new Map(), dashed = [];
    study["branch.from"].forEach((from, branch) => {
      if (open.has(branch) || study["node.rank"][from] < 0) return void dashed.push(branch);
      const colour = (!faint.has(branch) && look.branchColours?.[branch]) || PLAIN;
      (byColour.get(colour) ?? byColour.set(colour, []).get(colour)).push(branch);
    });
    this.stroke(look.changedBranches ?? [], `${CHANGED}88`, width + 7);
    if (look.chosen?.branch !== undefined) this.stroke([look.chosen.branch], CHOSEN, width + 9);
    this.stroke(dashed, DEAD, 0.6 * width, [4, 3]);
    for (const [colour, branches] of byColour) {
      if (colour !== PLAIN && this.radius > 2) this.stroke(branches, "#8b919a", width + 1);
      this.stroke(branches, colour, width);
    }
  }

  drawNodes() {
    const { context, study, radius, look } = this, inView = [];
    for (let node = 0; node < this.nodeCount; node++) {
      const [x, y] = this.pixelOf(node), colour = look.nodeColours[node];
      if (!this.isInView(x, y) || this.hidden.has(node)) continue;
      inView.push({ node, x, y });
      if (look.nodeGlyphs?.[node]) continue;
      context.fillStyle = colour ?? (radius < 2 ? PLAIN : "white");
      if (study["node.rank"][node] < 0) this.write("✕", x, y, Math.max(2.4 * radius, 9), DEAD);
      else if (radius < 2) context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      else this.circle(x, y, colour && !look.nodeGlyphs ? radius : 0.65 * radius, look.nodeGlyphs ? DEAD : INK, 0.7, true);
    }
    for (const { node, x, y } of inView) if (look.nodeGlyphs?.[node]) this.drawChange(look.nodeGlyphs[node], x, y, look.nodeColours[node]);
    return inView;
  }

  drawChange(glyph, x, y, colour) {
    const reach = Math.max(1.25 * this.radius, 2.5), tip = { "▼": reach, "▲": -reach }[glyph];
    if (!tip) return this.write(glyph, x, y, Math.max(3 * reach, 12), colour);
    this.shape(`M${x} ${y + tip}l${reach} ${-1.7 * tip}h${-2 * reach}z`, colour, 0.6);
  }

  shape(path, colour, lineWidth) {
    const context = Object.assign(this.context, { fillStyle: colour, strokeStyle: INK, lineWidth }), outline = new Path2D(path);
    context.fill(outline);
    context.stroke(outline);
  }

  square(x, y, reach, colour, lineWidth) {
    this.shape(`M${x - reach} ${y - reach}h${2 * reach}v${2 * reach}h${-2 * reach}z`, colour, lineWidth);
  }

  circle(x, y, radius, colour, width, filled) {
    const context = Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    if (filled) context.fill();
    context.stroke();
  }

  write(text, x, y, size, colour, weight = "") {
    const context = Object.assign(this.context, { font: `${weight} ${size}px sans-serif`, textAlign: "center", fillStyle: colour, strokeStyle: "white", lineWidth: 3 });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  // Gives the open points in view.
  drawSwitches(substations) {
    const { context, study } = this, places = study["symbol.places"], half = Math.max(0.65 * this.radius, 1), line = Math.min(half / 1.5, 1.5);
    const crowded = new Set(this.pixelsApart < ROOM_FOR_BAYS ? study["symbol.inSubstation"] : []), openPoints = [];
    const isBlot = (at, x, y) => crowded.has(at) && substations.some((site) => Math.hypot(site.x - x, site.y - y) < this.substationReach + 1.5 * this.pixelsApart);
    study["symbol.kind"].forEach((kind, at) => {
      const x = this.x(places[2 * at]), y = this.y(places[2 * at + 1]), { marker, colour, recloses, is_half_dark } = study.symbols[kind];
      if (!this.isInView(x, y)) return;
      if (marker !== "s") {
        const reach = this.radius < 2 ? 2.5 : Math.max(2 * half, 6);
        this.shape(`M${x - reach} ${y}l${reach} ${-reach}l${reach} ${reach}l${-reach} ${reach}z`, colour, this.radius < 2 ? 0.7 : 1.6);
        openPoints.push({ x, y });
      } else if (recloses) {
        this.square(x, y, 1.3 * half, colour, line);
        if (is_half_dark) Object.assign(context, { fillStyle: INK }).fillRect(x - 1.3 * half, y - 1.3 * half, 1.3 * half, 2.6 * half);
      } else if (!isBlot(at, x, y)) Object.assign(context, { fillStyle: colour }).fillRect(x - half, y - half, 2 * half, 2 * half);
    });
    for (const node of study.signalling) this.circle(...this.pixelOf(node), 1.4 * this.radius + 1, INK, Math.min(half / 2, 1.3), false);
    return openPoints;
  }

  // Busbars whose symbols would touch share one, which is that of an infeed if there is any among them.
  substationsInView() {
    const { study } = this, infeeds = new Set(study.supplyPoints), apart = 2.5 * this.substationReach, sites = [];
    for (const node of new Set([...infeeds, ...study.substations])) {
      const [x, y] = this.pixelOf(node);
      if (this.hidden.has(node) || !this.isInView(x, y) || sites.some((site) => Math.hypot(site.x - x, site.y - y) < apart)) continue;
      sites.push({ node, x, y, isInfeed: infeeds.has(node) });
    }
    return sites;
  }

  drawSubstations(sites) {
    const reach = this.substationReach;
    for (const { node, x, y, isInfeed } of sites) {
      this.square(x, y, reach, "white", reach / 4);
      this.square(x, y, 0.55 * reach, this.look.nodeColours[node] ?? "white", 0.7);
      if (isInfeed) this.write("★", x - reach, y - reach, 1.9 * reach, INK);
    }
  }

  drawRings() {
    const { look, radius } = this;
    for (const node of look.changedNodes ?? []) if (!this.hidden.has(node)) this.circle(...this.pixelOf(node), radius + 6, CHANGED, 2.5, false);
    if (look.chosen?.node !== undefined) this.circle(...this.pixelOf(look.chosen.node), radius + 7, CHOSEN, 3, false);
  }

  // The most wanted first: a label that finds no free place is left out.
  drawLabels(inView, substations, openPoints) {
    const { context, radius, look, study } = this, isRoomy = inView.length <= MOST_LABELS && radius >= 4;
    const box = (reach) => ({ x, y }) => [x - reach, y - reach, x + reach, y + reach];
    const taken = [...(isRoomy ? inView.map(box(radius)) : []), ...substations.map(box(this.substationReach)), ...(radius < 2 ? [] : openPoints.map(box(6)))], named = new Set();
    const label = (text, { x, y }, reach, colour = INK, weight = "") => {
      context.font = `${weight} 11px sans-serif`;
      const half = context.measureText(text).width / 2 + 1, up = reach + 8, aside = half + reach + 2;
      const spot = [[x, y - up], [x, y + up], [x + aside, y], [x - aside, y], [x + aside, y - up], [x - aside, y + up]].find(
        ([a, b]) => a > half && a < this.width - half && b > 6 && b < this.height - 6 && !taken.some((other) => other[0] < a + half && other[2] > a - half && other[1] < b + 6 && other[3] > b - 6),
      );
      if (!spot) return;
      taken.push([spot[0] - half, spot[1] - 6, spot[0] + half, spot[1] + 6]);
      this.write(text, ...spot, 11, colour, weight);
    };
    const name = (at, ...style) => named.has(at.node) || (named.add(at.node), label(nameOf(study, at), at, ...style));
    const wanted = new Set([look.chosen?.node, ...(look.changedNodes ?? []).slice(0, 12)]);
    if (substations.length <= MOST_SUBSTATION_LABELS) for (const site of substations) name(site, this.substationReach + 4, INK, "bold");
    for (const at of inView) if (wanted.has(at.node)) name(at, radius + 7, INK, "bold");
    const ofInterest = look.nodeGlyphs ? inView.filter(({ node }) => look.nodeGlyphs[node]) : inView;
    for (const [feeder, at] of this.feederEnds(ofInterest)) label(feeder, at, radius + 2, "#0b5c9c", "italic bold");
    if (isRoomy) for (const at of [...ofInterest, ...(look.namesAll ? inView : [])]) name(at, radius);
  }

  // By feeder: of its nodes in view, the farthest from the first that it supplies.
  feederEnds(inView) {
    const { study } = this, rank = study["node.rank"], firsts = new Map(), ends = new Map();
    const fed = inView.map((at) => [study["node.feeder"][at.node], at]).filter(([feeder]) => feeder && feeder !== study.noFeeder);
    for (const [feeder, at] of fed) if (!firsts.has(feeder) || rank[at.node] < rank[firsts.get(feeder).node]) firsts.set(feeder, at);
    if (firsts.size > MOST_FEEDER_LABELS) return ends;
    for (const [feeder, at] of fed) {
      const distance = Math.hypot(at.x - firsts.get(feeder).x, at.y - firsts.get(feeder).y);
      if (distance >= (ends.get(feeder)?.distance ?? 0)) ends.set(feeder, { ...at, distance });
    }
    return ends;
  }

  drawScaleBar() {
    const { kmPerStep } = this.study;
    if (!kmPerStep) return;
    const most = (120 / this.scale[0]) * kmPerStep, power = 10 ** Math.floor(Math.log10(most));
    const km = power * [5, 2, 1].find((step) => step * power <= most), length = (km / most) * 120;
    this.write(km >= 1 ? `${brief(km)} km` : `${brief(1000 * km)} m`, 14 + length / 2, this.height - 22, 11, INK);
    this.context.fillRect(14, this.height - 14, length, 2);
  }
}
