// Turning the background map on and off.
import { ask } from "../server.js";
import { element } from "../shared.js";
import { button, field, form, paragraph, small, textInput } from "../widgets.js";

export async function backgroundPanel(app) {
  const { background } = app.stage, { whyNot } = await ask("tile_support"), title = "Background map";
  if (whyNot) return { title, content: [paragraph(whyNot)] };
  const turn = async (address) => {
    await ask("set_tiles", { address });
    // The browser lets a page fetch only from where it was told when the page was loaded.
    location.reload();
  };
  const address = textInput("address", background.address, { placeholder: "https://…/{z}/{x}/{y}.png", isFirst: true });
  return {
    title,
    content: [
      element("p", { className: "lead" }, "The server at this address sees which places you look at, and so where your grid is. Use one that you trust, such as your company's."),
      form(app, [field("Address of the tiles", address, "field wide")], "Turn it on", () => turn(address.value), background.address && button("Turn it off", () => turn(null))),
      small("It is off again at the next start, and is in no saved picture. Mind the terms of use of the tiles."),
    ],
  };
}
