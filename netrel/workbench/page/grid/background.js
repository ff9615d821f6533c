// Map tiles under the grid. The server says which, and the browser fetches them.
import { setBanner } from "../messages.js";
import { ask } from "../server.js";

const SETTLE_MS = 150, MOST_IMAGES = 400, OPACITY = 0.55;

export class Background {
  constructor() { Object.assign(this, { address: null, tiles: [], images: new Map(), asked: "" }); }

  turn(address) {
    Object.assign(this, { address, tiles: [], asked: "" });
    setBanner("tiles", null);
    this.view?.redraw();
  }

  paint(view) {
    this.view = view;
    if (!this.address) return;
    const { context } = view;
    for (const { url, corners } of this.tiles) {
      const image = this.images.get(url);
      if (!image?.naturalWidth) continue;
      const [[x, y], right, below] = corners.map((corner) => [view.x(corner[0]), view.y(corner[1])]);
      context.save();
      context.globalAlpha = OPACITY;
      context.transform(right[0] - x, right[1] - y, below[0] - x, below[1] - y, x, y);
      context.drawImage(image, 0, 0, 1, 1);
      context.restore();
    }
    const half = [view.width, view.height].map((pixels, axis) => pixels / 2 / view.scale[axis]);
    const box = [-1, 1].flatMap((side) => view.centre.map((middle, axis) => middle + side * half[axis]));
    if (String(box) === this.asked) return;
    this.asked = String(box);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.fetch(box, view.width), SETTLE_MS);
  }

  async fetch(box, width) {
    const { tiles } = await ask("tiles", { box, width_px: width });
    if (String(box) !== this.asked) return;
    this.tiles = tiles;
    if (this.images.size > MOST_IMAGES) this.images.clear();
    const loads = tiles.filter(({ url }) => !this.images.has(url)).map(({ url }) => new Promise((resolve) => {
      const onload = () => resolve(this.view.redraw());
      this.images.set(url, Object.assign(new Image(), { onload, onerror: resolve, src: url }));
    }));
    this.view.redraw();
    await Promise.all(loads);
    const isBlank = this.address && tiles.length && tiles.every(({ url }) => this.images.get(url)?.complete && !this.images.get(url).naturalWidth);
    setBanner("tiles", isBlank && "The background's address gives no pictures here. Check it and your connection, or zoom out.");
  }
}
