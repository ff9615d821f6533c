// Asking for a plan, following the search, and taking its steps. The search goes on while other panels are shown.
import { showMessage } from "../messages.js";
import { ask, follow, refusal } from "../server.js";
import { CHOSEN, count, element, figure, rounded } from "../shared.js";
import { button, buttons, field, folded, form, heading, link, noticeLines, numberIn, numberInput, paragraph, progressBar, small, tick } from "../widgets.js";
import { withMinus } from "../words.js";

const KINDS = {
  open_point: "Move open points", breaker: "Breakers", remote: "Remote control", tie: "New ties",
  reinforce: "Heavier cables", replace: "Replace cables", indicator: "Fault indicators", station: "Automate stations",
};

const gridOf = ({ view }) => `${view.option} ${view.changedAt}`;

export function suggestPanel() {
  let request = { kinds: ["open_point", "breaker", "remote", "tie"], count: 5, budget: null }, progress = null, plan = null;

  async function search(app) {
    const forName = app.isBase ? "the base" : app.optionName, forGrid = gridOf(app), { id } = await app.question("suggest", request);
    const showIfOpen = () => app.panel === panel && app.showPanel();
    [progress, plan] = [progressBar(() => ask("cancel", { id })), null];
    showIfOpen();
    try {
      const { outcome } = await follow(id, progress.show);
      plan = outcome && { ...outcome, id, forName, forGrid };
    } finally {
      progress = null;
      showIfOpen();
    }
    const frame = () => app.stage.showItems(plan.steps.flatMap(({ station, other_station }) => [station, other_station]).map((id) => ({ node: app.study["node.node"].indexOf(id) })).filter(({ node }) => node >= 0));
    if (!plan) showMessage("The search is cancelled.");
    else if (app.panel === panel) frame();
    else showMessage("The suggestions are ready.", { action: button("Show them", () => app.open(panel).then(frame)) });
  }

  function panel(app) {
    const { currency } = app.view.figures ?? {};
    const asking = form(app, [
      element("fieldset", {}, ...Object.entries(KINDS).map(([kind, label]) => tick(label, kind, request.kinds.includes(kind)))),
      field("Most measures", numberInput("count", request.count)),
      field(`Budget, ${currency}`, numberInput("budget", request.budget, { placeholder: "any" })),
    ], "Find the best plan", (controls) => {
      request = { kinds: Object.keys(KINDS).filter((kind) => controls[kind].checked), count: numberIn(controls.count), budget: numberIn(controls.budget) };
      if (!request.kinds.length) throw refusal("Tick at least one kind of measure.");
      return search(app);
    });
    const title = "Suggestions";
    if (progress) return { title, content: [progress, small("You can go on working meanwhile.")] };
    if (!plan) return { title, content: [paragraph(`The best measures on top of ${app.isBase ? "the base" : app.optionName}.`), asking] };
    const shown = planPart(app, plan, currency);
    return { title, subtitle: `On top of ${plan.forName}`, look: shown.look, content: [plan.forGrid !== gridOf(app) && element("p", { className: "alarm" }, "These figures are for the grid and the settings as they were when you asked."), ...shown.content, heading("Ask again"), asking] };
  }
  return panel;
}

function planPart(app, plan, currency) {
  const { id, steps, notices } = plan;
  const { study } = app, nodeOf = (name) => study["node.node"].indexOf(name);
  const take = (number) => app.change("take", { job: id, steps: number }).then(() => {
    plan.forGrid = gridOf(app);
    return app.showPanel();
  });
  const item = (step, at) => {
    const money = [step.investment !== null && `costs ${figure(step.investment, 0)} ${currency}`, step.npv !== null && `net present value ${withMinus(figure(step.npv, 0))}`];
    const gain = step.nge_gain_kwh_per_year ? `${withMinus(rounded(step.nge_gain_kwh_per_year))} kWh a year` : `${withMinus(rounded(step.saidi_gain_min))} minutes of SAIDI`;
    return element("li", {},
      link(`${at + 1}. ${step.name}`, () => nodeOf(step.station) >= 0 && app.stage.goTo({ node: nodeOf(step.station) }), { title: "Show where" }),
      element("small", {}, `${[`Saves ${gain}`, ...money].filter(Boolean).join("; ")}. ${step.who_gains}.`),
      buttons(button(at ? `Take steps 1 to ${at + 1}` : "Take step 1", () => take(at + 1))));
  };
  const marks = new Map();
  steps.forEach(({ station }, at) => marks.set(nodeOf(station), [...(marks.get(nodeOf(station)) ?? []), at + 1]));
  marks.delete(-1);
  const lines = steps.filter(({ measure }) => measure === "tie").map((step) => ({ from: nodeOf(step.station), to: nodeOf(step.other_station) })).filter(({ from, to }) => from >= 0 && to >= 0);
  const [warnings, notes] = [true, false].map((isWarning) => notices.filter(({ level }) => (level === "warning") === isWarning));
  return {
    content: steps.length
      ? [buttons(button("Take the whole plan", () => take(steps.length), { className: "main" })), ...noticeLines(warnings), element("ol", { className: "steps" }, ...steps.map(item)),
        notes.length > 0 && folded(count(notes.length, "{count} thing was assumed", "{count} things were assumed"), ...noticeLines(notes))]
      : [element("p", { className: "lead" }, "No measure of these kinds gains or pays."), ...noticeLines(notices)],
    look: { marks: [...marks].map(([node, numbers]) => ({ node, colour: CHOSEN, text: numbers.join(",") })), lines },
  };
}
