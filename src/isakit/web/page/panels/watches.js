// Watchpoints, and "who wrote this?", for the value that was last clicked or tabbed to.
import { byId, element, grouped, setText } from "../dom.js";
import { formatted, resize } from "./values.js";

export class Watches {
  #chosen = null; // an expression
  #watches = [];
  #step = 0;
  #askedAt = null;

  constructor(send) {
    this.send = send;
    byId("state").addEventListener(
      "focusin",
      ({ target }) => target.matches(".value") && this.#choose(target.name),
    );
    byId("watch").onclick = () =>
      this.#chosen && this.#watch(this.#chosen, !this.targets.includes(this.#chosen));
    byId("who-wrote").onclick = () => {
      if (!this.#chosen) return;
      this.#askedAt ??= this.#step;
      send("who wrote", { target: this.#chosen });
    };
    byId("return").onclick = () => send("go to", { step: this.#askedAt });
    byId("chosen").oninput = ({ target }) => this.#choose(target.value.trim());
    byId("chosen").onkeydown = ({ key }) =>
      key === "Enter" && this.#chosen && this.#watch(this.#chosen, true);
  }

  /** They outlast a reset, and an edit. */
  get targets() {
    return this.#watches.map((watch) => watch.name);
  }

  forget() {
    this.#watches = [];
    this.#choose("");
    this.clear();
  }

  clear() {
    byId("watch-section").hidden = byId("value-actions").hidden = byId("return").hidden = true;
    this.#askedAt = null;
  }

  #watch(target, isWanted) {
    this.send("watch", { target, isWanted });
  }

  #choose(expression) {
    this.#chosen = expression;
    if (byId("chosen").value.trim() !== expression) byId("chosen").value = expression;
    this.#mark();
  }

  show({ watches, state, steps, isBusy }) {
    const isNews = steps !== this.#step;
    [this.#watches, this.#step] = [watches, steps];
    if (isNews && !isBusy && state !== "write") this.#askedAt = null;
    byId("return").hidden = state !== "write" || this.#askedAt === null;
    setText(byId("return"), `Return to step ${grouped(this.#askedAt ?? 0)}`);

    byId("value-actions").hidden = false;
    byId("watch-section").hidden = !watches.length;
    const newRow = () => element("li", {}, element("code"), element("button", { className: "quiet" }, "×"));
    resize(byId("watches"), watches.length, newRow).forEach(({ children: [text, remove] }, index) => {
      const { name } = watches[index];
      setText(text, `${name} = ${formatted(watches[index])}`);
      Object.assign(remove, { ariaLabel: `Stop watching ${name}`, onclick: () => this.#watch(name, false) });
    });
    this.#mark();
  }

  #mark() {
    const isWatched = ({ name, dataset: { address } }) =>
      this.#watches.some(
        ({ name: target, cells: [start, stop] }) => target === name || (address >= start && address < stop),
      );
    for (const field of byId("state").querySelectorAll(".value")) {
      field.classList.toggle("watched", isWatched(field));
      field.classList.toggle("chosen", field.name === this.#chosen);
    }
    byId("watch").ariaPressed = this.targets.includes(this.#chosen);
    for (const id of ["watch", "who-wrote"]) byId(id).ariaDisabled = !this.#chosen;
  }
}
