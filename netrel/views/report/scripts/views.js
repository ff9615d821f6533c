// Making a view of the grid, and its legend.
import { element } from "./dom.js";
import { figure, say } from "./language.js";
import { GridMap } from "./map.js";

const GLYPH_OF_MARKER = { v: "▼", "^": "▲", X: "✕" };

// Every view is made here. The frame holds its canvas and its zoom buttons; the options are those of CanvasView.
export function createView(frame, options) {
  const view = new GridMap(frame.querySelector("canvas"), options);
  const actions = { in: () => view.zoom(1.6), out: () => view.zoom(1 / 1.6), all: () => view.showAll() };
  for (const button of frame.querySelectorAll("[data-zoom]")) button.onclick = actions[button.dataset.zoom];
  return view;
}

// A row has a colour and a label, and may have a glyph and a number of nodes.
export function fillLegend(legend, view, { title, rows }) {
  const swatch = ({ colour, glyph }) => (glyph ? element("em", { style: `color: ${colour}` }, glyph) : element("i", { style: `background: ${colour}` }));
  const symbol = ([glyph, label, colour = "inherit"]) => [element("span", { style: `color: ${colour}` }, glyph), `${` ${label}`.replaceAll(" ", "\u00a0")}\u2003`];
  legend.replaceChildren(
    element("h3", {}, title, element("span", {}, say("number of nodes"))),
    ...rows.map((row) => element("div", {}, swatch(row), row.label, row.nodes === undefined ? "" : element("b", {}, figure(row.nodes, 0)))),
    element("p", { className: "small" }, ...view.symbolKey.flatMap(symbol)),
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
    focus: [...[...gainOrLose, ...changedNodes].map((node) => ({ node })), ...changedBranches.map((branch) => ({ branch }))],
  });
  const rows = shades.filter(({ label }) => label).map(({ colour, label, marker }) => ({ colour, label, glyph: GLYPH_OF_MARKER[marker] }));
  fillLegend(legend, view, { title, rows });
}
