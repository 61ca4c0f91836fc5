// The program's output, and the line for its input.
import { byId, element, setText } from "../dom.js";
import { unfold } from "../panes.js";
import { resize } from "./values.js";

const LONGEST_OPEN_REPORT = 6; // lines

/** A dump of the whole machine would push the program's own output out of sight. */
function showFolded(span, text) {
  if (span.querySelector("pre")?.textContent === text) return;
  span.replaceChildren(
    element("details", {}, element("summary", {}, "The machine's report"), element("pre", {}, text)),
  );
}

export class Console {
  #wantsInput = false;

  constructor({ onType, onEnd }) {
    byId("input").onkeydown = ({ key, target }) => {
      if (key !== "Enter") return;
      onType(`${target.value}\n`);
      target.value = "";
    };
    byId("end-input").onclick = onEnd;
  }

  clear() {
    this.show({ transcript: [] });
  }

  show({ transcript, state }) {
    const output = byId("output");
    const isAtEnd = output.scrollHeight - output.scrollTop - output.clientHeight < 8;
    resize(output, transcript.length, () => element("span")).forEach((span, index) => {
      const [kind, text] = transcript[index];
      span.className = kind;
      if (kind === "report" && text.split("\n").length > LONGEST_OPEN_REPORT) showFolded(span, text);
      else setText(span, text);
    });
    if (isAtEnd) output.scrollTop = output.scrollHeight;

    const wantsInput = state === "input";
    if (wantsInput && !this.#wantsInput) {
      unfold("console");
      byId("input").focus();
    }
    byId("input").classList.toggle("wanted", (this.#wantsInput = wantsInput));
  }
}
