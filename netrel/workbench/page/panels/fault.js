// A fault, stage by stage: what trips, what is isolated, and who returns when and over which switch.
import { PLAIN, brief, coloursOfFedEnds, element, figure, nameOf, rounded } from "../shared.js";
import { button, buttons, link, small } from "../widgets.js";
import { endName, stationsAndCustomers } from "../words.js";

const OUT = "#1c2430", ISOLATED = "#e00000", BACK_NOW = "#12a150", BACK = "#a9dcbb", OPENED = "#7a3db8", CLOSED = "#0b7a3b";
const MOST_NAMED = 6;

export function faultPanel(branch, isTemporary) {
  let at = 0, course = null, courseOf = null;
  const panel = async (app) => {
    const { study, view } = app, grid = `${view.option} ${view.changedAt}`;
    if (courseOf !== grid) {
      course = await app.question("fault", { row: branch, is_temporary: isTemporary });
      if (!courseOf) app.stage.showItems([{ branch }, ...course.stages.flatMap(({ lost, opened, closed }) => [...lost.map((node) => ({ node })), ...[...opened, ...closed].map((end) => ({ end }))])]);
      courseOf = grid;
    }
    const { stages, remarks, rate_per_year: rate } = course;
    at = Math.max(Math.min(at, stages.length - 1), 0);
    const goTo = (stage) => {
      at = Math.min(Math.max(stage, 0), stages.length - 1);
      app.showPanel();
    };
    const item = (stage, number) => element("li", { ariaCurrent: number === at },
      link(`${minutesText(stage.minutes)}: ${stage.title}`, () => goTo(number), { key: `stage ${number}` }), ...story(study, stage).map((line) => element("small", {}, line)));
    const isLast = at === stages.length - 1;
    return {
      title: `${isTemporary ? "A temporary fault" : "A fault"} in ${study["branch.id"][branch]}`,
      subtitle: rate ? `${rounded(rate)} times a year, or once in ${brief(1 / rate)} years` : "",
      content: [
        stages.length > 0 && buttons(
          button("◀ Back", () => goTo(at - 1), { disabled: !at }),
          button(isLast ? "Start again" : "Next ▶", () => goTo(isLast ? 0 : at + 1), { key: "next", className: "main", isFirst: true }),
          button("To the cable", () => app.choose({ branch }))),
        element("ol", { className: "steps" }, ...stages.map(item)),
        stages.some(({ steps_min: steps }) => steps.length) && small("A is signalling, B the crew, C locating, D isolating and E restoring."),
        ...remarks.map((remark) => small(remark)),
      ],
      ...(stages.length && drawn(study, branch, stages.slice(0, at + 1))),
    };
  };
  return Object.assign(panel, { item: { branch } });
}

const minutesFigure = (minutes) => figure(minutes, Number.isInteger(minutes) ? 0 : 1);
const minutesText = (minutes) => `${minutesFigure(minutes)} min`;

function some(names) {
  return names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${figure(names.length - MOST_NAMED, 0)} more` : "");
}

function story(study, { kind, opened, closed, over, lost, restored, customers, isolated_nodes: isolated, steps_min: steps }) {
  const switches = (ends) => some(ends.map((end) => endName(study, end))), stations = (nodes) => some(nodes.map((node) => nameOf(study, { node })));
  const parts = steps.map((minutes, step) => `${"ABCDE"[step]} ${minutesFigure(minutes)}`).slice(0, kind === "isolate" ? 4 : 5);
  return [
    opened.length && `${kind === "trip" ? "Trips" : "Opens"}: ${switches(opened)}.`,
    kind === "isolate" && isolated.length && `Cut out with the fault: ${stations(isolated)}.`,
    closed.length && `Closes: ${switches(closed)}.`,
    lost.length && `Out: ${stationsAndCustomers(lost.length, customers.lost)}.`,
    restored.length && `Back: ${stationsAndCustomers(restored.length, customers.restored)}${over.length ? ` over ${switches(over)}` : ""}: ${stations(restored)}.`,
    parts.length && `Minutes: ${parts.join(" + ")}.`,
  ].filter(Boolean);
}

function drawn(study, branch, stages) {
  const nodeColours = [], switched = new Map(), now = stages.at(-1), isolated = new Set(now.kind === "repair" ? [] : [branch, ...now.isolated_branches]), open = new Set(study["end.open"]);
  for (const stage of stages) {
    for (const node of stage.lost) nodeColours[node] = OUT;
    for (const node of stage.restored) nodeColours[node] = stage === now ? BACK_NOW : BACK;
    for (const end of stage.opened) switched.set(end, true);
    for (const end of stage.closed) switched.set(end, false);
  }
  for (const node of now.isolated_nodes) if (nodeColours[node] === OUT) nodeColours[node] = ISOLATED;
  const branchColours = coloursOfFedEnds(study, nodeColours).map((colour, one) => (isolated.has(one) ? ISOLATED : colour === ISOLATED ? PLAIN : colour));
  const justSwitched = new Set([...now.opened, ...now.closed]);
  const marks = [...switched].filter(([end, isOpen]) => isOpen !== open.has(end) || justSwitched.has(end)).map(([end, isOpen]) => ({ end, colour: isOpen ? OPENED : CLOSED, text: isOpen ? "O" : "I" }));
  const rows = [[OUT, "out"], [ISOLATED, "!: the fault, and what is cut out with it"], [BACK_NOW, "back in this step"], [BACK, "back already"], [OPENED, "O: opened"], [CLOSED, "I: closed"]];
  return {
    look: { nodeColours, branchColours, nodeGlyphs: null, valueOfNode: null, changedNodes: [], changedBranches: [], chosen: null, marks: [...marks, ...(isolated.size ? [{ branch, colour: ISOLATED, text: "!" }] : [])] },
    legend: { title: `After ${minutesText(now.minutes)}`, rows: rows.map(([colour, label]) => ({ colour, label })) },
  };
}
