// Parts of the grid and changes in figures, in words. An item is {node}, {branch} or {end}, where a switch is or can be.
import { count, element, figure, nameOf } from "./shared.js";

export const branchOf = (end) => end >> 1;
export const nodeAt = (study, end) => study[end % 2 ? "branch.to" : "branch.from"][branchOf(end)];
export const stationAt = (study, end) => nameOf(study, { node: nodeAt(study, end) });
export const endName = (study, end) => `${stationAt(study, end)} towards ${stationAt(study, end ^ 1)}`;
export const itemName = (study, item) => (item.end === undefined ? nameOf(study, item) : endName(study, item.end));

export function switchState({ id, kind, isOpen, hasRemoteControl }) {
  return id === undefined ? "no switch" : `${isOpen ? "open" : "closed"} ${kind.replace("_", " ")}${hasRemoteControl ? ", remote control" : ""}`;
}

export const withMinus = (text) => text.replace(/^-(?=\d)/, "−");
export const signed = (value, decimals) => (value ? (value > 0 ? "+" : "") + withMinus(figure(value, decimals)) : figure(value, 0));
export const tone = (change) => (change < 0 ? "better" : change > 0 ? "worse" : "");
// Less is better in every index.
export const changeTag = (change, decimals, tag = "span") => element(tag, { className: tone(change) }, change === null ? "-" : signed(change, decimals));

export function stationsAndCustomers(stations, customers) {
  return count(stations, "{count} station", "{count} stations") + (customers ? ` (${count(Math.round(customers), "{count} customer", "{count} customers")})` : "");
}
