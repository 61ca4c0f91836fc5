// A window on the memory.
import { byId, element, setText } from "../dom.js";
import { asExpression, formatted, isHex, navigable, newField, resize, showValue } from "./values.js";

const CHARACTER_WIDTH = 7.9; // pixels
const PADDING = 2; // characters around a value

export class Memory {
  #memory;
  #columns = 0;
  #widest = 0;

  constructor({ onAssign, onShow }) {
    this.onAssign = onAssign;
    navigable(byId("memory"));
    byId("address").onkeydown = ({ key, target }) => {
      if (key === "Enter") onShow(asExpression(target.value));
    };
    const turnPage = (direction) => {
      const { cells, size, page } = this.#memory;
      onShow(String(Math.max(Math.min(cells[0].address + direction * page, size - page), 0)));
    };
    byId("memory-back").onclick = () => turnPage(-1);
    byId("memory-on").onclick = () => turnPage(1);
  }

  clear() {
    byId("memory-section").hidden = true;
    this.#widest = 0;
  }

  show({ memory }, marksChanges) {
    const { cells } = (this.#memory = memory);
    const grid = byId("memory");
    byId("memory-section").hidden = false;
    const columns = this.#columnsThatFit(cells, grid.clientWidth);
    if (columns !== this.#columns) grid.replaceChildren();
    grid.style.setProperty("--columns", (this.#columns = columns));
    const make = (index) => (index % (columns + 1) ? newField(this.onAssign) : element("span"));
    resize(grid, cells.length + Math.ceil(cells.length / columns), make);
    grid.querySelectorAll("span").forEach((span, row) => setText(span, addressText(cells[row * columns])));
    grid.querySelectorAll("input").forEach((field, index) => showValue(field, cells[index], marksChanges));
  }

  #columnsThatFit(cells, width) {
    this.#widest = Math.max(this.#widest, 3, ...cells.map((cell) => formatted(cell).length));
    const characters = width / CHARACTER_WIDTH - addressText(cells.at(-1)).length - PADDING;
    return [8, 4, 2].find((columns) => columns * (this.#widest + PADDING) <= characters) ?? 1;
  }
}

const addressText = ({ address }) =>
  isHex() ? address.toString(16).toUpperCase().padStart(4, "0") : String(address);
