// Ties the document to the editor and the machine, and has it checked as it changes.
import { Choosers } from "./choosers.js";
import { pickFile, question, toast } from "./dialogs.js";
import { Document, UNTITLED } from "./documents.js";
import { byId } from "./dom.js";
import { Editor } from "./editor/editor.js";
import { Machine } from "./machine.js";
import { ask } from "./server.js";
import { recall, remember } from "./storage.js";

const CHECK_DELAY = 250; // milliseconds after the last key

export class Workbench {
  #document;
  #found; // the machine that the last check came to
  #checkTimer;
  #checking = Promise.resolve();

  /** `start` is the server's answer of that name. */
  constructor(start) {
    this.start = start;
    this.choosers = new Choosers(start.machines, (choice) => this.#choose(choice));
    this.editor = new Editor({
      onEdit: (text) => this.#edit(text),
      onBreakpoints: () => this.#breakpointsChanged(),
    });
    this.machine = new Machine({
      editor: this.editor,
      currentRequest: () => this.#document.request,
      findMachine: (name) => this.choosers.find(name),
    });
    addEventListener("beforeunload", (event) => this.#wouldLoseEdits && event.preventDefault());
    addEventListener("pagehide", () => this.#document?.isEdited && this.#document.keep());
    addEventListener("focus", () => this.#followDisk());
  }

  get #wouldLoseEdits() {
    return this.#document?.isEdited && !this.#document.isKept;
  }

  // Files

  /** What this tab showed before a reload; or else the file of the command line; or else a blank page. */
  async openFirst() {
    const named = ["folder", this.start.file ?? UNTITLED];
    for (const [place, name] of [
      recall(this.#tabKey, "sessionStorage") ?? named,
      named,
      ["folder", UNTITLED],
    ]) {
      try {
        return await this.open(place, name);
      } catch (error) {
        toast(error.message);
      }
    }
  }

  get #tabKey() {
    return `open at ${document.baseURI}`;
  }

  async open(place, name) {
    if (this.#wouldLoseEdits && !(await this.#mayDiscard())) return;
    const { folder, preferredMachine, machines } = this.start;
    const opened = await Document.open(folder, place, name, place === "folder" ? preferredMachine : "");
    if (name === UNTITLED) opened.machine ||= this.#found?.name ?? machines[0].name;
    this.#document = opened;
    this.editor.open(opened);
    this.machine.unload();
    this.#showName();
    await this.#check();
  }

  /** Somebody who edits in another program sees the new text on coming back. */
  async #followDisk() {
    const shown = this.#document;
    if (!(await shown?.hasChangedOnDisk()) || shown !== this.#document || shown.isEdited) return;
    await this.open(shown.place, shown.name);
    toast(`${shown.name} has changed on disk, and was read again.`);
  }

  async pick(place) {
    const names = (await ask("files"))[place];
    const name = await pickFile(
      place === "folder" ? `Open a file in ${this.start.folder}` : "Examples",
      names,
    );
    if (name) await this.open(place, name);
  }

  save() {
    const { place, name } = this.#document;
    return place === "folder" && name !== UNTITLED ? this.#saveTo(name) : this.saveAs();
  }

  async saveAs() {
    const { place, name } = this.#document;
    const own = place === "folder" ? name : name.split("/").pop();
    const suggestion = name === UNTITLED ? `program${this.#found?.extension ?? ""}` : own;
    const chosen = await question({
      title: "Save as",
      text: `In ${this.start.folder}`,
      yes: "Save",
      name: suggestion,
    });
    if (chosen) await this.#saveTo(chosen);
  }

  async #saveTo(name) {
    const saved = this.#document;
    const oldKey = saved.key;
    if (!(await saved.save(name))) return;
    toast(`Saved ${saved.name}`);
    if (saved.key !== oldKey) await this.open(saved.place, saved.name);
    else this.#showName();
  }

  async discardEdits() {
    if (!(await this.#mayDiscard())) return;
    this.#document.forgetDraft();
    this.#document.isKept = true;
    await this.open(this.#document.place, this.#document.origin);
  }

  #mayDiscard() {
    const text = `What you have changed in ${this.#document.name} is not saved.`;
    return question({ title: "Discard your edits?", text, yes: "Discard" });
  }

  download() {
    this.#document.download();
  }

  #showName() {
    const { place, name, origin, isEdited } = this.#document;
    remember(this.#tabKey, [place, origin], "sessionStorage");
    document.title = `${isEdited ? "• " : ""}${name} – isakit`;
    byId("revert").hidden = !isEdited;
    this.editor.showTabs();
  }

  // Changes

  #edit(text) {
    this.#document.text = text;
    this.#keep();
    this.#showName();
    this.machine.edited();
    clearTimeout(this.#checkTimer);
    this.#checkTimer = setTimeout(() => byId("offline").hidden && this.#check(), CHECK_DELAY);
  }

  #breakpointsChanged() {
    this.#keep();
    this.machine.sendBreakpoints();
  }

  #choose(choice) {
    this.#document.machine = choice;
    this.#keep();
    this.machine.unload();
    this.#check();
  }

  #keep() {
    const current = this.#document;
    const wasKept = current.isKept;
    current.breakpoints = this.editor.breakpoints[current.name];
    current.keep();
    if (wasKept && this.#wouldLoseEdits)
      toast("The browser cannot keep these edits over a reload. Save them.");
  }

  /** One check at a time, and only of the latest text: a large one takes a while. */
  #check() {
    const request = this.#document.request;
    const isLatest = () => JSON.stringify(request) === JSON.stringify(this.#document.request);
    const check = async () => {
      const result = isLatest() && (await ask("check", request));
      if (result && isLatest()) this.#checked(result);
    };
    return (this.#checking = this.#checking.then(check).catch((error) => toast(error.message)));
  }

  #checked(result) {
    const { name, text, machine } = this.#document;
    const isBlank = !text.trim();
    this.#found = this.choosers.find(result.machine);
    this.choosers.show(machine, this.#found);
    this.editor.setSyntax(name.toLowerCase().endsWith(".vsl") ? this.start.vsl : this.#found?.syntax);
    this.editor.showProblems(isBlank ? [] : result.problems);
    this.machine.checked(
      { assembles: result.assembles, hasErrors: !result.assembles && !isBlank },
      this.#found,
    );
  }
}
