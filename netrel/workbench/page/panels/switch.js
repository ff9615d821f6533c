// A switch. An open point also shows every place on its ring, with what moving there would gain.
import { decimalsFor, element, rounded } from "../shared.js";
import { button, buttons, heading, link, paragraph, small } from "../widgets.js";
import { branchOf, changeTag, endName, nodeAt, signed, stationAt, switchState } from "../words.js";

const BETTER = "#5ba3d9", BEST = "#0b4a8f", WORSE = "#f9c48f", UNKNOWN = "white", OVERLOADS = "#e00000";
const PLACES_EACH_WAY = 5;
let showsWholeRing = false;

export function switchPanel(end, { framesRing = false } = {}) {
  const panel = async (app) => {
    const { study } = app, own = await app.question("switch", { row: end }), branch = branchOf(end), node = nodeAt(study, end);
    const ring = own.ring?.length > 1 ? ringPart(app, own) : { content: own.ring ? [small("It is on no ring, so it cannot move.")] : [] };
    if (framesRing) app.stage.showItems([{ end }, ...(own.ring ?? [])]);
    framesRing = false;
    const near = paragraph("In ", link(study["branch.id"][branch], () => app.choose({ branch })), " at ", link(stationAt(study, end), () => app.choose({ node })));
    return {
      ...ring,
      title: `${own.isOpen ? "Open point at " : ""}${endName(study, end)}`,
      subtitle: [switchState(own), own.id].filter(Boolean).join(" · "),
      content: [...(ring.lead ?? []), own.id === undefined ? forSolidEnd(app, end) : forSwitch(app, own), ...movesHere(app, own), near, ...ring.content],
    };
  };
  return Object.assign(panel, { item: { end } });
}

function forSwitch(app, { id, kind, isOpen, hasRemoteControl }) {
  const change = (label, key, cells) => button(label, () => app.edit({ kind: "switch", switch: id, ...cells }), { key });
  return buttons(
    change(isOpen ? "Close it" : "Open it", "open", { open: !isOpen }),
    change(kind === "breaker" ? "Make it no breaker" : "Make it a breaker", "breaker", { breaker: kind !== "breaker" }),
    kind !== "fuse" && change(hasRemoteControl ? "Take remote control away" : "Give it remote control", "remote", { remote_control: !hasRemoteControl }),
  );
}

function forSolidEnd(app, end) {
  const { study } = app, place = { kind: "new_switch", branch: study["branch.id"][branchOf(end)], node: study["node.node"][nodeAt(study, end)] };
  return buttons(button("Put a load switch here", () => app.edit({ ...place, breaker: false })), button("Put a breaker here", () => app.edit({ ...place, breaker: true })));
}

const move = (app, from, to) => app.edit({ kind: "move_open_point", close: from.id, open: to.id }, switchPanel(to.end));

function movesHere(app, own) {
  const moves = (own.openPoints ?? []).map((from) => button(`Move the open point here from ${endName(app.study, from.end)}`, () => move(app, from, own), { className: "text" }));
  return moves.length ? [buttons(...moves)] : [];
}

// By NGE, or without load by SAIDI. There is no `end` if none gains.
export function bestPlace({ ends, overloads, isExact, ...changes }) {
  const by = changes.nge.some(Boolean) ? "nge" : "saidi", change = changes[by];
  const [best] = [...ends.keys()].filter((at) => change[at] < 0 && !overloads[at]).sort((one, other) => change[one] - change[other]);
  return { by, end: ends[best], saving: best !== undefined && `${isExact ? "" : "about "}${rounded(-change[best])} ${by === "nge" ? "kWh a year" : "minutes of SAIDI"}` };
}

// It can be used at once, and gets its figures when they come.
function ringPart(app, own) {
  const { study } = app, places = own.ring.map((place) => ({ ...place, colour: UNKNOWN, isTarget: true })), others = places.filter(({ end }) => end !== own.end);
  const lead = element("div", { className: "lead" }, paragraph("Click a diamond on the ring to move it there."), small("Working out what each place gains…")), body = element("tbody"), below = element("div");
  const row = (place) => {
    const isHere = place.end === own.end, name = endName(study, place.end);
    const cells = isHere ? [element("td", { colSpan: 2 }, "it is here")] : [element("td"), element("td")];
    const label = element("td", { className: "text" }, isHere ? `◇ ${name}` : link(name, () => move(app, own, place), { key: `place ${place.end}` }));
    place.show = (changes) => changes.forEach((change, at) => cells[at].replaceChildren(change));
    place.label = label;
    return element("tr", { ariaCurrent: isHere }, label, ...cells);
  };
  body.append(...places.map(row));
  const here = places.findIndex(({ end }) => end === own.end), far = [...body.rows].filter((_, at) => !showsWholeRing && Math.abs(at - here) > PLACES_EACH_WAY);
  for (const one of far) one.hidden = true;
  const showAll = link(`Show all ${places.length} places`, () => {
    for (const one of far) one.hidden = false;
    [showsWholeRing, showAll.hidden] = [true, true];
    body.querySelector("button").focus();
  }, { hidden: !far.length });
  const header = element("tr", {}, element("th", { className: "text" }, "Move it to"), element("th", {}, "NGE, kWh"), element("th", {}, "SAIDI, min"));

  async function afterwards(isStillShown) {
    const gains = await app.question("ring", { row: own.end });
    if (!isStillShown()) return;
    const decimals = { nge: Math.max(decimalsFor(gains.nge) - 1, 0), saidi: decimalsFor(gains.saidi) };
    for (const place of others) {
      const at = gains.ends.indexOf(place.end);
      Object.assign(place, { nge: gains.nge[at], saidi: gains.saidi[at], overloads: gains.overloads[at] });
      place.show([changeTag(place.nge, decimals.nge), changeTag(place.saidi, decimals.saidi)]);
      if (place.overloads) place.label.append(element("small", { className: "alarm" }, "goes over a limit"));
    }
    const { by, end: bestEnd, saving } = bestPlace(gains), best = others.find(({ end }) => end === bestEnd);
    for (const place of others) place.colour = place.overloads ? OVERLOADS : place === best ? BEST : place[by] < 0 ? BETTER : place[by] > 0 ? WORSE : UNKNOWN;
    const isKnown = others.every((place) => place[by] !== null || place.overloads), anyOverloads = others.some(({ overloads }) => overloads);
    const verdict = best
      ? [paragraph(`By ${by.toUpperCase()}, the best place${anyOverloads ? " within limits" : ""} is `, element("strong", {}, endName(study, best.end)), `, which saves ${saving}.`), buttons(button("Move it there", () => move(app, own, best), { className: "main" }))]
      : [paragraph(isKnown ? `No place on its ring${anyOverloads ? " that is within limits" : ""} has a lower ${by.toUpperCase()} than this one.` : "")];
    if (!isKnown) verdict.push(small("Some places would take too long to weigh ahead. Move it there to see."));
    lead.replaceChildren(...verdict, small(`Click any diamond on the ring to move it there. Blue gains and orange loses${anyOverloads ? "; red goes over a limit" : ""}.`));
    below.replaceChildren(small(`Changes a year, against the grid as it is shown.${gains.isExact ? "" : " They are estimates: a move gives the exact figures."}`),
      gains.hasTriedAllForLimits ? "" : small("Without a loading limit in the settings, only the best place is tried for overloads beforehand."));
    app.stage.paint();
  }

  const placeOf = (item) => others.find(({ end }) => end === item?.end);
  return {
    lead: [lead],
    content: [heading("Along its ring"), element("table", {}, element("thead", {}, header), body), paragraph(showAll), below],
    look: { marks: others, halo: [...new Set(places.map(({ end }) => branchOf(end)))] },
    onPick: (item) => placeOf(item) && move(app, own, placeOf(item)),
    tipOf(item) {
      const place = placeOf(item), change = place?.nge == null ? "" : `\nNGE ${signed(place.nge, decimalsFor([place.nge]))} kWh a year`;
      return place && `Move the open point to ${endName(study, place.end)}${change}${place.overloads ? "\nThat goes over a limit" : ""}`;
    },
    afterwards,
  };
}
