// Small parts that the panels share. A `key` lets a control keep the focus when its panel is made again, and the one
// that `isFirst` gets it when the panel opens.
import { refusal } from "./server.js";
import { element, figure } from "./shared.js";

function control(tag, { key, isFirst = false, ...properties }, ...children) {
  const made = element(tag, properties, ...children);
  made.dataset.key = key;
  made.toggleAttribute("data-first", isFirst);
  return made;
}

export const button = (label, onclick, properties = {}) => control("button", { type: "button", key: label, onclick, ...properties }, label);
export const link = (label, onclick, properties = {}) => button(label, onclick, { className: "link", ...properties });
export const paragraph = (...content) => element("p", {}, ...content);
export const small = (...content) => element("p", { className: "small" }, ...content);
export const heading = (text) => element("h3", {}, text);
export const buttons = (...all) => element("div", { className: "buttons" }, ...all.filter(Boolean));
export const split = (...content) => element("li", { className: "split" }, ...content);
export const folded = (summary, ...content) => element("details", {}, element("summary", {}, summary), ...content);
export const noticeLines = (notices) => notices.map(({ level, text }) => element("p", { className: level === "warning" ? "small alarm" : "small" }, text));

// The first so many, and the others on request.
export function longList(things, itemOf, shown = 10) {
  const list = element("ul", {}, ...things.slice(0, shown).map(itemOf));
  const more = link(`Show all ${figure(things.length, 0)}`, () => {
    list.replaceChildren(...things.map(itemOf));
    list.children[shown].querySelector("button")?.focus();
  });
  if (things.length > shown) list.append(element("li", {}, more));
  return list;
}

export const textInput = (name, value, properties = {}) => control("input", { name, key: name, defaultValue: value ?? "", autocomplete: "off", ...properties });
// Not type="number", which in an English browser reads 1,5 as 15 without a word.
export const numberInput = (name, value, properties = {}) => textInput(name, value, { inputMode: "decimal", ...properties });
export const field = (label, control, className = "field") => element("label", { className }, label, control);
export const tick = (label, name, checked, properties = {}) => element("label", { className: "tick" }, element("input", { type: "checkbox", name, defaultChecked: checked, ...properties }), label);

// A choice is a value, or a value and its label.
export function choice(name, choices, chosen) {
  const options = choices.map((one) => (Array.isArray(one) ? one : [one, one])).map(([value, label]) => element("option", { value, defaultSelected: value === chosen }, label));
  return control("select", { name, key: name }, ...options);
}

export const isTouched = (input) => (input.type === "checkbox" ? input.checked !== input.defaultChecked : input.value !== input.defaultValue);

// With a decimal point or comma, and null if blank.
export function numberIn(input) {
  const text = input.value.replace(/\s/g, "").replace("−", "-");
  if (!text) return null;
  if (!isTouched(input)) return Number(text);
  if (/^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
    const fraction = text.endsWith("0") ? Number(text.replace(",", ".")) : `${text}0`;
    throw refusal(`${text} can be read in two ways. Write ${text.replace(/[.,]/, "")} or ${fraction}.`, input.name);
  }
  if (!/^-?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw refusal(`'${input.value}' is no number. Write digits, without a unit or thousands separators.`, input.name);
  return Number(text.replace(",", "."));
}

// `submit` gets the controls by name. If it is refused, the form stays as it was typed.
export function form(app, content, label, submit, ...otherButtons) {
  const made = element("form", {}, ...content, buttons(button(label, null, { type: "submit", className: "main" }), ...otherButtons));
  made.onsubmit = async (event) => {
    event.preventDefault();
    if (made.ariaBusy) return;
    made.ariaBusy = true;
    made.isSent = true;
    for (const one of made.elements) one.ariaInvalid = null;
    try {
      await submit(made.elements);
    } catch (error) {
      const wrong = made.elements.namedItem(error.problems?.[0].column ?? "");
      if (wrong) Object.assign(wrong, { ariaInvalid: "true" }).focus();
      made.isSent = false;
      app.report(error);
    } finally {
      made.ariaBusy = null;
    }
  };
  return made;
}

// What is typed in the forms that are not being sent. Gives a function that puts it into their successors.
export function rememberTyping(box) {
  const typed = [...box.querySelectorAll("form input[data-key]")].filter((input) => isTouched(input) && !input.form.isSent);
  return () => {
    for (const input of box.querySelectorAll("input[data-key]")) input.value = typed.find(({ name }) => name === input.name)?.value ?? input.value;
  };
}

export function progressBar(cancel) {
  const bar = element("progress"), what = element("span", { className: "small" }, "Starting…");
  const box = element("div", { className: "lead" }, bar, element("ul", {}, split(what, button("Cancel", cancel))));
  box.show = ({ what: doing, done, total }) => {
    what.textContent = total ? `${doing}: ${figure(done, 0)} of ${figure(total, 0)}` : doing || "Working…";
    total ? Object.assign(bar, { max: total, value: done }) : bar.removeAttribute("value");
  };
  return box;
}
