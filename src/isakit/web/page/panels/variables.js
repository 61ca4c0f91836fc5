// The table of the program's variables.
import { byId, element, grouped, setText } from "../dom.js";
import { addressText, navigable, newField, resize, showValue } from "./values.js";

export class Variables {
  /** `onShow` brings an address into the memory's window. */
  constructor({ onAssign, onShow }) {
    Object.assign(this, { onAssign, onShow });
    navigable(byId("variables"));
  }

  clear() {
    byId("variables-section").hidden = true;
  }

  show({ variables }, marksChanges) {
    byId("variables-section").hidden = !variables;
    if (!variables) return;
    setText(byId("variables-note"), variables.note);
    const newRow = () => {
      const cells = [element("button", { className: "quiet", tabIndex: -1 }), "", newField(this.onAssign)];
      return element(
        "tr",
        {},
        element("th", { scope: "row" }),
        ...cells.map((each) => element("td", {}, each)),
      );
    };
    resize(byId("variables"), variables.values.length, newRow).forEach((row, index) => {
      const reading = variables.values[index];
      const { caption = reading.name, address, count = 1 } = reading;
      const [name, { firstChild: link }, more, { firstChild: field }] = row.children;
      setText(name, caption);
      setText(link, addressText(address));
      Object.assign(link, {
        title: `Show ${caption} in the memory`,
        onclick: () => this.onShow(String(address)),
      });
      setText(more, count > 1 ? `first of ${grouped(count)}` : "");
      showValue(field, reading, marksChanges);
    });
  }
}
