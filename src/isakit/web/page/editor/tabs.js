// A tab for each document, and all that says whether the one in the editor is saved.
import { byId, element, setText } from "../dom.js";

const NOT_KEPT = "The browser has no room to keep your edits. Save or download them before you leave.";
const BEHIND =
  "This file has changed on disk since your edits began. Saving will ask before it overwrites that.";

export function showTabs(desk, { onShow, onClose }) {
  const { documents, program, shown, includes } = desk;
  document.title = `${shown.isEdited ? "• " : ""}${shown.title || shown.name} – isakit`;
  byId("revert").hidden = !shown.isEdited;
  setText(byId("notice"), !desk.isSafe ? NOT_KEPT : shown.isBehind ? BEHIND : "");

  const tabs = documents.map((each) => {
    const where = each.place === "examples" ? `The example ${each.name}` : each.name;
    const remarks = [includes.includes(each) && `included by ${program.label}`, each.isEdited && "not saved"];
    const className = [each.isEdited && "edited", each === program && documents.length > 1 && "program"];
    return {
      className: className.filter(Boolean).join(" "),
      ariaPressed: each === shown,
      title: [where, ...remarks.filter(Boolean)].join(", "),
      textContent: each.label,
    };
  });
  // Building them again at every key would take a click or the focus away.
  const list = byId("files");
  if (list.dataset.tabs !== JSON.stringify(tabs)) {
    list.dataset.tabs = JSON.stringify(tabs);
    list.replaceChildren(...tabs.map((tab, index) => newTab(tab, canClose(documents[index]))));
    list.querySelector("[aria-pressed=true]").parentElement.scrollIntoView({ block: "nearest" });
  }
  [...list.children].forEach(({ children: [name, close] }, index) => {
    name.onclick = () => onShow(documents[index]);
    if (close) close.onclick = () => onClose(documents[index]);
  });

  function canClose(document) {
    return documents.length > 1 && !includes.includes(document);
  }
}

function newTab(properties, canClose) {
  const close = element("button", { className: "close", ariaLabel: `Close ${properties.textContent}` }, "×");
  return element("div", { className: "tab" }, element("button", properties), canClose ? close : "");
}
