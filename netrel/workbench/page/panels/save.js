// Writing an option as a scenario file, and the report, the workbook and a picture.
import { ask, follow } from "../server.js";
import { count, element } from "../shared.js";
import { button, buttons, choice, field, folded, heading, noticeLines, progressBar, small } from "../widgets.js";

export function savePanel() {
  const written = element("div", { role: "status" });
  const language = choice("language", [["en", "English"], ["nl", "Dutch"]], "en"), suffix = choice("suffix", ["png", "svg", "pdf"], "png");

  function told({ id, name, command, notices }) {
    const file = element("a", { href: `saved/${id}`, target: "_blank", rel: "noopener" }, name);
    return element("div", { className: "lead" }, "Saved ", file,
      ...(command ? [small("This gives the figures that the page had when it was saved:"), element("code", {}, command)] : []),
      notices.length ? folded(count(notices.length, "{count} notice", "{count} notices"), ...noticeLines(notices)) : "");
  }

  async function write(app, what) {
    const [[node] = []] = app.study[`sheet.${app.study.sheetName}`]?.nodes.filter(([one]) => app.study["node.feeder"][one] !== app.study.noFeeder) ?? [];
    const sight = { ...app.sight, sheet_with: app.study["node.node"][node] };
    const { id } = await app.question("export", { what, language: language.value, suffix: suffix.value, sight });
    const progress = progressBar(() => ask("cancel", { id }));
    written.prepend(progress);
    try {
      const { outcome } = await follow(id, progress.show);
      if (outcome) progress.after(told(outcome));
    } finally {
      progress.remove();
    }
  }

  return (app) => {
    const saveScenario = async () => written.prepend(told((await app.change("save_scenario")).saved));
    const isLoading = app.sight.colour_by === "loading";
    return {
      title: "Save",
      subtitle: `In ${app.folder}`,
      content: [
        heading(app.isBase ? "The base" : app.optionName),
        buttons(!app.isBase && button("Scenario file", saveScenario, { className: "main", isFirst: true }), button("Picture", () => write(app, "picture"))),
        small(isLoading ? "The picture is of P, as there is none of loading." : "The picture has the view and the colours that you see."),
        heading("All options"),
        buttons(button("Report", () => write(app, "report")), button("Workbook", () => write(app, "workbook"))),
        field("Language of picture and report", language),
        field("Kind of picture", suffix),
        small("No file is ever replaced. Options that you do not save are kept too, and come back at the next start."),
        written,
      ],
    };
  };
}
