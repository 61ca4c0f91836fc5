// The side of the page: the machine's state, its reference, or the results of a check.
import { byId } from "../dom.js";
import { unfold } from "../panes.js";
import { recall, remember } from "../storage.js";
import { Memory } from "./memory.js";
import { Registers } from "./registers.js";
import { Screen } from "./screen.js";
import { Variables } from "./variables.js";
import { Watches } from "./watches.js";

const TABS = ["state", "reference", "results"];

export class Side {
  #last = null;

  constructor(send, onGoTo) {
    const onAssign = (target, value) => send("assign", { target, value });
    const onShow = (address) => send("show memory", { address });
    const onCall = (frame, place) => {
      send("frame", { frame });
      if (place) onGoTo(place);
    };
    const showInMemory = (address) => {
      onShow(address);
      unfold("memory-section");
      byId("memory-section").scrollIntoView({ block: "nearest" });
    };
    this.memory = new Memory({
      onAssign,
      onShow,
      onTurn: (isForward) => send("turn memory", { isForward }),
      onUnit: (byWords) => send("show words", { byWords }),
    });
    this.watches = new Watches(send);
    this.screen = new Screen({ onKey: (character, isDown) => send("key", { character, isDown }) });
    const variables = new Variables({ onAssign, onShow: showInMemory });
    const registers = new Registers({ onAssign, onCall });
    this.panels = [registers, variables, this.memory, this.watches];

    for (const tab of TABS) byId(`show-${tab}`).onclick = () => this.showTab(tab);
    byId("hex").checked = recall("hex");
    byId("hex").onchange = ({ target, detail }) => {
      if (detail !== "suggested") remember("hex", target.checked);
      for (const panel of [registers, this.memory]) panel.clear(); // Their columns only ever widen.
      this.#redraw();
    };
    let width = 0; // How many columns of memory fit depends on it.
    new ResizeObserver(([{ contentRect }]) => {
      if (width !== (width = contentRect.width) && this.#last) requestAnimationFrame(() => this.#redraw());
    }).observe(byId("memory"));
  }

  /** What a newly loaded program takes over from the one before. */
  get settings() {
    return { byWords: this.memory.byWords, watches: this.watches.targets };
  }

  /** A machine's custom holds until the user has chosen. */
  suggestHex(isHex) {
    if (recall("hex") !== null || byId("hex").checked === isHex) return;
    byId("hex").checked = isHex;
    byId("hex").dispatchEvent(new CustomEvent("change", { detail: "suggested" }));
  }

  showTab(chosen) {
    unfold("side");
    for (const tab of TABS) {
      byId(tab).hidden = tab !== chosen;
      byId(`show-${tab}`).ariaPressed = tab === chosen;
    }
  }

  clear() {
    this.#last = null;
    for (const panel of this.panels) panel.clear();
    byId("display").classList.add("undrawn");
    byId("nothing-loaded").hidden = false;
  }

  show(view, marksChanges) {
    this.#last = [view, marksChanges];
    byId("nothing-loaded").hidden = true;
    byId("display").classList.toggle("undrawn", !view.isDrawn);
    for (const panel of this.panels) panel.show(view, marksChanges);
    this.screen.showOverlay(view);
  }

  #redraw() {
    if (this.#last) this.show(...this.#last);
  }
}
