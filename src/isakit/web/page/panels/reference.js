// How to write for the machine, and the table of its instructions. Both come from its description.
import { byId, element, paragraphs, prose } from "../dom.js";
import { ask } from "../server.js";

export class Reference {
  #subject = "";
  #sections = [];

  /** `onTry` opens an example's text as a new program. */
  constructor(onTry) {
    this.onTry = onTry;
    byId("reference-filter").oninput = () => this.#draw();
  }

  async show(machine, isVsl) {
    const subject = `${machine?.fullName} ${isVsl}`;
    if (subject === this.#subject) return;
    const { sections } = machine ? await ask("guide", { machine: machine.fullName, isVsl }) : {};
    this.#subject = subject;
    const instructions = machine && {
      title: "Instructions",
      text: "",
      terms: machine.instructions,
      example: "",
    };
    this.#sections = machine ? [...sections, instructions] : [];
    this.#draw();
  }

  #draw() {
    const wanted = byId("reference-filter").value.trim().toLowerCase();
    const has = (...texts) => texts.join(" ").toLowerCase().includes(wanted);
    const found = this.#sections.flatMap((section) => {
      if (has(section.title)) return [section];
      const terms = section.terms.filter((term) => has(...term));
      const text = section.text
        .split("\n\n")
        .filter((each) => has(each))
        .join("\n\n");
      return terms.length || text ? [{ title: section.title, text, terms, example: "" }] : [];
    });
    const nodes = found.map((section) => this.#section(section));
    const link = (node, index) =>
      element("button", { className: "quiet", onclick: () => node.scrollIntoView() }, found[index].title);
    byId("reference-contents").replaceChildren(...(wanted ? [] : nodes.map(link)));
    const nothing = this.#sections.length
      ? "The reference does not mention that."
      : "Choose a machine to read about it.";
    byId("reference-text").replaceChildren(...(nodes.length ? nodes : [element("p", {}, nothing)]));
  }

  #section({ title, text, terms, example, isProgram }) {
    const tryIt = element("button", { onclick: () => this.onTry(example) }, "Open this program");
    return element(
      "section",
      {},
      element("h2", {}, title),
      ...paragraphs(text),
      terms.length ? element("table", {}, ...terms.map(row)) : "",
      example && element("pre", { tabIndex: 0 }, example),
      isProgram ? tryIt : "",
    );
  }
}

/** How something is written, perhaps its encoding, and its meaning. */
function row([written, ...rest]) {
  const meaning = rest.pop();
  const encoding = rest.map((text) => element("code", { className: "encoding" }, text));
  const name = element("th", { scope: "row" }, element("code", {}, written), ...encoding);
  return element("tr", {}, name, element("td", {}, ...prose(meaning)));
}
