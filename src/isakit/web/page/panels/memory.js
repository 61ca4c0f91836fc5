// A window on the memory. At the end of each row stand the labels and the pointers that lie in it.
import { byId, element, setText } from "../dom.js";
import { recall, remember } from "../storage.js";
import { addressText, asExpression, formatted, navigable, newField, resize, showValue } from "./values.js";

const CHARACTER_WIDTH = 7.9; // pixels
const PADDING = 2; // characters around a value
const NAMES_WIDTH = 12; // characters

export class Memory {
  #bits = 0;
  #columns = 0;
  #widest = 0;

  constructor({ onAssign, onShow, onTurn, onUnit }) {
    this.onAssign = onAssign;
    navigable(byId("memory"));
    byId("address").onkeydown = ({ key, target }) => {
      if (key === "Enter") onShow(asExpression(target.value));
    };
    byId("memory-back").onclick = () => onTurn(false);
    byId("memory-on").onclick = () => onTurn(true);
    byId("unit").value = recall("unit") ?? "bytes";
    byId("unit").onchange = ({ target }) => {
      remember("unit", target.value);
      onUnit(this.byWords);
    };
  }

  get byWords() {
    return byId("unit").value === "words";
  }

  clear() {
    byId("memory-section").hidden = true;
    this.#widest = 0;
  }

  show({ memory }, marksChanges) {
    const { cells } = memory;
    if (cells[0].bits !== this.#bits) [this.#bits, this.#widest] = [cells[0].bits, 0];
    const grid = byId("memory");
    byId("memory-section").hidden = false;
    byId("unit").hidden = !memory.hasWords;
    const columns = this.#columnsThatFit(cells, grid.clientWidth);
    if (columns !== this.#columns) grid.replaceChildren();
    grid.style.setProperty("--columns", (this.#columns = columns));
    const newRow = () => {
      const fields = Array.from({ length: columns }, () => newField(this.onAssign));
      return element(
        "div",
        {},
        element("span", { className: "address" }),
        ...fields,
        element("span", { className: "names" }),
      );
    };
    resize(grid, Math.ceil(cells.length / columns), newRow).forEach((row, index) =>
      showRow(row, cells.slice(index * columns, (index + 1) * columns), marksChanges),
    );
  }

  #columnsThatFit(cells, width) {
    this.#widest = Math.max(this.#widest, 3, ...cells.map((cell) => formatted(cell).length));
    const characters =
      width / CHARACTER_WIDTH - addressText(cells.at(-1).address).length - PADDING - NAMES_WIDTH;
    return [8, 4, 2].find((columns) => columns * (this.#widest + PADDING) <= characters) ?? 1;
  }
}

function showRow(row, cells, marksChanges) {
  setText(row.firstChild, addressText(cells[0].address));
  row.querySelectorAll("input").forEach((field, index) => {
    const cell = cells[index];
    field.disabled = !cell;
    if (!cell) return;
    showValue(field, cell, marksChanges);
    field.dataset.marks = cell.marks.map(([kind]) => kind).join(" ");
    field.title = [addressText(cell.address), ...cell.marks.map(([, name]) => name)].join(", ");
  });
  const marks = cells
    .flatMap((cell) => cell.marks)
    .sort(([one], [other]) => (one === "label") - (other === "label"));
  const names = row.lastChild;
  if (names.dataset.marks === String(marks)) return;
  names.dataset.marks = marks;
  names.replaceChildren(...marks.map(([kind, name]) => element("span", { className: kind }, name)));
}
