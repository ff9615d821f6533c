// One tab: what it shows, and the order in which it talks to the server.
//
// A panel is a function of the app that gives {title, content}, perhaps later. It may add a `look`, which is laid over that of
// the grid, a `legend`, `onPick(item)`, which is true if it has dealt with a click, and `tipOf(item)`.
import { Stage } from "./grid/stage.js";
import { showHeader } from "./header.js";
import { hideMessage, hideRefusal, setBanner, showMessage } from "./messages.js";
import { cablePanel } from "./panels/cable.js";
import { optionPanel } from "./panels/option.js";
import { stationPanel } from "./panels/station.js";
import { switchPanel } from "./panels/switch.js";
import { OutOfDate, Refused, Stopped, ask, refusal } from "./server.js";
import { element } from "./shared.js";
import { button, rememberTyping } from "./widgets.js";
import { branchOf } from "./words.js";

const POLL_MS = 1000;
// After these edits a diagram first gets its colours, and then its symbols, which take as long again.
const KEEPING_THE_WIRES = ["switch", "move_open_point", "load", "cable_type", "settings"];

// A panel whose question is overtaken by a change is made again with the next view.
function unlessOutOfDate(error) {
  if (!(error instanceof OutOfDate)) throw error;
}

export class App {
  constructor() {
    const { option = "", sight = {} } = JSON.parse(sessionStorage.getItem(location.pathname) ?? "{}");
    this.sight = { colour_by: "P", is_change: false, ...sight };
    Object.assign(this, { optionId: option, view: null, panel: optionPanel, shown: {}, baseDrawings: {}, queue: Promise.resolve(), waiting: 0 });
    this.stage = new Stage(this);
  }

  get isBase() { return this.view.option === this.view.options[0].id; }
  get about() { return { option: this.view.option, seen: this.view.moment }; }
  get optionName() { return this.view.options.find(({ id }) => id === this.view.option).name; }

  question(what, body = {}) { return ask(what, { ...this.about, ...body }); }

  // Views are fetched one at a time, so that each request is made from the answer to the one before.
  inTurn(work) {
    const busy = (more) => document.body.classList.toggle("busy", (this.waiting += more) > 0);
    busy(1);
    const done = this.queue.then(work).finally(() => busy(-1));
    this.queue = done.catch(() => {});
    // A promise of its own, so that a failure that the caller leaves alone is reported.
    return done.then((answer) => answer);
  }

  sightWith(once = {}) {
    return { ...this.sight, holds: this.baseDrawings[this.sight.layout]?.holds ?? "", ...once };
  }

  // `once` is for this request only.
  refresh(sight = {}, once = {}) {
    return this.inTurn(async () => {
      Object.assign(this.sight, sight);
      this.take(await ask("view", { option: this.optionId, sight: this.sightWith(once) }));
    });
  }

  showOption(id) {
    hideMessage();
    return this.inTurn(async () => this.take(await ask("view", { option: id, sight: this.sightWith() })));
  }

  // `next` is the panel to show after it. The first edit turns to the colours of what it changes, unless some were chosen.
  change(what, body = {}, next = null) {
    const { visit } = this;
    this.hasJustChanged = true;
    return this.inTurn(async () => {
      if (visit !== this.visit) throw refusal("Another option has come into view since that click, so nothing was done.");
      const startsAnOption = this.isBase && !body.for_all && ["edit", "take"].includes(what);
      const sight = startsAnOption && !this.hasChosenColours ? { is_change: true } : {};
      const view = await this.question(what, { ...body, sight: this.sightWith({ ...sight, without_sheet: KEEPING_THE_WIRES.includes(body.edit?.kind) }) });
      Object.assign(this.sight, sight);
      if (next) this.panel = next;
      this.take(view, startsAnOption);
      view.done.words ? showMessage(view.done.words, { details: view.done.notices.map(({ text }) => text) }) : hideMessage();
      return view;
    });
  }

  edit(edit, next = null) { return this.change("edit", { edit }, next); }

  // A `visit` lasts as long as one option is shown, from the base that it was begun on.
  take(view, isSameVisit = false) {
    const { view: before, study: was } = this;
    if (view.baseDrawing) this.baseDrawings[view.layout] = { holds: view.holds, drawing: view.baseDrawing };
    if (view.layout === "diagram" && !view.drawing.sheets) {
      for (const key of ["sheets", "sheetName", `sheet.${was.sheetName}`]) view.drawing[key] = was[key];
      this.refresh();
    }
    Object.assign(this, { view, optionId: view.option, study: { ...this.baseDrawings[view.layout].drawing, ...view.drawing } });
    Object.assign(this.sight, { layout: view.layout, sheet: view.drawing.sheetName ?? this.sight.sheet });
    sessionStorage.setItem(location.pathname, JSON.stringify({ option: view.option, sight: this.sight }));
    if (before?.option !== view.option && !isSameVisit) this.visit = {};
    const isOtherGrid = before?.option !== view.option || before.changedAt !== view.changedAt;
    if (view.misfits || (was && !this.isStillThere(this.panel.item, was))) this.panel = optionPanel;
    if (isOtherGrid) this.shown = { look: { chosen: this.panel.item } };
    this.keepingFocus(() => {
      showHeader(this);
      this.stage.show();
    });
    setBanner("kept", view.notKept && `Your options cannot be kept on disk, and are lost when netrel stops. ${view.notKept}`);
    if (isOtherGrid) this.showPanel();
  }

  // Rows move when a part is removed, or the files are read again.
  isStillThere(item, was) {
    if (!item) return true;
    const [key, row] = item.node === undefined ? ["branch.id", item.branch ?? branchOf(item.end)] : ["node.node", item.node];
    return this.study[key][row] === was[key][row];
  }

  choose(item, { moveThere = false } = {}) {
    if (item && moveThere) this.stage.goTo(item);
    if (this.view.misfits) return null;
    return this.open(!item ? optionPanel : item.node !== undefined ? stationPanel(item.node) : item.end !== undefined ? switchPanel(item.end) : cablePanel(item.branch));
  }

  async open(panel) {
    hideRefusal();
    this.panel = panel;
    await this.showPanel();
    const box = document.getElementById("panel");
    box.scrollTop = 0;
    if (document.activeElement.tagName !== "CANVAS") (box.querySelector("[data-first]") ?? box).focus({ preventScroll: true });
  }

  async openPrice() {
    await this.open(optionPanel);
    document.querySelector("#panel [name=investment]").focus();
  }

  async showPanel() {
    const turn = (this.panelTurn = {}), box = document.getElementById("panel");
    const shown = await Promise.resolve(this.panel(this)).catch(unlessOutOfDate);
    if (!shown || turn !== this.panelTurn) return;
    const close = this.panel === optionPanel ? "" : button("✕", () => this.choose(null), { ariaLabel: "Close", title: "Close (Esc)" });
    const title = element("h2", {}, shown.title, shown.subtitle ? element("small", {}, element("br"), shown.subtitle) : "");
    const restoreTyping = this.builtFor?.panel === this.panel && this.builtFor.visit === this.visit ? rememberTyping(box) : null;
    this.builtFor = { panel: this.panel, visit: this.visit };
    this.keepingFocus(() => box.replaceChildren(element("div", { className: "heading" }, title, close), ...shown.content.filter(Boolean)));
    restoreTyping?.();
    this.shown = Object.assign(shown, { look: { chosen: this.panel.item, ...shown.look } });
    this.stage.paint();
    shown.afterwards?.(() => turn === this.panelTurn).catch(unlessOutOfDate);
  }

  keepingFocus(rebuild) {
    const focused = document.activeElement, area = focused.closest("#panel, header, .tools");
    rebuild();
    if (!area || focused.isConnected) return;
    const twin = [...area.querySelectorAll("[data-key]:enabled")].find(({ dataset }) => dataset.key === focused.dataset.key);
    (twin ?? document.getElementById("panel")).focus({ preventScroll: true });
  }

  // Every failure ends up here.
  report(error) {
    if (error instanceof Stopped) return this.showStopped(true);
    if (error instanceof OutOfDate) {
      showMessage("This option has just been changed in another tab, so nothing was done. Here it is as it is now.", { isRefusal: true });
      return this.refresh();
    }
    if (!(error instanceof Refused)) console.error(error);
    const [first, ...others] = error.problems?.map(({ text }) => text) ?? [`The page failed at this. Reload it. (${error})`];
    return showMessage(first, { details: others, isRefusal: true });
  }

  showStopped(isStopped) {
    document.body.classList.toggle("stopped", isStopped);
    setBanner("stopped", isStopped && "netrel has stopped. Start it again with the same command, and use its new address. Your options are kept.");
  }

  async poll() {
    try {
      const { moment, changedFiles } = await ask("status");
      const reload = button("Read them again", () => this.change("reload").then(() => setBanner("files", null)), { className: "main" });
      this.showStopped(false);
      setBanner("files", changedFiles.length && `Changed on disk: ${changedFiles.join(", ")}. The figures are still those of the old files. Your options will be kept.`, reload);
      if (!this.waiting && moment > this.view.moment) await this.refresh();
    } catch (error) {
      this.report(error);
    }
    setTimeout(() => this.poll(), POLL_MS);
  }
}
