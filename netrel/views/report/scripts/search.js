// Finding a node or branch by its name or id, whatever the case and the accents.
import { nameOf } from "./data.js";
import { element } from "./dom.js";

const MOST_FOUND = 12;
// Letters that Unicode does not take apart into a plain one and an accent.
const PLAIN_LETTERS = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", "’": "'" };
const searchLists = new WeakMap();

const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(/[ßøłđıæœ’]/g, (letter) => PLAIN_LETTERS[letter]).trim();

// What is spelt as typed comes first, then what is the same but for case and accents, then what contains it.
export function search(study, typed) {
  if (!searchLists.has(study)) {
    const columns = [["node", "node.name"], ["node", "node.node"], ["branch", "branch.id"]];
    searchLists.set(study, columns.flatMap(([key, column]) => study[column].map((text, row) => ({ key, row, text, plain: folded(text) }))));
  }
  const wanted = folded(typed), closeness = ({ text, plain }) => (text === typed ? 0 : plain === wanted ? 1 : 2);
  const found = wanted ? searchLists.get(study).filter(({ plain }) => plain.includes(wanted)).sort((one, other) => closeness(one) - closeness(other)) : [];
  const items = new Map(found.slice(0, 2 * MOST_FOUND).map(({ key, row }) => [`${key} ${row}`, { [key]: row }]));
  return [...items.values()].slice(0, MOST_FOUND);
}

// The form has an input with a list. `choose` gets nothing if nothing is found.
export function bindSearch(form, shownStudy, choose) {
  const input = form.querySelector("input");
  input.oninput = ({ inputType }) => {
    const found = search(shownStudy(), input.value), isPickedFromList = inputType === undefined || inputType === "insertReplacementText";
    if (isPickedFromList && found.length) choose(found[0]);
    // A browser shows only the options that contain what was typed, accents and all, in their value or their label.
    const label = (name) => (name.toLowerCase().includes(input.value.toLowerCase()) ? "" : input.value);
    input.list.replaceChildren(...found.map((item) => nameOf(shownStudy(), item)).map((name) => element("option", { value: name, label: label(name) })));
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    choose(search(shownStudy(), input.value)[0]);
  };
}
