// The row of controls, and the line that says what the machine is doing.
import { byId, compact, grouped, setText } from "./dom.js";

const FULL_SPEED = 0;
const SPEEDS = [1, 2, 5, 10, 20, 100, 1_000, 10_000, 100_000, 1_000_000, FULL_SPEED]; // steps a second
const FASTEST_TO_FOLLOW = 20;

const STATES = {
  unloaded: ["Not loaded", ""],
  starting: ["Starting", "waiting"],
  errors: ["Has errors", "bad"],
  ready: ["Ready", ""],
  running: ["Running", "good"],
  held: ["Held", "waiting"],
  input: ["Waiting for input", "waiting"],
  breakpoint: ["At a breakpoint", "waiting"],
  watch: ["At a watchpoint", "waiting"],
  write: ["This line wrote it", "waiting"],
  returned: ["Returned", "good"],
  break: ["At a break instruction", "waiting"],
  start: ["At the start", "waiting"],
  halt: ["Halted", "good"],
  fault: ["Fault", "bad"],
  limit: ["Stopped", "bad"],
};
const PAUSED = ["Paused", "waiting"];

export class Controls {
  #speed = byId("speed");
  #timeline = byId("timeline");
  #isDragging = false;
  #isTravelling = false;
  #nextStop = null;

  constructor(send) {
    this.send = send;
    Object.assign(this.#speed, { max: SPEEDS.length - 1, value: SPEEDS.length - 1 });
    this.#speed.oninput = () => {
      const speed = this.speed;
      setText(byId("speed-text"), speed ? `${compact(speed)}/s` : "Full");
      this.#speed.ariaValueText = speed ? `${grouped(speed)} steps a second` : "full speed";
      send("speed", { speed });
    };
    this.#speed.oninput();
    this.#timeline.oninput = () => this.#travel(this.#timeline.valueAsNumber);
    this.#timeline.onpointerdown = () => (this.#isDragging = true);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (this.#isDragging = false));
  }

  get speed() {
    return SPEEDS[this.#speed.value];
  }

  /** Whether the eye can follow the program from line to line. */
  canFollow({ state }) {
    return (
      !["running", "held"].includes(state) || (this.speed !== FULL_SPEED && this.speed <= FASTEST_TO_FOLLOW)
    );
  }

  /** A drag asks for more places than the machine can visit, so all but the latest are skipped. */
  #travel(step) {
    this.#nextStop = step;
    if (!this.#isTravelling) this.arrived();
  }

  arrived() {
    this.#isTravelling = this.#nextStop !== null;
    if (this.#isTravelling) this.send("go to", { step: this.#nextStop });
    this.#nextStop = null;
  }

  clear() {
    this.#isTravelling = false;
    this.#nextStop = null;
  }

  show({ state, isBusy = false, detail = "", instruction = "", steps = 0, earliest = 0, furthest = 0 }) {
    const [label, tone] = STATES[state] ?? PAUSED;
    setText(byId("status"), label);
    byId("status").dataset.tone = tone;
    setText(byId("detail"), detail);
    setText(byId("instruction"), this.canFollow({ state }) ? instruction : "");

    byId("run").classList.toggle("running", isBusy);
    setText(byId("run-label"), isBusy ? "Pause" : "Run");
    // A disabled button would drop the keyboard's focus.
    for (const id of ["back", "reverse"]) byId(id).ariaDisabled = steps === earliest;
    for (const id of ["step", "over"]) byId(id).ariaDisabled = state === "halt";

    setText(byId("steps"), `step ${grouped(steps)}`);
    byId("steps").style.setProperty("--digits", `step ${grouped(furthest)}`.length);
    if (this.#isDragging || this.#isTravelling) return;
    Object.assign(this.#timeline, { min: earliest, max: furthest, value: steps });
  }
}
