// One tip at a time, shown when asked for. Typing, moving the cursor or Escape takes it away.
import { StateEffect, StateField, keymap, showTooltip } from "../vendor/codemirror.js";

const setTip = StateEffect.define();

const tip = StateField.define({
  create: () => null,
  update(shown, { effects, docChanged, selection }) {
    const effect = effects.findLast((each) => each.is(setTip));
    return effect ? effect.value : docChanged || selection ? null : shown;
  },
  provide: (field) => showTooltip.from(field),
});

export function showTip(view, pos, dom) {
  dom.role = "status";
  if (pos <= view.state.doc.length) view.dispatch({ effects: setTip.of({ pos, create: () => ({ dom }) }) });
}

export function hideTip(view) {
  if (view.state.field(tip)) view.dispatch({ effects: setTip.of(null) });
}

export const tips = [tip, keymap.of([{ key: "Escape", run: hideTip }])];
