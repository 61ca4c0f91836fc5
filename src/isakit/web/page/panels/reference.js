// The instructions and addressing modes of the machine, from its description.
import { byId, element } from "../dom.js";

function table(title, rows) {
  const code = (text) => element("td", {}, element("code", {}, text));
  // A summary marks code with backticks.
  const prose = (text) =>
    text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
  const head = element("tr", {}, ...[title, "Encoding", "Meaning"].map((text) => element("th", {}, text)));
  const body = rows.map(([written, encoding, meaning]) =>
    element("tr", {}, code(written), code(encoding), element("td", {}, ...prose(meaning))),
  );
  return rows.length ? element("table", {}, head, ...body) : "";
}

export function showReference(machine) {
  const filter = byId("reference-filter");
  const matching = (rows = []) =>
    rows.filter((row) => row.join(" ").toLowerCase().includes(filter.value.toLowerCase()));
  filter.oninput = () =>
    byId("reference-tables").replaceChildren(
      table("Instruction", matching(machine?.instructions)),
      table("Mode", matching(machine?.modes)),
    );
  filter.oninput();
}
