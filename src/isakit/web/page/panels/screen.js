// The machine's display and keyboard.
import { byId, setText } from "../dom.js";
import { formatted } from "./values.js";

const CHARACTERS = {
  Backspace: "\b",
  Enter: "\n",
  Escape: "\x1b",
  Delete: "\x7f",
  ArrowLeft: "←",
  ArrowUp: "↑",
  ArrowRight: "→",
  ArrowDown: "↓",
};
const OVERLAY_SLOTS = 6;
const FULL_WIDTH = 640; // A narrower screen is scaled up towards this, by a whole number.

/** The canvas's pixel for each colour, which is a number as 0xFF8000. */
function pixelsOf(colours) {
  return new Uint32Array(Uint8Array.from(colours.flatMap((rgb) => [rgb >> 16, rgb >> 8, rgb, 255])).buffer);
}

/** The same for each 12-bit colour. */
const PALETTE = new Uint32Array(
  Uint8Array.from({ length: 4096 * 4 }, (_, index) => {
    const [colour, channel] = [index >> 2, index & 3];
    return channel === 3 ? 255 : 17 * ((colour >> (8 - 4 * channel)) & 15);
  }).buffer,
);

export class Screen {
  #canvas = byId("screen");
  #display = null;
  #image;
  #waiting = null;
  #painted = 0;
  #palette;
  #keysDown = new Map(); // the character of each key

  constructor({ onKey }) {
    this.onKey = onKey;
    this.#canvas.onkeydown = (event) => this.#press(event);
    this.#canvas.onkeyup = ({ code }) => this.#release([code]);
    this.#canvas.onfocus = () => this.#showHint();
    this.#canvas.onblur = () => {
      this.#release([...this.#keysDown.keys()]);
      this.#showHint();
    };
    byId("full-screen").onclick = () =>
      byId("bezel")
        .requestFullscreen()
        .then(() => this.focus());
    setInterval(() => {
      setText(byId("frame-rate"), this.#painted > 1 ? `${this.#painted} frames/s` : "");
      this.#painted = 0;
    }, 1000);
  }

  /** `display` is null for a machine without one. */
  attach(display) {
    this.#display = display;
    this.#waiting = null;
    byId("display").hidden = !display;
    if (!display) return;
    Object.assign(this.#canvas, { width: display.width, height: display.height });
    const scale = Math.max(1, Math.floor(FULL_WIDTH / display.width));
    this.#canvas.style.setProperty("--width", `${scale * display.width}px`);
    this.#canvas.classList.toggle("scaled", scale > 1);
    this.#palette = display.palette.length ? pixelsOf(display.palette) : null;
    this.#image = new ImageData(display.width, display.height);
    this.#showHint();
  }

  focus() {
    if (this.#display?.keys) this.#canvas.focus();
  }

  show(planes) {
    if (!this.#waiting) requestAnimationFrame(() => this.#paint());
    this.#waiting = planes;
  }

  #paint() {
    const buffer = this.#waiting;
    this.#waiting = null;
    if (!buffer || !this.#display) return;
    const pixels = new Uint32Array(this.#image.data.buffer);
    const [planes, count] = [new Uint8Array(buffer), pixels.length]; // as planes_of in view.py lays them out
    const [hasSigns, palette] = [planes.length > 2 * count, this.#palette];
    for (let index = 0; index < count; index++) {
      const isNegative = hasSigns && planes[2 * count + index] > 127;
      pixels[index] = palette
        ? palette[planes[index]]
        : PALETTE[isNegative ? 0 : ((planes[count + index] & 15) << 8) | planes[index]];
    }
    this.#canvas.getContext("2d", { alpha: false }).putImageData(this.#image, 0, 0);
    this.#painted++;
  }

  /** What the debug key shows over the picture. */
  showOverlay({ steps, instruction, groups }) {
    const rows = groups.map(({ title, values }) => {
      const texts = values.map((each) => (each.name.includes("[") ? "" : `${each.name}=`) + formatted(each));
      return `${title}: ${texts.slice(0, OVERLAY_SLOTS).join("  ")}`;
    });
    setText(byId("overlay"), [`Step ${steps}: ${instruction}`, ...rows].join("\n"));
  }

  #showHint() {
    const hint =
      this.#canvas === document.activeElement ? "Keys go to the machine." : "Click the screen to type.";
    setText(byId("keyboard-hint"), this.#display?.keys ? hint : "");
  }

  #press(event) {
    const character = CHARACTERS[event.key] ?? event.key;
    const isShortcut = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
    if (!this.#display.keys || isShortcut || [...character].length !== 1) return;
    event.preventDefault();
    this.#keysDown.set(event.code, character.codePointAt(0));
    this.onKey(character.codePointAt(0), true);
  }

  #release(codes) {
    for (const code of codes) {
      const character = this.#keysDown.get(code);
      if (!this.#keysDown.delete(code)) continue;
      if (this.#display?.rollover) this.onKey(character, false);
      else if (!this.#keysDown.size) this.onKey(0, false);
    }
  }
}
