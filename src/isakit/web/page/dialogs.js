// Questions, the file picker, and passing messages.
import { byId, element } from "./dom.js";

const TOAST_MILLISECONDS = 5000;
let toastTimer;

export function toast(text) {
  Object.assign(byId("toast"), { textContent: text, hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId("toast").hidden = true), TOAST_MILLISECONDS);
}

function answerOf(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

function onEnter(input, action) {
  input.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    action();
  };
}

/** Whether the user agrees; or, if there is a `name` to start from, the name that they give. */
export async function question({ title, text, yes, name }) {
  byId("question-title").textContent = title;
  byId("question-text").textContent = text;
  byId("question-yes").textContent = yes;
  const input = Object.assign(byId("question-input"), { hidden: name === undefined, value: name ?? "" });
  onEnter(input, () => byId("question-yes").click());
  const agreed = (await answerOf(byId("question"))) === "yes";
  return agreed && (input.hidden || input.value.trim());
}

/** One of the names, any other that the user types, or "". */
export function pickFile(title, names) {
  const [dialog, filter, list] = ["picker", "picker-filter", "picker-list"].map(byId);
  const matches = () =>
    names.filter((name) => name.toLowerCase().includes(filter.value.trim().toLowerCase()));
  const row = (name) => {
    const cut = name.lastIndexOf("/") + 1;
    const parts = [element("span", {}, name.slice(0, cut)), name.slice(cut)];
    return element(
      "button",
      { className: "quiet", ariaLabel: name, onclick: () => dialog.close(name) },
      ...parts,
    );
  };
  filter.oninput = () => {
    const rows = matches().map(row);
    list.replaceChildren(...(rows.length ? rows : [element("p", {}, "No program is listed by that name.")]));
  };
  dialog.onkeydown = (event) => {
    const stops = [filter, ...list.querySelectorAll("button")];
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!move) return;
    event.preventDefault();
    stops[stops.indexOf(event.target) + move]?.focus();
  };
  onEnter(filter, () => dialog.close(matches()[0] ?? filter.value.trim()));
  byId("picker-title").textContent = title;
  filter.value = "";
  filter.oninput();
  return answerOf(dialog);
}
