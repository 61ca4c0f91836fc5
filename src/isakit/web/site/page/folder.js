// The worker's folder: the teacher's files, with the user's own laid over them.
// The browser's database has the true ones, which all tabs share. Python works on a copy.
import { newerFiles, storeFile } from "./databases.js";

export const ROOT = "/files";

export function writeFile(FS, path, content) {
  FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  FS.writeFile(path, content);
}

export class Folder {
  #FS;
  #records; // by name, as the copy has them

  /** `published` are pairs of a path and its content. */
  constructor(FS, published) {
    this.#FS = FS;
    const own = published.filter(([path]) => path.startsWith(`${ROOT}/`));
    this.#records = new Map(own.map(([path, content]) => [path.slice(ROOT.length + 1), { content }]));
    FS.mkdirTree(ROOT);
  }

  /** Takes in what other tabs have saved. A browser that keeps nothing has nothing to add. */
  async refresh() {
    const known = new Set(Array.from(this.#records.values(), ({ revision }) => revision));
    for (const record of await newerFiles(known).catch(() => [])) {
      this.#records.set(record.name, record);
      this.#restore(record.name);
    }
  }

  /** Makes what Python has just written last. False if another tab was quicker; the write is then undone. */
  async keep(name, opened) {
    const content = this.#FS.readFile(`${ROOT}/${name}`);
    const record = { name, content, opened, revision: crypto.getRandomValues(new Uint32Array(4)).join() };
    let isKept = false;
    try {
      isKept = await storeFile(record, this.#records.get(name)?.revision);
      // If the database was cleared meanwhile, nothing is in the way.
      isKept ||= await storeFile(record, undefined);
    } finally {
      if (isKept) this.#records.set(name, record);
      else this.#restore(name);
    }
    return isKept;
  }

  #restore(name) {
    const [path, record] = [`${ROOT}/${name}`, this.#records.get(name)];
    try {
      if (record) writeFile(this.#FS, path, record.content);
      else this.#FS.unlink(path);
    } catch (error) {
      console.warn(`${name} is also the name of a folder`, error);
    }
  }
}
