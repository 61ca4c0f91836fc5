// The side of the page: the machine's state, or its reference.
import { byId } from "../dom.js";
import { recall, remember } from "../storage.js";
import { Memory } from "./memory.js";
import { showReference } from "./reference.js";
import { Registers } from "./registers.js";
import { Screen } from "./screen.js";

const TABS = ["state", "reference"];

export class Side {
  #machine;
  #last = null;

  constructor(send, onGoTo) {
    const onAssign = (target, value) => send("assign", { target, value });
    const onCall = (frame, place) => {
      send("frame", { frame });
      if (place) onGoTo(place);
    };
    this.registers = new Registers({ onAssign, onCall });
    this.memory = new Memory({ onAssign, onShow: (address) => send("show memory", { address }) });
    this.screen = new Screen({ onKey: (character, isDown) => send("key", { character, isDown }) });

    for (const tab of TABS) byId(`show-${tab}`).onclick = () => this.showTab(tab);
    byId("hex").checked = recall("hex");
    byId("hex").onchange = ({ target }) => {
      remember("hex", target.checked);
      this.#redraw();
    };
    addEventListener("resize", () => this.#last && this.show(...this.#last));
  }

  showTab(chosen) {
    for (const tab of TABS) {
      byId(tab).hidden = tab !== chosen;
      byId(`show-${tab}`).ariaPressed = tab === chosen;
    }
    if (this.#last) this.show(...this.#last);
  }

  /** The machine that the text is for, which may not have been loaded yet. */
  describe(machine) {
    if (machine !== this.#machine) showReference((this.#machine = machine));
  }

  clear() {
    this.#last = null;
    this.registers.clear();
    this.memory.clear();
    byId("nothing-loaded").hidden = false;
  }

  show(view, marksChanges) {
    this.#last = [view, marksChanges];
    byId("nothing-loaded").hidden = true;
    this.registers.show(view, marksChanges);
    this.memory.show(view, marksChanges);
    this.screen.showOverlay(view);
  }

  #redraw() {
    const last = this.#last;
    this.clear();
    if (last) this.show(...last);
  }
}
