// Keyboard shortcuts, and the dialog that lists them.
import { byId, element } from "./dom.js";

/** Such as "Ctrl+Alt+A". With Alt, some keyboards give another character, and then the key's place counts. */
function nameOf(event) {
  const isPlain = /^(\w|\w\w+)$/.test(event.key);
  const key = isPlain ? event.key : event.code.replace("Key", "");
  const modifiers = [
    (event.ctrlKey || event.metaKey) && "Ctrl",
    event.altKey && "Alt",
    event.shiftKey && "Shift",
  ];
  return [...modifiers.filter(Boolean), key.length === 1 ? key.toUpperCase() : key].join("+");
}

/** Each shortcut has `keys` and `does`, and may have `press`; with `release` too, it acts while it is held. */
export function bindKeys(shortcuts) {
  const held = new Map();
  const releaseAll = () => {
    held.forEach((shortcut) => shortcut.release());
    held.clear();
  };

  function press(event) {
    // AltGr, which types @ and the like, looks like Ctrl+Alt on Windows.
    const isTyping = event.getModifierState?.("AltGraph") && !/^\w$/.test(event.key);
    const shortcut = event.key && !isTyping && shortcuts.find(({ keys }) => keys === nameOf(event));
    if (!shortcut?.press || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.repeat && !shortcut.repeats) return;
    if (shortcut.release) held.set(event.code, shortcut);
    shortcut.press();
  }

  function release({ code, key }) {
    if (key === "Control" || key === "Alt" || key === "Meta") releaseAll();
    held.get(code)?.release();
    held.delete(code);
  }

  addEventListener("keydown", press, { capture: true });
  addEventListener("keyup", release, { capture: true });
  addEventListener("blur", releaseAll);

  const row = ({ keys, does }) => [element("dt", {}, element("kbd", {}, keys)), element("dd", {}, does)];
  byId("key-list").replaceChildren(...shortcuts.flatMap(row));
}
