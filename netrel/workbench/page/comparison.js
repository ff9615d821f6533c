// The options side by side, a column each.
import { ask } from "./server.js";
import { element, figure } from "./shared.js";
import { button, link, noticeLines, small } from "./widgets.js";
import { changeTag, withMinus } from "./words.js";

export async function showComparison(app) {
  const { options, indices, money, moneyTitle, key, notices } = await app.inTurn(() => ask("comparison"));
  const dialog = document.getElementById("comparison");
  const row = (label, cell, className = "") => element("tr", {}, element("th", { className: "text", scope: "row" }, label), ...options.map((option, at) => element("td", { className }, ...cell(option, at))));
  const figureRow = ([name, label, decimals]) => row(label, ({ figures }) => [withMinus(figure(figures[name], decimals)), figures[`${name}_change`] == null ? "" : changeTag(figures[`${name}_change`], decimals, "small")]);
  const show = (id) => {
    dialog.close();
    app.showOption(id);
  };
  const names = options.map(({ id, name }, at) => element("th", { scope: "col" }, link(at ? name : "Base", () => show(id))));
  const rows = [
    row("Rank", ({ figures }) => [element("strong", {}, figure(figures.rank, 0))]),
    ...indices.map(figureRow),
    ...(money.length ? [row(element("small", {}, moneyTitle), () => []), ...money.map(figureRow)] : []),
    row("What it does", ({ description }) => [description], "text"),
    options.some(({ warnings }) => warnings.length) ? row("Warnings", ({ warnings }) => warnings.map((text) => element("p", { className: "alarm" }, text)), "text") : "",
  ];
  dialog.replaceChildren(
    element("div", { className: "heading" }, element("h2", {}, "The options side by side"), button("✕", () => dialog.close(), { ariaLabel: "Close" })),
    element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, element("th"), ...names)), element("tbody", {}, ...rows))),
    options.length > 1 ? "" : element("p", {}, "There are no options yet. Change the grid, and one starts by itself."),
    small(key.join(" ")),
    ...noticeLines(notices),
  );
  dialog.showModal();
}
