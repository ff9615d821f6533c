// Making a view of the grid, and its legend.
import { GridDiagram } from "./diagram.js";
import { element } from "./dom.js";
import { figure, say } from "./language.js";
import { GridMap } from "./map.js";

const GLYPH_OF_MARKER = { v: "▼", "^": "▲", X: "✕" };

// Every view is made here. A grid without a map has a diagram in its place. The options are those of CanvasView.
export const createView = (canvas, isDiagram, options) => new (isDiagram ? GridDiagram : GridMap)(canvas, options);

export function bindZoomButtons(frame, shownView) {
  const actions = { in: () => shownView().zoom(1.6), out: () => shownView().zoom(1 / 1.6), all: () => shownView().showAll() };
  for (const button of frame.querySelectorAll("[data-zoom]")) button.onclick = actions[button.dataset.zoom];
}

// A row has a colour and a label, and may have a glyph and a number of nodes.
export function fillLegend(legend, view, { title, rows }) {
  const swatch = ({ colour, glyph }) => (glyph ? element("em", { style: `color: ${colour}` }, glyph) : element("i", { style: `background: ${colour}` }));
  const symbol = ([glyph, label, colour = "inherit"]) => element("span", { className: "symbol" }, element("span", { style: `color: ${colour}` }, glyph), ` ${label}`);
  legend.replaceChildren(
    element("h3", {}, title, element("span", {}, say("number of nodes"))),
    ...rows.map((row) => element("div", {}, swatch(row), row.label, row.nodes === undefined ? "" : element("b", {}, figure(row.nodes, 0)))),
    element("p", { className: "small" }, ...view.symbolKey.map(symbol)),
  );
}

// What an option changes, framed on where it does.
export function showDifference(view, legend, study, { title, shades, ofNode, ofBranch, changedNodes, changedBranches }) {
  const gainOrLose = [...ofNode.keys()].filter((node) => shades[ofNode[node]]?.isChange);
  view.show(study, {
    nodeColours: ofNode.map((shade) => shades[shade]?.colour),
    nodeGlyphs: ofNode.map((shade) => GLYPH_OF_MARKER[shades[shade]?.marker]),
    branchColours: ofBranch.map((shade) => shades[shade]?.colour),
    changedNodes,
    changedBranches,
    focus: [...[...changedNodes, ...gainOrLose].map((node) => ({ node })), ...changedBranches.map((branch) => ({ branch }))],
  });
  const rows = shades.filter(({ label }) => label).map(({ colour, label, marker }) => ({ colour, label, glyph: GLYPH_OF_MARKER[marker] }));
  fillLegend(legend, view, { title, rows });
}
