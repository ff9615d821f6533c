// Restoration times, the loading limit and the year: for the whole study, or for one option.
import { refusal } from "../server.js";
import { element } from "../shared.js";
import { choice, field, form, heading, numberIn, numberInput, small, tick } from "../widgets.js";

const SEARCHES = [["fixed", "in a fixed time"], ["sequential", "station by station"], ["binary", "by halving"]];

export function settingsPanel() {
  let isForAll = true;
  return async (app) => {
    const { times, inFiles, forAll, own, areasWithOwnTimes } = await app.question("settings");
    const beneath = isForAll ? inFiles : { ...inFiles, ...forAll }, values = { ...beneath, ...(isForAll ? forAll : own) };
    const number = (key, properties = {}) => numberInput(key, values[key], { placeholder: beneath[key] ?? properties.blank ?? "", ariaLabel: properties.label });
    const scope = (label, value) => tick(label, "scope", value === isForAll, { type: "radio", onchange: () => {
      isForAll = value;
      app.showPanel().then(() => document.querySelector("[name=scope]:checked").focus());
    } });
    const time = ([label, ...keys]) => element("tr", {}, element("td", { className: "text" }, label),
      ...keys.map((key, at) => element("td", {}, key ? number(key, { label: `${label}, ${at ? "remote" : "by hand"}` }) : "")));
    const header = element("tr", {}, element("th", { className: "text" }, "Minutes"), element("th", {}, "By hand"), element("th", {}, "Remote"));
    const overruled = isForAll ? Object.keys(own).filter((key) => key in inFiles) : [];

    // A value that equals the one beneath it is taken back, so that it follows that one again.
    const submit = (controls) => {
      const typed = (control) => (control.type === "checkbox" ? control.checked : control.tagName === "SELECT" ? control.value : numberIn(control));
      const changed = Object.keys(inFiles).map((key) => [key, typed(controls[key])]).filter(([key, value]) => value !== values[key]);
      if (!changed.length) throw refusal("No setting was changed.");
      const edit = { kind: "settings", values: Object.fromEntries(changed.map(([key, value]) => [key, value === beneath[key] ? null : value])) };
      return app.change("edit", { edit, for_all: isForAll });
    };
    return {
      title: "Settings",
      content: [
        element("fieldset", {}, scope("For the base and every option", true), scope(app.isBase ? "As a new option, to see what it gains" : "For this option only, to see what it gains", false)),
        overruled.length > 0 && element("p", { className: "small alarm" }, `This option keeps its own ${overruled.join(", ")}.`),
        form(app, [
          field("Year", number("data.year", { blank: "none" })),
          field("Loading limit, %", number("capacity.max_loading_percent", { blank: "not checked" })),
          heading("Restoration"),
          element("table", { className: "times" }, element("thead", {}, header), element("tbody", {}, ...times.map(time))),
          areasWithOwnTimes.length ? small(`These areas keep the times that they have of their own: ${areasWithOwnTimes.join(", ")}.`) : "",
          field("The crew locates", choice("restoration.locate", SEARCHES, values["restoration.locate"])),
          field("Minutes a station visited", number("restoration.locate_per_station_min")),
          tick("Staged: the control room restores what it can first. Remote control earns most of its worth by this.", "restoration.staged", values["restoration.staged"]),
          tick("Stations that signal narrow the search.", "restoration.narrow_search", values["restoration.narrow_search"]),
        ], "Apply", submit),
      ],
    };
  };
}
