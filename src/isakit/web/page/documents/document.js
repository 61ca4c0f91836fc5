// A text that is being edited, and what is known of its file.

const UNTITLED = /(^|\/)\(untitled\)(\.\w*)*$/;

export const untitledName = (extension = "", folder = "") => `${folder}(untitled)${extension}`;
export const isUntitled = (name) => UNTITLED.test(name);
export const baseName = (name) => name.slice(name.lastIndexOf("/") + 1);
export const extensionOf = (name) =>
  baseName(name)
    .match(/\.\w+$/)?.[0]
    .toLowerCase() ?? "";

export const BLANK = { text: "", version: "" };
export const MISSING = { text: null, version: "" };

export class Document {
  title = ""; // what an untitled document would like to be called
  machine = "";
  breakpoints = [];
  time = 0; // of the last edit
  kept = null; // the key of its draft, and the text that this tab last knew to be there
  wasEdited = false;

  /** `place` is "folder" or "examples". `file` has the text and the version on disk, as last seen. */
  constructor(place, name, file) {
    Object.assign(this, { place, name, file });
    this.origin = name; // An image is opened under another name than its own.
    this.text = file.text;
    this.version = file.version; // of the file that the text started from
  }

  resume({ key, text, version, time, title, machine, breakpoints }) {
    Object.assign(this, { text, time, title, machine, breakpoints, kept: { key, text }, wasEdited: true });
    if (this.isEdited) this.version = version;
  }

  get isUntitled() {
    return isUntitled(this.name);
  }

  get isEdited() {
    return this.text !== this.file.text;
  }

  /** Whether saving would undo changes that somebody else has made to the file. */
  get isBehind() {
    return this.place === "folder" && this.file !== MISSING && this.version !== this.file.version;
  }

  get label() {
    return this.title ? `(${this.title})` : baseName(this.name);
  }

  edit(text, time) {
    Object.assign(this, { text, time, wasEdited: true });
    if (!this.isEdited) this.version = this.file.version;
  }

  /** The file has changed on disk. A text that nobody has edited follows it, unless it is now the only copy. */
  meet(file) {
    if (!this.isEdited && file !== MISSING) this.text = file.text;
    this.file = file;
    if (!this.isEdited) this.version = file.version;
  }

  becomeUntitled() {
    const name = untitledName(extensionOf(this.name));
    Object.assign(this, {
      title: this.title || baseName(this.name),
      name,
      origin: name,
      file: BLANK,
      version: "",
    });
  }
}
