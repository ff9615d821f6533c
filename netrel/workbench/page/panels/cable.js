// A cable, line or transformer: what it is, its switches and its type.
import { brief, element, figure, rounded } from "../shared.js";
import { button, buttons, choice, field, form, heading, link, small, split } from "../widgets.js";
import { stationAt, switchState } from "../words.js";
import { faultPanel } from "./fault.js";

export function cablePanel(branch) {
  const panel = async (app) => {
    const { study } = app, cable = await app.question("cable", { row: branch }), id = study["branch.id"][branch];
    const facts = [
      ["Length", cable.lengthKm, (km) => `${brief(km)} km`],
      ["Failures a year", cable.ratePerYear, rounded],
      ["Temporary faults a year", cable.temporaryRatePerYear || null, rounded],
      ["Rating", cable.ratingKva, (kva) => `${figure(kva, 0)} kVA`],
      ["Loading at peak", cable.loadingPercent, (percent) => `${figure(percent, 1)}%`],
    ].filter(([, value]) => value !== null);
    const end = (one) => split(link(`At ${stationAt(study, one.end)}`, () => app.choose({ end: one.end })), element("span", { className: "small" }, switchState(one)));
    const types = cable.types.includes(cable.type) ? cable.types : [[cable.type, cable.type || "(none)"], ...cable.types];
    const retype = form(app, [field("Type", choice("type", types, cable.type), "field wide")], "Lay this type", (controls) => app.edit({ kind: "cable_type", branch: id, type: controls.type.value }));
    return {
      title: id,
      subtitle: `${cable.kind[0].toUpperCase()}${cable.kind.slice(1)} from ${stationAt(study, 2 * branch)} to ${stationAt(study, 2 * branch + 1)}`,
      content: [
        buttons(
          button("Step through its fault", () => app.open(faultPanel(branch, !cable.ratePerYear && cable.temporaryRatePerYear > 0)), { className: "main", isFirst: true }),
          cable.ratePerYear > 0 && cable.temporaryRatePerYear > 0 && button("A temporary fault", () => app.open(faultPanel(branch, true))),
        ),
        element("ul", {}, ...facts.map(([label, value, told]) => split(element("span", {}, label), element("span", {}, told(value))))),
        heading("Switches"),
        element("ul", {}, ...cable.ends.map(end)),
        ...(cable.types.length ? [heading("Change its type"), small("A new cable on the same route."), retype] : []),
      ],
    };
  };
  return Object.assign(panel, { item: { branch } });
}
