// What the page tells: a message on the last action, and banners that stay as long as they hold.
import { element } from "./shared.js";
import { button } from "./widgets.js";

const PASSING_MS = 5000;
let timer = null;

export function hideMessage() {
  document.getElementById("message").hidden = true;
}

// It was about what the planner has now left.
export function hideRefusal() {
  if (document.getElementById("message").className === "refused") hideMessage();
}

// One with nothing to read but what was done goes by itself.
export function showMessage(words, { details = [], isRefusal = false, action = null } = {}) {
  const box = document.getElementById("message"), isPassing = !details.length && !isRefusal && !action;
  const text = element("div", {}, words, ...details.map((detail) => element("small", {}, detail)));
  box.replaceChildren(text, action ?? "", isPassing ? "" : button("✕", hideMessage, { ariaLabel: "Close this message" }));
  Object.assign(box, { hidden: false, className: isRefusal ? "refused" : "" });
  clearTimeout(timer);
  if (isPassing) timer = setTimeout(hideMessage, PASSING_MS);
}

// Without a text it is taken away.
export function setBanner(name, text, action = "") {
  const old = document.getElementById(`banner-${name}`);
  if (old?.firstChild.textContent === text) return;
  old?.remove();
  if (text) document.getElementById("banners").append(element("div", { id: `banner-${name}` }, element("span", {}, text), action));
}
