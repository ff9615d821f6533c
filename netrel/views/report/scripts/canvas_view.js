// A canvas with pan, zoom, pinch and picking, which knows nothing of how the grid is drawn. A view extends it with:
//   prepare(study)  called when the study changes
//   nodeCount, placeOf(node) as [x, y] or null, and routes, by branch, as [x, y, x, y, ...]
//   spacing         the usual distance from one station to the next, in the units of those places
//   radius          of a node, in pixels
//   paint()         draws `study` with `look`, through x() and y()
//   symbolKey       [glyph, label, colour] of each symbol, for a legend
// A look has nodeColours and branchColours by row, and may have nodeGlyphs, valueOfNode(node), changedNodes,
// changedBranches, namesAll, the chosen item, and `focus`: the items to frame in place of the whole grid.
const TAP_PIXELS = 6;
// A view of more nodes is moved as a picture, and drawn anew once it has come to rest.
const MOST_NODES_DRAWN_WHILE_MOVING = 1500, REST_MS = 120;

export class CanvasView {
  // With `sharesScrolling`, the wheel and one finger scroll the page, as they must in a map among the text.
  constructor(canvas, { onPick = null, onHover = null, sharesScrolling = false, isForPrint = true } = {}) {
    Object.assign(this, { canvas, context: canvas.getContext("2d"), onPick, onHover, sharesScrolling, isForPrint });
    canvas.style.touchAction = sharesScrolling ? "pan-y" : "none";
    new ResizeObserver(() => this.resize()).observe(canvas);
    // No observer runs between laying a page out for print and printing it.
    matchMedia("print").addEventListener("change", () => this.resize());
    this.listen();
  }

  // The places that the whole view takes in, and how far it may then spread the stations.
  get extent() { return [...Array.from({ length: this.nodeCount }, (_, node) => this.placeOf(node) ?? []), ...this.routes]; }
  get nodesDrawn() { return this.nodeCount; }
  get margins() { return [90, 70]; }
  get mostPixelsApart() { return 900; }
  get pixelsApart() { return this.spacing * Math.min(...this.scale); }
  x(value) { return (value - this.centre[0]) * this.scale[0] + this.width / 2; }
  y(value) { return (value - this.centre[1]) * this.scale[1] + this.height / 2; }
  pixelOf(node) { return [this.x(this.placeOf(node)[0]), this.y(this.placeOf(node)[1])]; }
  isInView(x, y) { return x > -9 && y > -9 && x < this.width + 9 && y < this.height + 9; }

  show(study, look) {
    const isNew = study !== this.study;
    Object.assign(this, { study, look });
    if (isNew) this.prepare(study);
    this.scale ? this.redraw() : this.resize();
  }

  resize() {
    const { canvas } = this, ratio = Math.max(devicePixelRatio, this.isForPrint ? 2 : 1);
    if (!this.study || !canvas.clientWidth || !canvas.clientHeight) return;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [this.width * ratio, this.height * ratio];
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    if (!this.moved) this.frame(this.look.focus);
    this.still = null;
    this.draw();
  }

  redraw() {
    this.still = null;
    this.drawSoon();
  }

  drawSoon() {
    this.request ??= requestAnimationFrame(() => { this.request = null; this.draw(); });
  }

  draw() {
    if (!this.scale) return;
    Object.assign(this.context, { fillStyle: "white" }).fillRect(0, 0, this.width, this.height);
    if (this.still) return void this.paintStill();
    this.paint();
    this.drawn = { centre: this.centre, scale: this.scale };
  }

  paintStill() {
    const { picture, centre, scale } = this.still, [width, height] = [this.width, this.height].map((pixels) => (pixels * this.scale[0]) / scale[0]);
    this.context.drawImage(picture, Math.round(this.x(centre[0]) - width / 2), Math.round(this.y(centre[1]) - height / 2), width, height);
  }

  redrawMoved() {
    const isCurrent = this.still || (this.drawn && !this.request);
    if (!isCurrent || this.nodesDrawn <= MOST_NODES_DRAWN_WHILE_MOVING) return this.redraw();
    if (!this.still) {
      const picture = new OffscreenCanvas(this.canvas.width, this.canvas.height);
      picture.getContext("2d").drawImage(this.canvas, 0, 0);
      this.still = { picture, ...this.drawn };
    }
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.redraw(), REST_MS);
    return this.drawSoon();
  }

  placesOf({ node, branch }) { return node === undefined ? this.routes[branch] : this.placeOf(node) ?? []; }

  // The centre and the scale at which these lists of places just fit, with at most so many pixels between stations.
  fitting(lists, mostPixels) {
    const low = [Infinity, Infinity], high = [-Infinity, -Infinity], most = mostPixels / this.spacing;
    const take = (value, at) => ([low[at % 2], high[at % 2]] = [Math.min(low[at % 2], value), Math.max(high[at % 2], value)]);
    for (const places of lists) places.forEach(take);
    const fit = [this.width, this.height].map((room, axis) => Math.min(Math.max(room - this.margins[axis], room / 2) / (high[axis] - low[axis]), most));
    return { centre: low.map((value, axis) => (value + high[axis]) / 2), scale: fit.map(() => Math.min(...fit)) };
  }

  frame(items = []) {
    const whole = this.fitting(this.extent, this.mostPixelsApart), placed = items.map((item) => this.placesOf(item)).filter(({ length }) => length);
    const part = placed.length ? this.fitting(placed, 40) : whole;
    Object.assign(this, part.scale[0] > 1.3 * whole.scale[0] ? part : whole, { wholeScale: whole.scale[0] });
  }

  showAll() {
    this.frame();
    this.moved = Boolean(this.look.focus);
    this.redraw();
  }

  pan(pixels) {
    this.centre = this.centre.map((value, axis) => value - pixels[axis] / this.scale[axis]);
    this.moved = true;
    this.redrawMoved();
  }

  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    factor = Math.min(Math.max(factor, (0.5 * this.wholeScale) / this.scale[0]), Math.max(2000 / (this.spacing * this.scale[0]), 1));
    this.scale = this.scale.map((scale) => scale * factor);
    this.pan([(x - this.width / 2) * (1 - factor), (y - this.height / 2) * (1 - factor)]);
  }

  middleOf(item) {
    const places = this.placesOf(item), middle = 2 * Math.floor((places.length / 2 - 1) / 2);
    return places.length ? [0, 1].map((axis) => (places[middle + axis] + (places[middle + 2 + axis] ?? places[axis])) / 2) : null;
  }

  goTo(item) {
    this.centre = this.middleOf(item) ?? this.centre;
    this.zoom(Math.max(1, 45 / this.pixelsApart));
  }

  // A node if the point is on one, and otherwise the nearest branch within reach. A finger needs some slack.
  find([x, y], slack = 0) {
    let found = null, nearest = Math.max(this.radius + 2, 4) + slack;
    for (let node = 0; node < this.nodeCount; node++) {
      const place = this.placeOf(node), distance = place ? Math.hypot(this.x(place[0]) - x, this.y(place[1]) - y) : Infinity;
      if (distance < nearest) [found, nearest] = [{ node }, distance];
    }
    if (found) return found;
    nearest = 7 + slack;
    this.routes.forEach((route, branch) => {
      for (let at = 2; at < route.length; at += 2) {
        const ax = this.x(route[at - 2]) - x, ay = this.y(route[at - 1]) - y;
        const dx = this.x(route[at]) - x - ax, dy = this.y(route[at + 1]) - y - ay;
        const along = Math.min(Math.max(-(ax * dx + ay * dy) / (dx * dx + dy * dy || 1), 0), 1);
        const distance = Math.hypot(ax + along * dx, ay + along * dy);
        if (distance < nearest) [found, nearest] = [{ branch }, distance];
      }
    });
    return found;
  }

  listen() {
    const { canvas } = this, pointers = new Map(), place = (event) => [event.offsetX, event.offsetY];
    let travelled = 0;
    const grip = () => {
      const [one, other = one] = pointers.values();
      return { middle: one.map((value, axis) => (value + other[axis]) / 2), span: Math.hypot(one[0] - other[0], one[1] - other[1]) };
    };
    canvas.addEventListener("pointerdown", (event) => {
      travelled = pointers.size ? Infinity : 0;
      pointers.set(event.pointerId, place(event));
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!pointers.has(event.pointerId)) return this.onHover?.(this.find(place(event)), place(event));
      const before = grip();
      pointers.set(event.pointerId, place(event));
      const now = grip(), shift = now.middle.map((value, axis) => value - before.middle[axis]);
      travelled += Math.hypot(...shift);
      this.pan(shift);
      if (before.span && now.span) this.zoom(now.span / before.span, now.middle);
    });
    canvas.addEventListener("pointerup", (event) => {
      if (pointers.delete(event.pointerId) && travelled < TAP_PIXELS) this.onPick?.(this.find(place(event), event.pointerType === "touch" ? 7 : 0));
    });
    canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    canvas.addEventListener("pointerleave", () => this.onHover?.(null));
    canvas.addEventListener("wheel", (event) => {
      if (this.sharesScrolling && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 300, 0.4)), place(event));
    }, { passive: false });
  }
}
