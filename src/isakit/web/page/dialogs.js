// Questions, the file picker, and passing messages.
import { byId, element } from "./dom.js";

const TOAST_MILLISECONDS = 5000;
const MOST_LISTED = 500; // in a group; typing narrows them down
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

export function showLink(link) {
  Object.assign(byId("link-text"), { value: link });
  byId("copy-link").onclick = () =>
    navigator.clipboard.writeText(link).then(() => toast("The link is copied."));
  byId("link").showModal();
  byId("link-text").select();
}

/**
 * Each group has a `title` and `entries`: {name, note, isEdited, open}. Gives the `open` of the one that is
 * chosen, `openerOf` a name that is typed and not listed, or nothing. Enter takes an `isLastResort` group last.
 */
export async function pickFile(title, groups, openerOf) {
  const [dialog, filter, list] = ["picker", "picker-filter", "picker-list"].map(byId);
  let chosen;
  const choose = (open) => {
    chosen = open;
    dialog.close();
  };
  const matches = ({ entries }) =>
    entries.filter(({ name }) => name.toLowerCase().includes(filter.value.trim().toLowerCase()));
  const row = ({ name, note, isEdited, open }) => {
    const cut = name.lastIndexOf("/") + 1;
    const parts = [
      element("span", {}, name.slice(0, cut)),
      name.slice(cut),
      note ? element("small", {}, note) : "",
    ];
    const ariaLabel = [name, note, isEdited && "edited"].filter(Boolean).join(", ");
    return element(
      "button",
      { className: `quiet ${isEdited ? "edited" : ""}`, ariaLabel, onclick: () => choose(open) },
      ...parts,
    );
  };
  filter.oninput = () => {
    const rows = groups.flatMap((group) => {
      const found = matches(group).slice(0, MOST_LISTED);
      return [...(found.length && group.title ? [element("h3", {}, group.title)] : []), ...found.map(row)];
    });
    list.replaceChildren(...(rows.length ? rows : [element("p", {}, "No file is listed by that name.")]));
  };
  dialog.onkeydown = (event) => {
    const stops = [filter, ...list.querySelectorAll("button")];
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!move) return;
    event.preventDefault();
    stops[stops.indexOf(event.target) + move]?.focus();
  };
  onEnter(filter, () => {
    const typed = filter.value.trim();
    const found = groups.toSorted((one, other) => !other.isLastResort - !one.isLastResort).flatMap(matches);
    choose(
      (found.find(({ name }) => name === typed) ?? found[0])?.open ?? (typed ? openerOf(typed) : undefined),
    );
  });
  byId("picker-title").textContent = title;
  filter.value = "";
  filter.oninput();
  await answerOf(dialog);
  return chosen;
}
