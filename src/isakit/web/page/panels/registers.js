// Registers, stacks and the call chain.
import { byId, element, grouped, setText } from "../dom.js";
import { addressText, formatted, navigable, newField, resize, showValue } from "./values.js";

const LEAST_DIGITS = 4;

export class Registers {
  #calls = "";

  constructor({ onAssign, onCall }) {
    Object.assign(this, { onAssign, onCall });
  }

  clear() {
    byId("registers").replaceChildren();
    this.#showCalls([]);
  }

  show({ groups, calls, depth, frame }, marksChanges) {
    const newSection = () =>
      element(
        "section",
        {},
        element("h2", {}, element("span"), element("small")),
        navigable(element("div", { className: "fields" })),
      );
    resize(byId("registers"), groups.length, newSection).forEach((section, index) =>
      this.#showGroup(section, groups[index], marksChanges),
    );
    this.#showCalls(calls);
    setText(byId("depth"), depth < calls.length ? "" : `${grouped(depth)} deep`);
    byId("calls")
      .querySelectorAll("button")
      .forEach((button, index) => (button.ariaPressed = index === frame));
  }

  #showGroup(section, { title, note, values, isStack }, marksChanges) {
    const [heading, grid] = section.children;
    setText(heading.firstChild, title);
    setText(heading.lastChild, note);
    const captionOf = ({ name, address }) =>
      address === null ? name.replace(/.*\[(\d+)\]/, "$1") : addressText(address);
    const captions = values.map((each, index) => (isStack && !index ? "top" : captionOf(each)));
    section.classList.toggle("stack", isStack);
    const newLabel = () => element("label", {}, element("span"), newField(this.onAssign));
    resize(grid, values.length, newLabel).forEach((label, index) => {
      setText(label.firstChild, captions[index]);
      const reading = values[index]; // A stack in memory must not take the names of the memory's own cells.
      showValue(
        label.lastChild,
        reading.address === null ? reading : { ...reading, caption: `${title} at ${reading.address}` },
        marksChanges,
      );
    });
    // Columns only ever widen, so that they do not jump about while the program runs.
    const widths = values.map(
      (each, index) => captions[index].length + Math.max(formatted(each).length, LEAST_DIGITS),
    );
    grid.style.setProperty("--characters", Math.max(grid.style.getPropertyValue("--characters"), ...widths));
  }

  #showCalls(calls) {
    if (this.#calls === JSON.stringify(calls)) return;
    this.#calls = JSON.stringify(calls);
    const row = ({ name, place }, frame) => {
      const where = element("span", {}, place ? place.line : "");
      const properties = {
        className: "quiet",
        title: place?.file ?? "",
        onclick: () => this.onCall(frame, place),
      };
      return element("li", {}, element("button", properties, name, where));
    };
    byId("calls-section").hidden = !calls.length;
    byId("calls").replaceChildren(...calls.map(row));
  }
}
