// What the browser keeps of the work on files: drafts, and each file's machine and breakpoints.
//
// A file may have several drafts, since several tabs may edit it. Each has a key of its own: the file's key,
// a zero, and a random id. The first release kept one draft for a file, in the same shape, with no id.
import { recall, remember } from "../storage.js";

const BEFORE_ID = "\0";

export class Drafts {
  #storage;
  #prefixes;

  constructor(storage, folder) {
    this.#storage = storage;
    this.#prefixes = { folder: `file ${folder}/`, examples: "example " };
  }

  #fileKey({ place, name }) {
    return this.#prefixes[place] + name;
  }

  /** The latest first. */
  all() {
    const keys = Array.from({ length: this.#storage?.length }, (_, index) => this.#storage.key(index));
    return keys.flatMap((key) => this.read(key) ?? []).sort((one, other) => other.time - one.time);
  }

  /** The draft that opening a file goes on with. One from before the file was last saved is only listed. */
  latestOf(file) {
    const { savedAt = 0 } = this.settingsOf(file);
    const isOfFile = ({ place, name, title }) => place === file.place && name === file.name && !title;
    return this.all().find((draft) => isOfFile(draft) && draft.time >= savedAt);
  }

  read(key) {
    const [place, prefix] = Object.entries(this.#prefixes).find(([, each]) => key?.startsWith(each)) ?? [];
    const { draft, machine = "", breakpoints = [] } = (place && recall(key, this.#storage)) || {};
    if (typeof draft?.text !== "string") return null;
    const [name] = key.slice(prefix.length).split(BEFORE_ID);
    return { time: 0, title: "", ...draft, key, place, name, machine, breakpoints };
  }

  /** Bring a document's draft up to date, or remove it if nothing is unsaved. Says whether that worked. */
  keep(document) {
    const { text, version, time, title, machine, breakpoints } = document;
    const own = this.#holds(document) ? document.kept.key : null;
    let key = null;
    if (document.isEdited) {
      const stem = this.#fileKey(document) + BEFORE_ID;
      key = own?.startsWith(stem) ? own : stem + randomId();
      const record = { machine, breakpoints, draft: { text, version, time, title } };
      if (!remember(key, record, this.#storage)) return false;
    }
    if (own && own !== key) this.#storage.removeItem(own);
    document.kept = key && { key, text };
    return true;
  }

  /** Two tabs may show one draft. It is the first one's to change it; the other then starts a new one. */
  #holds({ kept }) {
    return Boolean(kept) && this.read(kept.key)?.text === kept.text;
  }

  isSafe(document) {
    return !document.isEdited || (this.#holds(document) && document.kept.text === document.text);
  }

  settingsOf(file) {
    const key = this.#fileKey(file);
    const stored = recall(`settings ${key}`, this.#storage) ?? recall(key, this.#storage);
    return {
      machine: stored?.machine ?? "",
      breakpoints: stored?.breakpoints ?? [],
      savedAt: stored?.savedAt,
    };
  }

  changeSettings(file, changes) {
    remember(`settings ${this.#fileKey(file)}`, { ...this.settingsOf(file), ...changes }, this.#storage);
  }
}

export const randomId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
