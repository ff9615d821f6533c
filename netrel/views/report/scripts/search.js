// Finding a node or branch by its name or id, whatever the case and the accents.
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
