// Completion, hover and going to a definition. Python answers each, as it would for any editor.
import { element, paragraphs } from "../dom.js";
import { ask } from "../server.js";
import * as cm from "../vendor/codemirror.js";
import { offsetOf, placeOf } from "./places.js";
import { showTip, tips } from "./tips.js";

export function assistance({ desk, listing, goTo }) {
  /** Help that cannot be had, as with the server away, is not worth a message. */
  const about = (question, { doc }, offset) =>
    ask(question, { ...desk.request, file: desk.shown.name, ...placeOf(doc, offset) }).catch(() => ({}));

  async function complete({ state, pos, explicit }) {
    if (!explicit && !/[\w.$]/.test(state.sliceDoc(pos - 1, pos))) return null;
    const { column, items } = await about("complete", state, pos);
    if (!items?.length) return null;
    const options = items.map(({ label, kind, detail }) => ({
      label,
      type: kind,
      detail: detail.replaceAll("`", ""),
    }));
    return {
      from: offsetOf(state.doc, state.doc.lineAt(pos).number, column),
      options,
      validFor: /^[\w.$]+$/,
    };
  }

  async function hover({ state }, offset, side = 1) {
    const { text, line, column, endColumn } = await about("hover", state, Math.max(offset - (side < 0), 0));
    if (!text) return null;
    const [pos, end] = [column, endColumn].map((each) => offsetOf(state.doc, line, each));
    return {
      pos,
      end,
      create: () => ({ dom: element("div", { className: "hover-tip" }, ...paragraphs(text)) }),
    };
  }

  async function explain(view) {
    const { state } = view;
    const { head } = state.selection.main;
    const [word, code] = await Promise.all([hover(view, head), listing.explain(state, head)]);
    const parts = [word?.create().dom, code].filter(Boolean);
    if (parts.length && view.state.selection === state.selection)
      showTip(view, head, element("div", {}, ...parts));
  }

  async function goToDefinition({ state }) {
    const place = await about("definition", state, state.selection.main.head);
    if (place.file) goTo(place);
  }

  const command = (action) => (view) => Boolean(action(view));
  return [
    tips,
    // Enter must go on ending a line, so it takes a completion only once an arrow key has chosen one.
    cm.autocompletion({ override: [complete], selectOnOpen: false, icons: false, maxRenderedOptions: 8 }),
    cm.hoverTooltip(hover, { hideOnChange: true }),
    cm.keymap.of([
      { key: "Tab", run: cm.acceptCompletion },
      { key: "Mod-i", run: command(explain) },
      { key: "F2", run: command(goToDefinition) },
    ]),
  ];
}
