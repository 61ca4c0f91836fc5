// The choice of machine and dialect: "name:dialect", "name", or "" to let the text decide; and of a new file's language.
import { byId } from "./dom.js";

export class Choosers {
  constructor(machines, { onMachine, onLanguage }) {
    this.machines = machines;
    const [machine, dialect] = [byId("machine"), byId("dialect")];
    machine.onchange = () => onMachine(machine.value);
    dialect.onchange = () => onMachine(dialect.value || machine.value);
    byId("language").onchange = ({ target }) => onLanguage(target.value);
  }

  /** The language's extension; or null for a file, whose name decides. */
  showLanguage(extension) {
    byId("language").parentElement.hidden = extension === null;
    byId("language").value = extension;
  }

  find(fullName) {
    return this.machines.find((machine) => machine.fullName === fullName);
  }

  /** `found` is the machine that the choice came to, if any. */
  show(choice, found) {
    const [name, dialect] = choice.split(":");
    const families = new Map(this.machines.map((machine) => [machine.name, machine.name.toUpperCase()]));
    const dialects = this.machines.filter((machine) => machine.name === (name || found?.name));
    fill("machine", [...families], name, name ? "" : found?.name.toUpperCase());
    const pairs = dialects.map((machine) => [machine.fullName, machine.dialect]);
    fill("dialect", pairs, dialect ? choice : "", dialect ? "" : found?.dialect);
  }
}

function fill(id, pairs, value, detected) {
  const options = [["", detected ? `Auto: ${detected}` : "Auto"], ...pairs];
  const select = byId(id);
  // Replacing the options closes the list, which may be open.
  if (select.dataset.options !== String(options)) {
    select.dataset.options = options;
    select.replaceChildren(...options.map(([key, text]) => new Option(text, key)));
  }
  select.value = value;
}
