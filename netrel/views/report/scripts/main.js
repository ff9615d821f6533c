// Brings the report to life.
import { causesOfNode, wholeStudies } from "./data.js";
import { Explorer } from "./explorer.js";
import { useLanguage } from "./language.js";
import { makeSortable } from "./sortable.js";
import { bindZoomButtons, createView, showDifference } from "./views.js";

function startReport(data) {
  useLanguage(data.language);
  const studies = wholeStudies(data.studies);
  document.querySelectorAll("[data-sortable]").forEach(makeSortable);
  const differences = [...document.querySelectorAll("[data-difference]")].map((card, option) => {
    const view = createView(card.querySelector(".view canvas"), !studies[0].hasMap, { sharesScrolling: true });
    bindZoomButtons(card, () => view);
    showDifference(view, card.querySelector(".legend"), studies[option + 1], data.differences[option]);
    return view;
  });
  return { studies, differences, explorer: new Explorer(document.getElementById("explorer"), studies, data.indices), causesOfNode };
}

// The one global, for checking a figure from the browser's console.
window.report = startReport(JSON.parse(document.getElementById("data").textContent));
