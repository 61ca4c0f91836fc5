// This page's machine on the server: what is loaded into it, the commands to it, and its answers.
import { Controls } from "./controls.js";
import { toast } from "./dialogs.js";
import { byId } from "./dom.js";
import { Console } from "./panels/console.js";
import { Side } from "./panels/side.js";
import { connect } from "./server.js";

const STOPPED =
  "The server has stopped. Your edits are kept in this browser, for when you open the file again.";
const CHANGED = "The text has changed. Run or step to start again.";

export class Machine {
  #request = null; // what is loaded, as JSON
  #view = null;
  #loadsPending = 0;
  #breakpointSerial = 0;
  #hasErrors = false;
  #wantsKeyboard = false;

  /** `currentRequest` gives what the editor holds now; `findMachine` describes a machine, by its full name. */
  constructor({ editor, currentRequest, findMachine }) {
    Object.assign(this, { editor, currentRequest, findMachine });
    this.send = connect({
      loaded: (message) => this.#loaded(message),
      unloaded: (message) => this.#failed(message),
      view: (view) => !this.#loadsPending && this.#request && this.#show(view),
      frame: (planes) => this.side.screen.show(planes),
      breakpoints: (message) => this.#placeBreakpoints(message),
      arrived: () => this.controls.arrived(),
      refused: ({ message }) => toast(message),
      closed: (reason) => this.#closed(reason),
    });
    this.controls = new Controls(this.send);
    this.side = new Side(this.send, (place) => editor.goTo(place));
    this.console = new Console({
      onType: (text) => this.send("type", { text }),
      onEnd: () => this.send("end input"),
    });
  }

  get #isCurrent() {
    return this.#request === JSON.stringify(this.currentRequest());
  }

  // Commands

  load() {
    this.#request = JSON.stringify(this.currentRequest());
    this.#view = null;
    this.#loadsPending++;
    this.send("load", this.currentRequest());
    this.sendBreakpoints();
  }

  unload() {
    this.send("unload");
    this.#forget();
  }

  run() {
    if (!this.#isCurrent || this.#view?.state === "halt") this.load();
    this.send("run");
    this.#wantsKeyboard = true;
    this.#offerKeyboard();
  }

  runOrPause() {
    if (this.#view?.isBusy) this.send("pause");
    else this.run();
  }

  /** "step", "over", "back" or "reverse". After an edit, going forward starts the new text. */
  move(command) {
    if (!this.#isCurrent && ["step", "over"].includes(command)) this.load();
    this.send(command);
  }

  sendBreakpoints() {
    // An answer that is still on its way is out of date, whether or not these can be sent yet.
    const serial = ++this.#breakpointSerial;
    if (this.#isCurrent) this.send("breakpoints", { lines: this.editor.breakpoints, serial });
  }

  /** The text has been checked. It is loaded at once, unless that would throw a run away. */
  checked({ assembles, hasErrors }, machine) {
    this.#hasErrors = hasErrors;
    this.side.describe(machine);
    const isUntouched = !this.#view || this.#view.state === "ready";
    if (assembles && isUntouched && !this.#isCurrent) this.load();
    else if (this.#isCurrent) this.sendBreakpoints();
    else this.#showStatus();
  }

  edited() {
    this.#breakpointSerial++;
    this.editor.showRun({});
    this.#showStatus();
  }

  // Answers

  /** A program that is started at speed gets the keys, once its screen is there. */
  #offerKeyboard() {
    if (!this.#wantsKeyboard || this.#loadsPending) return;
    this.#wantsKeyboard = false;
    if (!this.controls.canFollow({ state: "running" })) this.side.screen.focus();
  }

  #loaded({ machine, files, draws }) {
    this.#loadsPending--;
    this.controls.clear();
    this.side.screen.attach(draws ? this.findMachine(machine).display : null);
    this.side.clear();
    this.editor.showIncludes(files);
    this.#offerKeyboard();
  }

  #failed({ message }) {
    this.#loadsPending = Math.max(this.#loadsPending - 1, 0);
    this.#wantsKeyboard = false;
    if (!this.#loadsPending) this.#forget();
    toast(message);
  }

  #forget() {
    this.#request = this.#view = null;
    this.side.screen.attach(null);
    for (const panel of [this.controls, this.side, this.console]) panel.clear();
    this.editor.showRun({});
    this.#showStatus();
  }

  #closed(reason) {
    byId("offline-text").textContent = reason || STOPPED;
    byId("offline").hidden = false;
    this.#view = null;
    this.#showStatus();
  }

  #placeBreakpoints({ lines, serial }) {
    if (serial === this.#breakpointSerial) this.editor.breakpoints = lines;
  }

  #show(view) {
    const hasMoved = view.steps !== this.#view?.steps || view.state !== this.#view?.state;
    const canFollow = this.controls.canFollow(view);
    this.#view = view;
    this.#showStatus();
    this.side.show(view, canFollow);
    this.console.show(view);
    if (!this.#isCurrent) return;
    // Loading happens while the user types, so it must not scroll the text away.
    this.editor.showRun(canFollow ? view : { heat: view.heat }, hasMoved && view.state !== "ready");
  }

  #showStatus() {
    const view = this.#view;
    if (this.#isCurrent && view) this.controls.show(view);
    else if (view && view.state !== "ready") this.controls.show({ ...view, detail: CHANGED });
    else this.controls.show({ state: this.#hasErrors ? "errors" : (view?.state ?? "unloaded") });
  }
}
