// What the workbench takes from the report.
export { coloursOfFedEnds, nameOf } from "../../views/report/scripts/data.js";
export { GridDiagram } from "../../views/report/scripts/diagram.js";
export { element } from "../../views/report/scripts/dom.js";
export { brief, count, decimalsFor, figure, naturalOrder, rounded, roundedInBand } from "../../views/report/scripts/language.js";
export { GridMap } from "../../views/report/scripts/map.js";
export { CHOSEN, INK, PLAIN } from "../../views/report/scripts/palette.js";
export { bindSearch, search } from "../../views/report/scripts/search.js";
export { numberColumn, sortableTable, textColumn } from "../../views/report/scripts/sortable.js";
export { bindZoomButtons, fillLegend, legendRows, lookOfShades } from "../../views/report/scripts/views.js";
