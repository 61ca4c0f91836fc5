// The file that is being edited: opening it, keeping its draft in the browser, and saving it.
import { question } from "./dialogs.js";
import { element } from "./dom.js";
import { ask } from "./server.js";
import { recall, remember } from "./storage.js";

export const UNTITLED = "(untitled)";

export class Document {
  #keptText;

  /** `place` is "folder" or "examples". `version` is that of the file that the text started from, or "". */
  constructor(folder, { place, name, text, version, machine }) {
    Object.assign(this, { folder, place, name, text, version, machine });
    this.origin = name; // An image is opened under another name than its own.
    this.savedText = text;
    this.breakpoints = [];
    this.isKept = true;
  }

  /** The file as it is on disk, with whatever this browser has kept of the work on it. */
  static async open(folder, place, name, preferredMachine) {
    let file = { place, name, text: "", version: "", machine: preferredMachine };
    try {
      if (name !== UNTITLED)
        file = { ...file, ...(await ask("open", { place, name, machine: preferredMachine })) };
    } catch (error) {
      const hasEdits = recall(new Document(folder, file).key)?.draft;
      if (!hasEdits) throw error;
    }
    const opened = new Document(folder, file);
    const { draft, breakpoints = [], machine = "" } = recall(opened.key) ?? {};
    if (draft && draft.text !== file.text) Object.assign(opened, draft);
    opened.#keptText = opened.text;
    return Object.assign(opened, { breakpoints, machine: file.machine || machine, origin: name });
  }

  get key() {
    return this.place === "folder" ? `file ${this.folder}/${this.name}` : `example ${this.name}`;
  }

  get isEdited() {
    return this.text !== this.savedText;
  }

  /** What the server needs in order to assemble it. */
  get request() {
    return { place: this.place, name: this.name, text: this.text, machine: this.machine };
  }

  /** Another tab may have a draft of the same file, so a draft is only cleared by the tab that shows it. */
  keep() {
    const { machine, breakpoints, text, version } = this;
    const stored = recall(this.key)?.draft;
    const draft = this.isEdited ? { text, version } : stored?.text === this.#keptText ? null : stored;
    this.isKept = remember(this.key, { machine, breakpoints, draft });
    this.#keptText = text;
  }

  async hasChangedOnDisk() {
    const { place, name, version } = this;
    const onDisk = version && (await ask("read", { place, name }).catch(() => null));
    return Boolean(onDisk) && onDisk.version !== this.version;
  }

  /** Save into the workbench's folder, asking before anything unseen is overwritten. Says whether it did. */
  async save(name) {
    const isSameFile = this.place === "folder" && name === this.name;
    const text = this.text;
    let answer = await ask("save", { name, text, version: isSameFile ? this.version : "" });
    while (!answer.saved) {
      if (!(await mayOverwrite(name, isSameFile && this.version))) return false;
      answer = await ask("save", { name, text, version: answer.version });
    }
    if (!isSameFile) this.forgetDraft();
    Object.assign(this, { place: "folder", name: answer.name, origin: answer.name });
    Object.assign(this, { version: answer.version, savedText: text });
    this.keep();
    return true;
  }

  forgetDraft() {
    remember(this.key, { ...recall(this.key), draft: null });
  }

  download() {
    const href = URL.createObjectURL(new Blob([this.text], { type: "application/octet-stream" }));
    element("a", { href, download: this.name.split("/").pop() }).click();
    URL.revokeObjectURL(href);
  }
}

function mayOverwrite(name, wasOpened) {
  return question({
    title: wasOpened ? "The file has changed on disk" : "That file exists",
    text: wasOpened
      ? `${name} is newer than the text that you started from. Saving would lose those changes.`
      : `Saving would replace ${name}.`,
    yes: "Overwrite",
  });
}
