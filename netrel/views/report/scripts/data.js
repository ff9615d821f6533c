// A study's figures, and questions about them. An item is {node} or {branch}, by its row in the study.
import { say } from "./language.js";

export const LASTING = 0, TEMPORARY = 1;
const BRANCH = 1; // among the kinds of cause

// An option comes with only what differs from the base.
export const wholeStudies = (studies) => studies.map((study) => ({ ...studies[0], ...study }));
export const hasSeveralAreas = (study) => study["infeed.id"].length > 1;
export const hasAny = (study, column) => study[`node.${column}`].some(Boolean);
export const idOf = (study, { node, branch }) => (node === undefined ? study["branch.id"][branch] : study["node.node"][node]);
export const nameOf = (study, item) => study["node.name"][item.node] || idOf(study, item);

// A cable takes the colour of the node that it feeds.
export function coloursOfFedEnds(study, nodeColours) {
  const rank = study["node.rank"];
  return study["branch.from"].map((from, branch) => nodeColours[rank[from] > rank[study["branch.to"][branch]] ? from : study["branch.to"][branch]]);
}

function causeOf(study, number) {
  const kind = study.causeOffsets.findIndex((offset) => offset > number) - 1, row = number - study.causeOffsets[kind];
  const name = kind ? study[["branch.id", "switch.id", "commonCause.id", "infeed.id"][kind - 1]][row] : nameOf(study, { node: row });
  return { name, kind: kind === BRANCH ? study["branch.kind"][row] : Object.values(study.causeKinds)[kind] };
}

async function unpack({ events, ranges, gzip }) {
  const bytes = Uint8Array.from(atob(gzip), (letter) => letter.charCodeAt(0));
  const buffer = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  let offset = 0;
  const next = (Type, length) => new Type(buffer, (offset += 4 * length) - 4 * length, length);
  const [cause, refused, maintained, nature, rangeCount] = [0, 1, 2, 3, 4].map(() => next(Int32Array, events));
  const [start, length, way, momentary] = [0, 1, 2, 3].map(() => next(Int32Array, ranges));
  const [rate, loadFactor, minutes] = [events, events, ranges].map((count) => next(Float32Array, count));
  for (const steps of [cause, start]) for (let at = 1; at < steps.length; at++) steps[at] += steps[at - 1];
  return { cause, refused, maintained, nature, rangeCount, start, length, way, momentary, rate, loadFactor, minutes };
}

// Calls visit for every range of lost nodes, with its event.
async function eachRange(study, visit) {
  const outages = await (study.outages.unpacked ??= unpack(study.outages));
  for (let event = 0, range = 0; event < outages.cause.length; event++) {
    for (const stop = range + outages.rangeCount[event]; range < stop; range++) visit(outages, event, range);
  }
}

// One row for each cause and nature of event, with its refusals, maintenance and load levels added in.
export async function causesOfNode(study, node) {
  const rank = study["node.rank"][node], kw = study["node.p_kw"][node];
  const causes = new Map();
  await eachRange(study, (outages, event, range) => {
    if (rank < outages.start[range] || rank >= outages.start[range] + outages.length[range]) return;
    const number = outages.cause[event], nature = outages.nature[event], key = number * study.natures.length + nature;
    if (!causes.has(key)) causes.set(key, { ...causeOf(study, number), nature, f: 0, p: 0, nge: 0, m: 0, ways: new Map() });
    const cause = causes.get(key), rate = outages.rate[event];
    if (outages.momentary[range]) return void (cause.m += rate);
    cause.f += rate;
    cause.p += rate * outages.minutes[range];
    cause.nge += (rate * outages.loadFactor[event] * outages.minutes[range] * kw) / 60;
    const way = study.ways[outages.way[range]];
    addTo(cause.ways, outages.refused[event] >= 0 ? say("after a refusal, {way}", { way }) : outages.maintained[event] >= 0 ? say("in maintenance, {way}", { way }) : way, rate);
  });
  return [...causes.values()].map((cause) => ({ ...cause, way: largestFirst(cause.ways)[0]?.[0] }));
}

export const addTo = (sums, key, amount) => sums.set(key, (sums.get(key) ?? 0) + amount);
export const largestFirst = (sums) => [...sums].sort((one, other) => other[1] - one[1]);

// Who is out after a fault of this nature in the branch when the protection works, and how often it goes otherwise.
// With load levels a node has several outcomes, each with its rate.
export async function effectOfBranch(study, branch, nature) {
  const nodeAtRank = [];
  study["node.rank"].forEach((rank, node) => (nodeAtRank[rank] = node));
  const outcomes = new Map(), otherEvents = new Map();
  await eachRange(study, (outages, event, range) => {
    if (outages.cause[event] !== study.causeOffsets[1] + branch || outages.nature[event] !== nature) return;
    if (outages.refused[event] >= 0 || outages.maintained[event] >= 0) {
      // The reclosure before a fuse blows is an event of its own, but the same fault.
      if (outages.way[range] !== study.reclose) otherEvents.set(event, outages.rate[event]);
      return;
    }
    const outcome = { rate: outages.rate[event], minutes: outages.minutes[range], way: study.ways[outages.way[range]], isMomentary: Boolean(outages.momentary[range]) };
    for (let rank = outages.start[range]; rank < outages.start[range] + outages.length[range]; rank++) {
      (outcomes.get(nodeAtRank[rank]) ?? outcomes.set(nodeAtRank[rank], []).get(nodeAtRank[rank])).push(outcome);
    }
  });
  return { outcomes, otherRate: [...otherEvents.values()].reduce((sum, rate) => sum + rate, 0) };
}
