// Starts the page, and binds the header and the keys.
import { App } from "./app.js";
import { showComparison } from "./comparison.js";
import { hideMessage, showMessage } from "./messages.js";
import { backgroundPanel } from "./panels/background.js";
import { savePanel } from "./panels/save.js";
import { settingsPanel } from "./panels/settings.js";
import { suggestPanel } from "./panels/suggest.js";
import { ask } from "./server.js";

const PANELS = { background: backgroundPanel, save: savePanel(), settings: settingsPanel(), suggest: suggestPanel() };
const app = new App();

function onKey(event) {
  if (document.getElementById("comparison").open) return;
  const isTyping = event.target.matches("input:not([type=checkbox], [type=radio])"), key = event.key.toLowerCase();
  const step = (event.ctrlKey || event.metaKey) && { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
  if (key === "escape") {
    hideMessage();
    app.choose(null);
  } else if (step && !(isTyping && event.target.value !== event.target.defaultValue)) document.getElementById(step).click();
  else if (key === "/" && !isTyping) document.getElementById("search").select();
  else return;
  event.preventDefault();
}

// The second click of a double one would repeat the change, or land on whatever has come in its button's place.
function onClick(event) {
  if (event.detail < 2) app.hasJustChanged = false;
  else if (app.hasJustChanged && !event.target.closest("#undo, #redo")) for (const stop of ["preventDefault", "stopPropagation"]) event[stop]();
}

addEventListener("click", onClick, { capture: true });
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  app.report(event.reason);
});
const [opening] = await Promise.all([ask("opening"), app.refresh()]);
app.folder = opening.folder;
app.stage.background.turn(opening.tiles);
for (const step of ["undo", "redo"]) document.getElementById(step).onclick = () => app.change(step);
for (const opener of document.querySelectorAll("[data-panel]")) opener.onclick = () => app.open(PANELS[opener.dataset.panel]);
document.getElementById("compare").onclick = () => showComparison(app);
addEventListener("keydown", onKey);
const [first, ...others] = opening.notices.map(({ text }) => text);
if (first) showMessage(first, { details: others });
app.poll();
// The one global, for checking a figure from the browser's console.
window.workbench = app;
