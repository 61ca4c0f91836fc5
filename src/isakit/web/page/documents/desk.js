// The documents of one browser tab. Nothing in this folder touches the page, so it is tested under Node.
//
// The rule: an edited text is in a draft until it is edited further, saved or discarded. A document that the
// browser has no room for stays open, and `isSafe` says so.
import { recall, remember } from "../storage.js";
import { BLANK, Document, MISSING, isUntitled, untitledName } from "./document.js";
import { Drafts } from "./drafts.js";
import { documentsIn } from "./received.js";

export class Desk {
  documents = [];
  program; // the document that is assembled and run
  shown; // the program, or a file that it includes
  #includes = [];
  #saving = Promise.resolve();

  /** `start` is the host's answer of that name. `storage` is shared by all tabs, and `session` is this one's. */
  constructor({ ask, start, storage, session, mayOverwrite, onChange, now = Date.now }) {
    Object.assign(this, { ask, start, session, mayOverwrite, onChange, now });
    this.drafts = new Drafts(storage, start.folder);
  }

  /** What the host needs in order to assemble the program as the editor shows it. */
  get request() {
    const { place, name, text, machine } = this.program;
    const isOtherFile = (each) => each !== this.program && each.place === place && !each.isUntitled;
    const edited = this.documents.filter((each) => isOtherFile(each) && each.isEdited);
    return {
      place,
      name,
      text,
      machine,
      drafts: Object.fromEntries(edited.map((each) => [each.name, each.text])),
    };
  }

  get isSafe() {
    return this.documents.every((each) => this.drafts.isSafe(each));
  }

  /** The program or one of its includes, by the name that the host gives it. */
  partNamed(name) {
    return [this.program, ...this.includes].find((each) => each.name === name);
  }

  #find(place, name) {
    return this.documents.find((each) => each.place === place && each.name === name && !each.isUntitled);
  }

  // Opening

  /** What this tab showed before a reload; or else the file of the command line; or else an untitled page. */
  async restore(onError) {
    const { documents = [], program, shown, includes } = recall(this.#sessionKey, this.session) ?? {};
    const again = ({ place, origin, key, machine }) =>
      this.#read(place, origin, this.drafts.read(key)).then(
        (each) => Object.assign(each, { machine }),
        onError,
      );
    const restored = await Promise.all(documents.map(again));
    this.documents = restored.filter(Boolean);
    if (this.documents.length) {
      this.#includes = restored[program] ? includes : [];
      this.program = restored[program] ?? this.documents[0];
      return this.show(restored[shown] ?? this.program);
    }
    if (this.start.file) await this.open("folder", this.start.file).catch(onError);
    if (this.program) return;
    const draft = this.drafts.all().find(({ name, title }) => isUntitled(name) && !title);
    return draft ? this.openDraft(draft) : this.create({ machine: this.#usualMachine });
  }

  get #usualMachine() {
    return this.start.preferredMachine || this.start.machines[0].name;
  }

  async open(place, name) {
    const read = this.#find(place, name) ?? (await this.#read(place, name));
    this.#bringUp(this.#find(place, read.name) ?? read);
  }

  /** A file that has just been put into the folder. Edits from before that are only listed. */
  async openAsSaved(name) {
    this.drafts.changeSettings({ place: "folder", name }, { savedAt: this.now() });
    const read = await this.#read("folder", name, null);
    const open = this.#find("folder", read.name);
    this.#bringUp(open?.text === read.text ? open : read);
  }

  async openDraft(draft) {
    const isOpen = () =>
      this.documents.find((each) => each.kept?.key === draft.key && each.text === draft.text);
    const read = isOpen() ?? (await this.#read(draft.place, draft.name, draft));
    this.#bringUp(isOpen() ?? read);
  }

  create({ machine, extension = "" }) {
    const document = new Document("folder", untitledName(extension), BLANK);
    document.machine = machine;
    this.#bringUp(document);
  }

  /** A program from a link. */
  receive(shared) {
    const documents = documentsIn(shared, this.now());
    this.documents.push(...documents);
    this.#bringUp(documents[0]);
    this.#includes = documents.slice(1).map((each) => each.name);
    this.#changed();
  }

  /** Open the files that the program includes, so that what runs is what the tabs show. */
  async include(names) {
    const { program } = this;
    const isOpen = (name) => this.#find(program.place, name);
    const wanted = names.filter((name) => !isOpen(name));
    const read = await Promise.all(wanted.map((name) => this.#read(program.place, name).catch(() => null)));
    if (program !== this.program) return;
    this.documents.push(...read.filter((each) => each && !isOpen(each.name)));
    this.#includes = names;
    this.#changed();
  }

  get includes() {
    const documents = this.#includes.map((name) => this.#find(this.program.place, name));
    return documents.filter((each) => each && each !== this.program);
  }

  /** A file with its draft: the one that is given, none for null, or else the latest. */
  async #read(place, origin, draft) {
    const preferred = place === "folder" ? this.start.preferredMachine : "";
    let file = BLANK;
    try {
      if (!isUntitled(origin)) file = await this.ask("open", { place, name: origin, machine: preferred });
    } catch (error) {
      if (draft === undefined) draft = this.drafts.latestOf({ place, name: origin });
      if (!draft) throw error;
      file = MISSING;
    }
    const document = new Document(place, file.name ?? origin, file);
    const { machine, breakpoints } = this.drafts.settingsOf(document);
    Object.assign(document, { origin, machine, breakpoints: document.isUntitled ? [] : breakpoints });
    if (draft === undefined) draft = this.drafts.latestOf(document);
    if (draft) document.resume(draft);
    if (!document.isEdited) this.drafts.keep(document); // A draft that says what the file says has no more use.
    document.machine = file.machine || preferred || document.machine;
    return document;
  }

  /** Documents that were only looked at make way for it. */
  #bringUp(document) {
    if (!this.documents.includes(document)) {
      this.#displace(this.#find(document.place, document.name));
      this.documents.push(document);
    }
    if (!this.program || !this.includes.includes(document))
      this.documents = this.documents.filter((each) => each === document || each.wasEdited || each.isEdited);
    this.show(document);
  }

  /** A file has one document at a time. The draft of the one that leaves is still listed. */
  #displace(document) {
    if (!document) return;
    if (this.drafts.keep(document)) this.documents = this.documents.filter((each) => each !== document);
    else document.becomeUntitled();
  }

  show(document) {
    const isPart = this.documents.includes(this.program) && this.includes.includes(document);
    if (!isPart && document !== this.program) [this.program, this.#includes] = [document, []];
    this.shown = document;
    this.#changed();
  }

  // Changing

  edit(document, text, breakpoints = document.breakpoints) {
    document.edit(text, this.now());
    if (String(breakpoints) !== String(document.breakpoints))
      return this.configure(document, { breakpoints });
    this.#changed(document);
  }

  /** Its `machine`, its `breakpoints`, or for an untitled one its `name`. */
  configure(document, changes) {
    Object.assign(document, changes, changes.name && { origin: changes.name });
    const { machine, breakpoints } = document;
    if (!document.isUntitled) this.drafts.changeSettings(document, { machine, breakpoints });
    this.#changed(document);
  }

  discard(document) {
    if (document.isUntitled || document.file === MISSING) this.close(document);
    else this.edit(document, document.file.text);
  }

  /** This discards its edits. */
  close(document) {
    document.text = document.file.text;
    this.drafts.keep(document);
    this.documents = this.documents.filter((each) => each !== document);
    if (this.documents.length) this.#keepShowing(this.documents.at(-1));
    else this.create({ machine: document.machine || this.#usualMachine });
  }

  /** After a document has left. */
  #keepShowing(fallback) {
    const isOpen = (each) => this.documents.includes(each);
    this.show([this.shown, this.program, fallback].find(isOpen) ?? this.documents[0]);
  }

  /** Into the workbench's folder, asking before anything unseen is overwritten. Says whether it did. */
  save(document, name) {
    const saved = this.#saving.then(() => this.#save(document, name));
    this.#saving = saved.catch(() => {});
    return saved;
  }

  async #save(document, name) {
    const { text, place } = document;
    const isSameFile = place === "folder" && name === document.name;
    const request = { name, text, from: { place, name: document.name } };
    let answer = await this.ask("save", { ...request, version: isSameFile ? document.version : "" });
    while (!answer.saved) {
      if (!(await this.mayOverwrite(name, isSameFile && Boolean(document.version)))) return false;
      answer = await this.ask("save", { ...request, version: answer.version });
    }
    const { version } = answer;
    const other = this.#find("folder", answer.name);
    if (other !== document) this.#displace(other);
    Object.assign(document, { place: "folder", name: answer.name, origin: answer.name, title: "", version });
    document.file = { text, version };
    document.time = this.now();
    this.drafts.changeSettings(document, { savedAt: document.time });
    if (other && other !== document) this.#keepShowing(document);
    this.configure(document, {});
    return true;
  }

  /** Read again what other programs have changed. Gives the documents whose text is new. */
  async followDisk() {
    const followed = [];
    for (const document of this.documents.filter((each) => !each.isUntitled && each.origin === each.name)) {
      const { place, name, file } = document;
      const { version } = await this.ask("version", { place, name });
      if (version === file.version) continue;
      const latest = version ? await this.ask("read", { place, name }).catch(() => MISSING) : MISSING;
      if (document.file !== file) continue; // It has been saved meanwhile.
      const before = document.text;
      document.meet(latest);
      if (document.text !== before) followed.push(document);
      this.#changed(document);
    }
    return followed;
  }

  /** Another tab may have taken over a draft that this one shows, or have made room. */
  refresh() {
    for (const each of this.documents) if (!this.drafts.isSafe(each)) this.drafts.keep(each);
    const documents = this.documents.map(({ place, origin, kept, machine }) => {
      return { place, origin, machine, key: kept?.key };
    });
    const [program, shown] = [this.program, this.shown].map((each) => this.documents.indexOf(each));
    remember(this.#sessionKey, { documents, program, shown, includes: this.#includes }, this.session);
    this.onChange();
  }

  get #sessionKey() {
    return `open in ${this.start.folder} at ${this.start.file}`;
  }

  #changed(document) {
    if (document) this.drafts.keep(document);
    this.refresh();
  }
}
