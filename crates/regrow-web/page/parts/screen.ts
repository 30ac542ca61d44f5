// One step to a screen, and what happens around a step that takes time or fails.

import { Cancelled, Failed, call, stop } from "../engine/client.ts";
import type { Given, Gives, Step, Takes } from "../engine/protocol.ts";
import { t } from "../language.ts";
import { type Child, h, nodes, p } from "./dom.ts";
import { box, notices } from "./notices.ts";

export type Action = () => void | Promise<void>;

export interface Screen {
  /** The ceremony that the step belongs to. */
  topic?: string | undefined;
  title: string;
  body: Child;
  /** The way on, which Enter in a field also takes. */
  next?: { label: string; run: Action } | false | undefined;
  others?: Child;
  /** What comes after the buttons. */
  below?: Child;
  back?: Action | undefined;
  /** Called when another screen takes its place. */
  leave?: () => void;
}

/** Work that ends sooner than this, in milliseconds, shows no dialog. */
const PATIENCE = 400;

export const main = h("main");
const alerts = h("div", { role: "alert", class: "alerts" });
let current: { name: string; draw: () => Screen; leave: (() => void) | undefined } | undefined;
let isBusy = false;

export function show(name: string, draw: () => Screen): void {
  current?.leave?.();
  const { topic, title, body, next, others, below, back, leave } = draw();
  current = { name, draw, leave };
  const heading = h("h1", { tabindex: -1 }, title);
  const actions = nodes([
    next && h("button", { class: "primary", type: "submit" }, next.label),
    others,
    back && button(t("back"), back, "quiet"),
  ]);
  const form = h(
    "form",
    { autocomplete: "off" },
    body,
    alerts,
    actions.length > 0 && h("div", { class: "actions" }, actions),
    below,
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    if (next) attempt(next.run);
  };
  alerts.replaceChildren();
  main.dataset.screen = name;
  main.replaceChildren(...nodes([topic && h("p", { class: "topic" }, topic), heading, form]));
  document.title = `${title} · regrow`;
  scrollTo(0, 0);
  heading.focus({ preventScroll: true });
}

export function redraw(): void {
  if (current) show(current.name, current.draw);
}

/** Says on the present screen why it cannot go on. */
export function complain(complaint: Child): void {
  alerts.replaceChildren(
    ...nodes(typeof complaint === "string" ? box("danger", p(complaint)) : complaint),
  );
  alerts.scrollIntoView({ block: "nearest" });
}

export function explain(error: unknown): void {
  if (error instanceof Failed) complain(notices(error.notices, "danger"));
  else if (error instanceof Cancelled) complain(box("note", p(t("work.cancelled"))));
  else complain(t("work.crashed"));
}

/** Runs what the user asked for, unless something else is still running. */
export function attempt(action: Action): void {
  if (isBusy) return;
  isBusy = true;
  main.setAttribute("aria-busy", "true");
  alerts.replaceChildren();
  void (async () => {
    try {
      await action();
    } catch (error) {
      explain(error);
    } finally {
      isBusy = false;
      main.removeAttribute("aria-busy");
    }
  })();
}

export function button(label: Child, action: Action, style = ""): HTMLButtonElement {
  const element = h("button", { type: "button", class: style }, label);
  element.onclick = () => {
    attempt(action);
  };
  return element;
}

/** A large button that leads into a ceremony. */
export function choice(title: string, detail: string, action: Action): HTMLButtonElement {
  return button([h("strong", {}, title), h("span", {}, detail)], action, "choice");
}

/** Takes a step in the worker. If that lasts, it shows the progress and a way to cancel. */
export async function work<S extends Step>(
  step: S,
  takes: Takes<S>,
  given?: Given,
): Promise<Gives<S>> {
  const bar = h("progress", { "aria-labelledby": "working" });
  const cancel = h("button", { type: "button" }, t("work.cancel"));
  const dialog = h(
    "dialog",
    { "aria-labelledby": "working" },
    h("h2", { id: "working" }, t("work.title")),
    bar,
    cancel,
  );
  cancel.onclick = dialog.oncancel = () => {
    stop();
  };
  const timer = setTimeout(() => {
    document.body.append(dialog);
    dialog.showModal();
  }, PATIENCE);
  try {
    return await call(step, takes, given, (fraction) => (bar.value = fraction));
  } finally {
    clearTimeout(timer);
    dialog.close();
    dialog.remove();
  }
}
