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
export function fillLegend(legend, view, { title, rows, counts = say("number of nodes"), remark = "" }) {
  const swatch = ({ colour, glyph }) => (glyph ? element("em", { style: `color: ${colour}` }, glyph) : element("i", { style: `background: ${colour}` }));
  const symbol = ([glyph, label, colour = "inherit"]) => element("span", { className: "symbol" }, element("span", { style: `color: ${colour}` }, glyph), ` ${label}`);
  legend.replaceChildren(
    element("h3", {}, title, element("span", {}, counts)),
    ...rows.map((row) => element("div", {}, swatch(row), row.label, row.nodes === undefined ? "" : element("b", {}, figure(row.nodes, 0)))),
    element("p", { className: "small" }, remark && `${remark} `, ...view.symbolKey.map(symbol)),
  );
}

// From a `Colouring`.
export function lookOfShades({ shades, ofNode, ofBranch, changedNodes, changedBranches }) {
  return {
    nodeColours: ofNode.map((shade) => shades[shade]?.colour),
    nodeGlyphs: ofNode.map((shade) => GLYPH_OF_MARKER[shades[shade]?.marker]),
    branchColours: ofBranch.map((shade) => shades[shade]?.colour),
    changedNodes,
    changedBranches,
  };
}

export const legendRows = (shades) => shades.filter(({ label }) => label).map(({ colour, label, marker }) => ({ colour, label, glyph: GLYPH_OF_MARKER[marker] }));

// What an option changes, framed on where it does.
export function showDifference(view, legend, study, difference) {
  const { title, shades, ofNode, changedNodes, changedBranches } = difference, gainOrLose = [...ofNode.keys()].filter((node) => shades[ofNode[node]]?.isChange);
  const focus = [...[...changedNodes, ...gainOrLose].map((node) => ({ node })), ...changedBranches.map((branch) => ({ branch }))];
  view.show(study, { ...lookOfShades(difference), focus });
  fillLegend(legend, view, { title, rows: legendRows(shades) });
}
