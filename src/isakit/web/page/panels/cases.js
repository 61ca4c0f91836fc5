// The Check button: the results of a spec's visible cases, and the way from each into the debugger.
import { byId, element, setText } from "../dom.js";
import { ask } from "../server.js";

export class Cases {
  #checked = null; // the request that the results are of, as JSON

  constructor(names, desk, machine) {
    Object.assign(this, { desk, machine });
    byId("check").hidden = byId("show-results").hidden = !names.length;
    byId("case-list").replaceChildren(...names.map((name) => this.#row({ name })));
    this.#summarise("Check runs these cases on your program.");
  }

  async check() {
    const { request } = this.desk;
    const asked = (this.#checked = JSON.stringify(request));
    this.machine.side.showTab("results");
    this.#summarise("Checking…");
    const {
      cases = [],
      points,
      outOf,
      refusal,
    } = await ask("grade", request).catch((error) => ({ refusal: error }));
    if (asked !== this.#checked) return;
    byId("case-list").replaceChildren(...cases.map((each) => this.#row(each)));
    const passed = cases.filter((each) => each.passed).length;
    const score = `${passed} of ${cases.length} cases pass, for ${points} of ${outOf} points.`;
    this.#summarise(refusal?.message ?? score, !refusal && passed === cases.length ? "good" : "bad");
  }

  /** Results must not seem to be those of a text that has changed since. */
  outdate() {
    if (this.#checked === null) return;
    this.#checked = null;
    this.#summarise("The program has changed. Check it again.", "outdated");
  }

  #summarise(text, tone = "") {
    setText(byId("score"), text);
    byId("results").dataset.tone = tone;
  }

  #row({ name, passed, points, outOf, why }) {
    const verdict = passed === undefined ? "" : passed ? "passed" : "failed";
    const debug = {
      className: "quiet",
      ariaLabel: `Debug ${name}`,
      onclick: () => this.machine.debugCase(name),
    };
    const header = element(
      "header",
      {},
      element("h2", {}, name),
      verdict && element("span", { className: "verdict" }, `${verdict}, ${points} of ${outOf}`),
      element("button", debug, "Debug"),
    );
    return element("li", { className: verdict }, header, why ? element("pre", { tabIndex: 0 }, why) : "");
  }
}
