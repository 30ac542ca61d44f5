// The frame around the screens, and the start.

import { desk } from "./desk.ts";
import { prepare, stop } from "./engine/client.ts";
import { about } from "./flows/about.ts";
import { home } from "./flows/home.ts";
import { listenForDrops } from "./intake/intake.ts";
import { LANGUAGES, isLanguage, language, nameOf, setLanguage, t } from "./language.ts";
import { h, icon, nodes, p } from "./parts/dom.ts";
import { forgive, isOwing } from "./parts/saving.ts";
import { button, main, redraw, show } from "./parts/screen.ts";

const header = h("header");
const footer = h("footer");

function startOver(): void {
  if (isOwing() && !confirm(t("frame.unsaved"))) return;
  forgive();
  desk.clear();
  stop();
  home();
}

function drawFrame(): HTMLElement {
  document.documentElement.lang = language;
  const options = LANGUAGES.map((code) =>
    h("option", { value: code, lang: code, selected: code === language }, nameOf(code)),
  );
  const chooser = h("select", { "aria-label": t("frame.language") }, options);
  chooser.onchange = () => {
    if (isLanguage(chooser.value)) setLanguage(chooser.value);
    redraw();
    drawFrame().focus();
  };
  header.replaceChildren(
    h("span", { class: "brand" }, icon("sprout"), "regrow"),
    button(t("frame.startOver"), startOver, "quiet"),
    chooser,
  );
  footer.replaceChildren(
    ...nodes([
      p(t("frame.offline")),
      language !== "en" && p(t("language.origin")),
      button(t("about.title"), about, "quiet"),
    ]),
  );
  return chooser;
}

drawFrame();
document.body.append(header, main, footer);
listenForDrops();
addEventListener("beforeunload", (event) => {
  // What has been gathered, and the calls that were made, would be gone too.
  if (isOwing() || desk.given.entries.length > 1) event.preventDefault();
});
home();
prepare().catch(() => {
  show("unsupported", () => ({ title: t("unsupported.title"), body: p(t("unsupported.body")) }));
});
