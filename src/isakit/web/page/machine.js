// This page's machine on the host: what is loaded into it, the commands to it, and its answers.
import { Controls } from "./controls.js";
import { toast } from "./dialogs.js";
import { byId } from "./dom.js";
import { Console } from "./panels/console.js";
import { Side } from "./panels/side.js";
import { connect } from "./server.js";

const STOPPED =
  "The server has stopped. Your edits are kept, and this page goes on when it is started again.";
const CHANGED = "The text has changed. Run or step to start again.";

export class Machine {
  #request = null; // what is loaded, as JSON
  #digest = null; // of its texts, with those of its includes
  #refused = null; // a request that could not be loaded, and is not tried again unasked
  #view = null;
  #case = null;
  #typed = { input: "", isEnded: false };
  #loadsPending = 0;
  #breakpointSerial = 0;
  #hasErrors = false;
  #wantsKeyboard = false;
  #starting = null; // what a host that takes a while says meanwhile

  /** `findMachine` describes a machine, by its full name. `recheck` has the files read and checked again. */
  constructor({ desk, editor, findMachine, recheck }) {
    Object.assign(this, { desk, editor, findMachine, recheck });
    this.send = connect({
      loaded: (message) => this.#loaded(message),
      unloaded: (message) => this.#failed(message),
      view: (view) => !this.#loadsPending && this.#request && this.#show(view),
      frame: (planes) => this.side.screen.show(planes),
      breakpoints: (message) => this.#placeBreakpoints(message),
      discarded: ({ text }) => this.#discarded(text),
      arrived: () => this.controls.arrived(),
      refused: ({ message }) => toast(message),
      starting: (text) => queueMicrotask(() => this.#showStarting(text)),
      closed: (reason) => this.#closed(reason),
      reopened: () => this.#reopened(),
    });
    this.controls = new Controls(this.send);
    this.side = new Side(this.send, (place) => editor.goTo(place));
    this.console = new Console({ onType: (text) => this.#type(text), onEnd: () => this.#endInput() });
    byId("discard-input").onclick = () => this.send("discard input");
    byId("leave-case").onclick = () => this.debugCase(null);
  }

  get #isCurrent() {
    return this.#request !== null && this.#request === JSON.stringify(this.desk.request);
  }

  get isOffline() {
    return !byId("offline").hidden;
  }

  /** How far the run has come, for a link. */
  get progress() {
    const hasBegun = this.#isCurrent && this.#view && this.#view.state !== "ready";
    return { case: this.#case, ...(hasBegun && { ...this.#typed, step: this.#view.steps }) };
  }

  // Commands

  load() {
    const { request } = this.desk;
    this.#request = JSON.stringify(request);
    this.#view = this.#digest = null;
    this.#typed = { input: "", isEnded: false };
    this.#loadsPending++;
    this.send("load", { ...request, ...this.side.settings, case: this.#case });
    this.sendBreakpoints();
  }

  unload() {
    this.send("unload");
    this.#forget();
  }

  /** Another program takes the place of this one. */
  putAway() {
    [this.#hasErrors, this.#refused] = [false, null];
    this.#setCase(null);
    this.side.watches.forget();
    this.unload();
  }

  /** Start as one of the spec's cases does; or, for null, as usual. */
  debugCase(name) {
    this.#setCase(name);
    this.load();
    this.side.showTab("state");
  }

  #setCase(name) {
    this.#case = name;
    byId("case-name").textContent = name;
    byId("case").hidden = !name;
  }

  /** Come to where `progress` was. */
  replay({ input, isEnded, step, case: name }) {
    this.debugCase(this.desk.start.cases.includes(name) ? name : null);
    if (input) this.#type(input);
    if (isEnded) this.#endInput();
    if (step) this.send("go to", { step });
  }

  run() {
    if (!this.#isCurrent || ["halt", "returned"].includes(this.#view?.state)) this.load();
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
    this.send(command, { byInstruction: byId("by-instruction").checked });
  }

  #type(text) {
    this.#typed.input += text;
    this.send("type", { text });
  }

  #endInput() {
    this.#typed.isEnded = true;
    this.send("end input");
  }

  sendBreakpoints() {
    // An answer that is still on its way is out of date, whether or not these can be sent yet.
    const serial = ++this.#breakpointSerial;
    const parts = [this.desk.program, ...this.desk.includes];
    const lines = Object.fromEntries(parts.map(({ name, breakpoints }) => [name, breakpoints]));
    if (this.#isCurrent) this.send("breakpoints", { lines, serial });
  }

  /** The text has been checked. It is loaded at once, unless that would throw a run away. */
  checked({ assembles, hasErrors, digest }) {
    this.#hasErrors = hasErrors;
    this.#starting = null;
    // An include may have changed on disk, or have been saved as it ran.
    if (this.#digest)
      this.#request = this.#digest === digest ? JSON.stringify(this.desk.request) : "outdated";
    const isUntouched = !this.#view || this.#view.state === "ready";
    if (!assembles) this.#refused = null;
    if (assembles && isUntouched && !this.#isCurrent && this.#refused !== JSON.stringify(this.desk.request))
      return this.load();
    this.sendBreakpoints();
    this.#showStatus();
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

  #loaded({ machine, draws, digest }) {
    if (!--this.#loadsPending && this.#request) this.#digest = digest;
    this.controls.clear();
    const { display, hexadecimal = false } = this.findMachine(machine) ?? {};
    this.side.screen.attach(draws ? display : null);
    this.side.clear();
    this.side.suggestHex(hexadecimal);
    this.#offerKeyboard();
  }

  #failed({ message }) {
    this.#loadsPending = Math.max(this.#loadsPending - 1, 0);
    this.#wantsKeyboard = false;
    toast(message);
    if (this.#loadsPending) return;
    this.#refused = this.#request;
    this.#forget();
    this.recheck();
  }

  #forget() {
    this.#request = this.#view = this.#digest = null;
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

  #reopened() {
    byId("offline").hidden = true;
    this.#loadsPending = 0;
    this.#forget();
    this.send("speed", { speed: this.controls.speed });
    this.recheck();
  }

  #showStarting(text) {
    this.#starting = text;
    this.#showStatus();
  }

  #discarded(text) {
    const { input } = this.#typed;
    this.#typed.input = input.slice(0, input.length - text.length);
    toast(
      text ? `Discarded ${JSON.stringify(text)}` : "The program has read all that was typed, by this step.",
    );
  }

  #placeBreakpoints({ lines, serial }) {
    if (serial !== this.#breakpointSerial) return;
    for (const [name, breakpoints] of Object.entries(lines)) {
      const part = this.desk.partNamed(name);
      if (part && String(part.breakpoints) !== String(breakpoints))
        this.desk.configure(part, { breakpoints });
    }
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
    byId("discard-input").hidden = !view || view.isBusy || !this.#typed.input || this.#typed.isEnded;
    if (this.#isCurrent && view) this.controls.show(view);
    else if (view && view.state !== "ready") this.controls.show({ ...view, detail: CHANGED });
    else if (this.#starting) this.controls.show({ state: "starting", detail: this.#starting });
    else this.controls.show({ state: this.#hasErrors ? "errors" : (view?.state ?? "unloaded") });
  }
}
