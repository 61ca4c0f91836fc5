// Ties the documents to the editor and the machine, and has the program checked as it changes.
import { Choosers } from "./choosers.js";
import { toast } from "./dialogs.js";
import { Desk } from "./documents/desk.js";
import { untitledName } from "./documents/document.js";
import { Editor } from "./editor/editor.js";
import { showTabs } from "./editor/tabs.js";
import { mayDiscard, mayOverwrite } from "./files.js";
import { Machine } from "./machine.js";
import { Cases } from "./panels/cases.js";
import { Reference } from "./panels/reference.js";
import { ask } from "./server.js";
import { storageNamed } from "./storage.js";

const CHECK_DELAY = 250; // milliseconds after the last key

export class Workbench {
  found; // the machine that the last check came to
  #program;
  #request = ""; // as it last was, in JSON
  #checkTimer;
  #checking = Promise.resolve();

  /** `start` is the host's answer of that name. */
  constructor(start) {
    const [storage, session] = ["localStorage", "sessionStorage"].map(storageNamed);
    const desk = new Desk({ ask, start, storage, session, mayOverwrite, onChange: () => this.#show() });
    Object.assign(this, { start, desk });
    this.choosers = new Choosers(start.machines, {
      onMachine: (machine) => this.#choose({ machine }),
      onLanguage: (extension) => this.#chooseLanguage(extension),
    });
    this.editor = new Editor(desk, () => this.machine.sendBreakpoints());
    this.machine = new Machine({
      desk,
      editor: this.editor,
      findMachine: (name) => this.choosers.find(name),
      recheck: () => this.followDisk(),
    });
    this.reference = new Reference((text) => this.#tryOut(text));
    this.cases = new Cases(start.cases, desk, this.machine);

    addEventListener("beforeunload", (event) => {
      if (desk.program) desk.refresh();
      if (desk.documents.some((each) => each.isEdited)) event.preventDefault();
    });
    for (const event of ["storage", "pagehide"])
      addEventListener(event, () => desk.program && desk.refresh());
    addEventListener("focus", () => desk.program && this.followDisk());
  }

  get #isVsl() {
    return /\.vsl(\.txt)?$/i.test(this.desk.program.name);
  }

  /** Somebody who edits in another program sees the new text on coming back. */
  async followDisk() {
    const followed = await this.desk.followDisk().catch(() => []);
    if (followed.length) toast(`${followed[0].name} has changed on disk, and was read again.`);
    await this.#check();
  }

  #choose(changes) {
    this.machine.unload();
    this.desk.configure(this.desk.program, changes);
  }

  #chooseLanguage(extension) {
    const { machine } = this.desk.program;
    const isTarget = !extension || this.start.vsl.machines.includes(machine.split(":")[0]);
    const kept = isTarget ? machine || this.found?.name : undefined;
    this.#choose({ name: untitledName(extension), machine: kept ?? this.start.vsl.machines[0] });
  }

  #tryOut(text) {
    const { desk, found } = this;
    desk.create({ machine: found.fullName, extension: this.#isVsl ? ".vsl" : "" });
    desk.edit(desk.program, text);
  }

  /** Bring the page in line with the desk. */
  #show() {
    const { desk } = this;
    this.editor.show(desk.shown);
    showTabs(desk, {
      onShow: (document) => {
        desk.show(document);
        this.editor.focus();
      },
      onClose: async (document) =>
        (!document.isEdited || (await mayDiscard(document))) && desk.close(document),
    });
    const [isOther, request] = [desk.program !== this.#program, JSON.stringify(desk.request)];
    if (!isOther && request === this.#request) return;
    [this.#program, this.#request] = [desk.program, request];
    this.#showChoices();
    this.cases.outdate();
    if (isOther) {
      this.machine.putAway();
      this.editor.clear();
    } else this.machine.edited();
    clearTimeout(this.#checkTimer);
    this.#checkTimer = setTimeout(() => this.#check(), isOther ? 0 : CHECK_DELAY);
  }

  #showChoices() {
    const { machine, isUntitled } = this.desk.program;
    this.choosers.show(machine, this.found);
    this.choosers.showLanguage(isUntitled ? (this.#isVsl ? ".vsl" : "") : null);
  }

  /** One check at a time, and only of the latest text: a large one takes a while. */
  #check() {
    const [{ request }, json] = [this.desk, this.#request];
    const isLatest = () => json === this.#request && !this.machine.isOffline;
    const check = async () => {
      const result = isLatest() && (await ask("check", request));
      if (result && isLatest()) await this.desk.include(result.includes);
      if (result && isLatest()) this.#checked(result);
      if (result) await this.reference.show(this.found, this.#isVsl);
    };
    return (this.#checking = this.#checking.then(check).catch((error) => toast(error.message)));
  }

  #checked(result) {
    const isBlank = !this.desk.program.text.trim();
    this.found = this.choosers.find(result.machine);
    this.#showChoices();
    this.editor.setSyntax(this.#isVsl ? this.start.vsl : this.found?.syntax);
    this.editor.showChecked(
      isBlank ? { problems: [], listing: [] } : result,
      this.#isVsl,
      this.found?.syntax,
    );
    this.machine.checked({ ...result, hasErrors: !result.assembles && !isBlank });
  }
}
