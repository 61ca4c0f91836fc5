// What the buttons do with documents: open, save, upload, download and share.
import { pickFile, question, showLink, toast } from "./dialogs.js";
import { baseName, extensionOf } from "./documents/document.js";
import { byId, element } from "./dom.js";
import { ask } from "./server.js";
import { linkTo, sharedIn } from "./share.js";

export const isSite = (start) => start.host.name === "site";

export function mayOverwrite(name, wasOpened) {
  return question({
    title: wasOpened ? "The file has changed on disk" : "That file exists",
    text: wasOpened
      ? `${name} is newer than the text that you started from. Saving would lose those changes.`
      : `Saving would replace ${name}.`,
    yes: "Overwrite",
  });
}

export function mayDiscard({ label }) {
  const text = `What you have written in ${label} is not saved.`;
  return question({ title: "Discard your edits?", text, yes: "Discard" });
}

export class Files {
  constructor(workbench) {
    const { desk, start } = workbench;
    Object.assign(this, { workbench, desk, start, where: isSite(start) ? "this browser" : start.folder });
    byId("share").hidden = byId("download-all").hidden = !isSite(start);
  }

  /** Takes what arrives from outside: links, and files that are chosen or dropped. */
  listen() {
    byId("upload-input").onchange = ({ target }) =>
      this.upload([...target.files]).finally(() => (target.value = ""));
    const onFiles = (action) => (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      action([...event.dataTransfer.files]);
    };
    addEventListener(
      "dragover",
      onFiles(() => {}),
      { capture: true },
    );
    addEventListener(
      "drop",
      onFiles((files) => this.upload(files)),
      { capture: true },
    );
    addEventListener("hashchange", () => this.#openLink());
    this.#openLink();
  }

  create() {
    const extension = extensionOf(this.desk.program.name) === ".vsl" ? ".vsl" : "";
    const machine = this.start.preferredMachine || (this.workbench.found ?? this.start.machines[0]).name;
    this.desk.create({ machine, extension });
    this.workbench.editor.focus();
  }

  async pick(place) {
    const listed = await ask("files");
    const drafts = this.desk.drafts.all();
    const open = (name) => () => this.desk.open(place, name);
    const entry = (name) => {
      return {
        name,
        isEdited: drafts.some((each) => each.place === place && each.name === name),
        open: open(name),
      };
    };
    const unsaved = drafts.map((draft) => {
      const name = draft.title ? `(${draft.title})` : draft.name;
      return { name, note: summaryOf(draft), open: () => this.desk.openDraft(draft) };
    });
    const groups = [{ title: "", entries: listed[place].map(entry) }];
    if (place === "folder") {
      groups.push({ title: "Other files", entries: (listed.others ?? []).map(entry) });
      groups.unshift({ title: "Not saved", entries: unsaved, isLastResort: true });
      if (unsaved.length) groups[1].title = "Programs";
    }
    const title = place === "folder" ? `Open a file in ${this.where}` : "Examples";
    const chosen = await pickFile(title, groups, open);
    await chosen?.();
  }

  save() {
    const { place, name, isUntitled } = this.desk.shown;
    return place === "folder" && !isUntitled ? this.#saveTo(this.desk.shown, name) : this.saveAs();
  }

  async saveAs() {
    const { shown } = this.desk;
    const name = this.#nameFor(shown);
    const chosen = await question({ title: "Save as", text: `In ${this.where}`, yes: "Save", name });
    if (chosen) await this.#saveTo(shown, chosen);
  }

  #nameFor({ place, name, title, isUntitled }) {
    if (!isUntitled) return place === "folder" ? name : baseName(name);
    const extension = extensionOf(name) || (this.workbench.found?.extension ?? "");
    return name.slice(0, -baseName(name).length) + (extensionOf(title) ? title : `program${extension}`);
  }

  async #saveTo(document, name) {
    const isRenamed = name !== document.name;
    const found = document === this.desk.program && this.workbench.found;
    if (!(await this.desk.save(document, name))) return;
    toast(`Saved ${document.name}`);
    if (!isRenamed || this.start.preferredMachine || extensionOf(name) === ".vsl") return;
    // A new extension may name another machine. Where it names none, the one that the text had must be kept.
    const owners = this.start.machines.filter((each) => each.extensions.includes(extensionOf(name)));
    const isAmongOwners = owners.some((each) => each.name === document.machine.split(":")[0]);
    if (owners.length && !isAmongOwners) this.desk.configure(document, { machine: "" });
    else if (!owners.length && !document.machine && found)
      this.desk.configure(document, { machine: found.name });
  }

  async discardEdits() {
    const { shown } = this.desk;
    if (await mayDiscard(shown)) this.desk.discard(shown);
  }

  async upload(files) {
    const stored = [];
    for (const file of files) {
      const request = { name: file.name, content: await base64Of(file) };
      let answer = await ask("upload", { ...request, version: "" });
      while (!answer.saved && (await mayOverwrite(file.name, false)))
        answer = await ask("upload", { ...request, version: answer.version });
      if (answer.saved) stored.push(answer.name);
    }
    if (!stored.length) return;
    await this.workbench.followDisk();
    await this.desk.openAsSaved(stored[0]);
  }

  /** In the file's own encoding; or, with the server away, in UTF-8. */
  async download() {
    const { place, name, text } = this.desk.shown;
    const suggestion = baseName(this.#nameFor(this.desk.shown));
    const answer = await ask("download", { name, text, from: { place, name } }).catch(() => null);
    offer(suggestion, answer ? bytesOf(answer.content) : text);
  }

  async downloadAll() {
    offer("programs.zip", bytesOf((await ask("archive")).content));
  }

  async share() {
    const { program, includes } = this.desk;
    const name = program.isUntitled ? this.#nameFor(program) : program.name;
    const texts = Object.fromEntries(includes.map((each) => [each.name, each.text]));
    const shared = { name, text: program.text, machine: program.machine, includes: texts };
    showLink(await linkTo({ ...shared, ...this.workbench.machine.progress }));
  }

  async #openLink() {
    const fragment = location.hash;
    if (fragment) history.replaceState(null, "", location.pathname + location.search);
    const shared = await sharedIn(fragment);
    if (!shared) return;
    this.desk.receive(shared);
    if (shared.step || shared.input || shared.case) this.workbench.machine.replay(shared);
  }
}

function summaryOf({ text, time }) {
  const when = time ? new Date(time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" }) : "";
  return [when, text.match(/\S.{0,60}/)?.[0]].filter(Boolean).join(" · ");
}

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file.slice());
  });
}

const bytesOf = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

function offer(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}
