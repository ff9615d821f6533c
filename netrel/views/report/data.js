// The figures, and questions about them. Names only ever reach the page through textContent.
const data = JSON.parse(document.getElementById("data").textContent);
const studies = data.studies.map((study) => ({ ...data.studies[0], ...study }));
const KINDS = ["node", "branch", "switch", "common cause", "infeed"];

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// As in the terminal: only zero shows as zero.
function figure(value, digits) {
  if (value === null || Number.isNaN(value)) return "-";
  const rounded = value.toFixed(digits);
  return value && !Number(rounded) ? value.toExponential(1) : rounded;
}

const hasSeveralAreas = (study) => study["infeed.id"].length > 1;

function causeOf(study, number) {
  const kind = study.causeOffsets.findIndex((offset) => offset > number) - 1;
  const names = [study["node.node"], study["branch.id"], study["switch.id"], study["commonCause.id"], study["infeed.id"]][kind];
  return { name: names[number - study.causeOffsets[kind]], kind: KINDS[kind] };
}

async function unpack({ events, ranges, gzip }) {
  const bytes = Uint8Array.from(atob(gzip), (letter) => letter.charCodeAt(0));
  const buffer = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  let offset = 0;
  const next = (Type, length) => new Type(buffer, (offset += 4 * length) - 4 * length, length);
  const [cause, refused, maintained, rangeCount] = [0, 1, 2, 3].map(() => next(Int32Array, events));
  const [start, length, way] = [0, 1, 2].map(() => next(Int32Array, ranges));
  for (const steps of [cause, start]) for (let at = 1; at < steps.length; at++) steps[at] += steps[at - 1];
  return { cause, refused, maintained, rangeCount, start, length, way, rate: next(Float32Array, events), minutes: next(Float32Array, ranges) };
}

// Calls visit for every range of lost nodes, with its event.
async function eachRange(study, visit) {
  const outages = await (study.outages.unpacked ??= unpack(study.outages));
  for (let event = 0, range = 0; event < outages.cause.length; event++) {
    for (const stop = range + outages.rangeCount[event]; range < stop; range++) visit(outages, event, range);
  }
}

// One row for each cause, with its refusals and maintenance added in.
async function causesOfNode(study, node) {
  const rank = study["node.rank"][node];
  const causes = new Map();
  await eachRange(study, (outages, event, range) => {
    if (rank < outages.start[range] || rank >= outages.start[range] + outages.length[range]) return;
    const number = outages.cause[event];
    if (!causes.has(number)) causes.set(number, { ...causeOf(study, number), f: 0, p: 0, likeliest: 0 });
    const cause = causes.get(number);
    const rate = outages.rate[event];
    cause.f += rate;
    cause.p += rate * outages.minutes[range];
    if (rate > cause.likeliest) {
      const circumstance = outages.refused[event] >= 0 ? "after a refusal, " : outages.maintained[event] >= 0 ? "in maintenance, " : "";
      Object.assign(cause, { likeliest: rate, way: circumstance + data.ways[outages.way[range]] });
    }
  });
  return [...causes.values()];
}

// Who is out when the branch fails and the protection works, and how often it goes otherwise.
async function effectOfBranch(study, branch) {
  const nodeAtRank = [];
  study["node.rank"].forEach((rank, node) => (nodeAtRank[rank] = node));
  const lost = [];
  const otherEvents = new Map();
  await eachRange(study, (outages, event, range) => {
    if (outages.cause[event] !== study.causeOffsets[1] + branch) return;
    if (outages.refused[event] >= 0 || outages.maintained[event] >= 0) return void otherEvents.set(event, outages.rate[event]);
    for (let rank = outages.start[range]; rank < outages.start[range] + outages.length[range]; rank++) {
      lost.push({ node: nodeAtRank[rank], minutes: outages.minutes[range], way: data.ways[outages.way[range]] });
    }
  });
  return { lost, otherRate: [...otherEvents.values()].reduce((sum, rate) => sum + rate, 0) };
}
