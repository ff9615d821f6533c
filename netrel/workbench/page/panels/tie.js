// Drawing a tie: two stations, by click or by name, and then its length and type.
import { refusal } from "../server.js";
import { CHOSEN, element, nameOf, search } from "../shared.js";
import { choice, field, form, numberIn, numberInput, small, textInput } from "../widgets.js";
import { nodeAt } from "../words.js";
import { cablePanel } from "./cable.js";

export function tiePanel(from) {
  const panel = async (app) => {
    const { study } = app, { types, hasDistances } = await app.question("new_cables"), look = {};
    const stations = ["open_node", "closed_node"].map((name, at) => textInput(name, at || from === undefined ? "" : nameOf(study, { node: from }), { isFirst: at === Number(from !== undefined) }));
    const exactly = ({ value }) => [study["node.name"], study["node.node"]].map((names) => names.indexOf(value.trim())).find((node) => node >= 0);
    const lead = element("p", { className: "lead" });
    const showEnds = () => {
      const [one, other] = stations.map(exactly);
      look.marks.splice(0, 2, ...[one, other].map((node, at) => ({ node, colour: CHOSEN, text: String(at + 1) })).filter(({ node }) => node !== undefined));
      lead.textContent = one === undefined ? "Click the first station, or type its name." : `Click the station that the tie from ${stations[0].value} leads to, or type its name.`;
      return one !== undefined && other !== undefined;
    };
    look.marks = [];
    showEnds();

    const idIn = (input) => {
      const found = search(study, input.value).filter(({ node }) => node !== undefined), node = exactly(input) ?? (found.length === 1 ? found[0].node : undefined);
      if (node !== undefined) return study["node.node"][node];
      const names = found.slice(0, 5).map((item) => nameOf(study, item)).join(", ");
      throw refusal(names ? `Several stations are called something like '${input.value}': ${names}. Type the whole name.` : `No station is called '${input.value}'. Click one, or type its name.`, input.name);
    };
    const submit = (controls) => {
      const edit = { kind: "tie", open_node: idIn(stations[0]), closed_node: idIn(stations[1]), length_km: numberIn(controls.length_km) ?? undefined, type: controls.type.value || undefined };
      return app.edit(edit, newestCable);
    };
    const made = form(app, [
      field("From, where it is open", stations[0]),
      field("To", stations[1]),
      field("Length, km", numberInput("length_km", null, { placeholder: hasDistances ? "from the map" : "" })),
      field("Type", choice("type", [["", "the usual one"], ...types], "")),
    ], "Lay the tie", submit);

    // The second click lays it, if its length is known.
    function onPick(item) {
      const node = item?.end === undefined ? item?.node : nodeAt(study, item.end);
      if (node === undefined || node === exactly(stations[0])) return true;
      stations[Number(exactly(stations[0]) !== undefined)].value = nameOf(study, { node });
      if (showEnds()) hasDistances || made.elements.length_km.value ? made.requestSubmit() : made.elements.length_km.focus();
      app.stage.paint();
      return true;
    }
    return { title: "Draw a tie", content: [lead, made, small("It gets a load switch at each end, and is normally open.")], look, onPick };
  };
  return Object.assign(panel, from !== undefined && { item: { node: from } });
}

// New rows come last.
function newestCable(app) {
  app.panel = cablePanel(app.study["branch.id"].length - 1);
  return app.panel(app);
}
