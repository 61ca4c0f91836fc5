// Random work in several tabs, on the page's model of documents, with a disk and a browser that are made up here.
// `node random_desks.js FIRST_SEED SEEDS` runs beside a copy of the page, and fails on the first text that is lost.
import assert from "node:assert/strict";
import { Desk } from "./documents/desk.js";

let ids = 0;
Object.defineProperty(globalThis, "crypto", { value: { getRandomValues: (array) => array.fill(++ids) } });
const NAMES = ["a.vsa", "b.vsa", "lib"];
const ACTIONS = 120;

const versionOf = (text) => (text === undefined ? "" : `version of ${text}`);

class Storage {
  isFull = false;

  constructor(items) {
    this.items = new Map(items);
  }
  get length() {
    return this.items.size;
  }
  key = (index) => [...this.items.keys()][index];
  getItem = (key) => this.items.get(key) ?? null;
  removeItem = (key) => this.items.delete(key);
  setItem(key, value) {
    if (this.isFull) throw new Error("There is no room.");
    this.items.set(key, value);
  }
}

/** Every text is written once, so it names itself. */
class World {
  storage = new Storage();
  disk = new Map(NAMES.slice(0, 2).map((name) => [name, `first ${name}`]));
  tabs = [];
  owed = new Set(); // the texts that were typed, and have not been typed over, saved or discarded
  bases = new Map(); // for a typed text, the texts that it grew from
  story = [];
  clock = 0;
  isAway = false;

  constructor(seed) {
    this.state = seed * 7919 + 1;
  }

  below(count) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % count;
  }
  any = (items) => items[this.below(items.length)];
  newText = () => `text ${++this.clock}`;

  async ask(request, { place, name, text, version }) {
    await this.meanwhile?.();
    if (this.isAway) throw new Error("The server has stopped.");
    const onDisk = place === "examples" ? `example ${name}` : this.disk.get(name);
    if (request === "version") return { version: versionOf(onDisk) };
    if (request !== "save") {
      if (onDisk === undefined) throw new Error("there is no such file");
      return { name, text: onDisk, version: versionOf(onDisk) };
    }
    if (onDisk !== undefined && versionOf(onDisk) !== version)
      return { saved: false, version: versionOf(onDisk) };
    const isSeen = [undefined, text, ...this.basesOf(text), this.agreedToLose].includes(onDisk);
    assert(isSeen, `${onDisk} was overwritten without a question`);
    this.disk.set(name, text);
    this.owed.delete(text);
    return { saved: true, name, version: versionOf(text) };
  }

  newDesk(session) {
    return new Desk({
      ask: (...request) => this.ask(...request),
      start: { folder: "/work", file: null, preferredMachine: "", machines: [{ name: "vsm" }] },
      storage: this.storage,
      session,
      now: () => ++this.clock,
      onChange() {},
      mayOverwrite: (name) => {
        this.agreedToLose = this.disk.get(name);
        if (!this.below(5)) this.disk.set(name, this.newText());
        return this.below(4) > 0;
      },
    });
  }

  async addTab(session = new Storage()) {
    const desk = this.newDesk(session);
    await desk.restore(() => {});
    this.tabs.push(desk);
    return desk;
  }

  /** A text that somebody changes or gives up is owed no more, unless another document can keep it. */
  release(document) {
    const others = this.tabs.flatMap((tab) => tab.documents).filter((each) => each !== document);
    if (this.storage.isFull || !others.some((each) => each.text === document.text))
      this.owed.delete(document.text);
  }

  type(desk, document) {
    const text = this.newText();
    this.bases.set(text, [document.text, ...this.basesOf(document.text)]);
    this.release(document);
    this.owed.add(text);
    desk.edit(document, text);
    return text;
  }

  basesOf(text) {
    return this.bases.get(text) ?? [];
  }

  /** As the browser does: the page may say that leaving would lose something, and then the user stays. */
  leave(desk) {
    desk.refresh();
    if (desk.isSafe) this.tabs = this.tabs.filter((tab) => tab !== desk);
    return desk.isSafe;
  }

  check() {
    const listed = this.newDesk(new Storage()).drafts.all();
    const warned = this.tabs
      .filter((tab) => this.storage.isFull && !tab.isSafe)
      .flatMap((tab) => tab.documents);
    const found = new Set([...listed, ...warned].map((each) => each.text));
    for (const text of [...this.owed, ...this.tabs.flatMap(editedIn)])
      assert(found.has(text), `${text} is lost`);
    for (const { documents, program, shown, request } of this.tabs) {
      assert(documents.includes(program) && documents.includes(shown), "what is shown has no tab");
      const files = documents.filter((each) => !each.isUntitled);
      assert.equal(
        new Set(files.map(({ place, name }) => place + name)).size,
        files.length,
        "a file has two tabs",
      );
      for (const each of files)
        if (each !== program && each.isEdited && each.place === program.place)
          assert.equal(request.drafts[each.name], each.text, "an edited include would not run");
    }
  }
}

const editedIn = (desk) => desk.documents.filter((each) => each.isEdited).map((each) => each.text);

function refused(error) {
  if (!/no such file|has stopped/.test(error.message)) throw error;
}

const actions = {
  type: (world, desk) => world.type(desk, desk.shown),
  typeMore: (world, desk) => world.type(desk, desk.shown),
  create: (world, desk) => desk.create({ machine: "vsm" }),
  open: (world, desk) =>
    desk.open(world.any(["folder", "folder", "examples"]), world.any(NAMES)).catch(refused),
  include: (world, desk) => desk.include([world.any(NAMES)]),
  show: (world, desk) => desk.show(world.any(desk.documents)),
  setBreakpoint: (world, desk) => desk.configure(desk.shown, { breakpoints: [world.below(9)] }),
  async openDraft(world, desk) {
    const draft = world.any(desk.drafts.all());
    if (!draft) return;
    await desk.openDraft(draft);
    assert.equal(desk.shown.text, draft.text);
  },
  receive(world, desk) {
    const [text, include] = [world.newText(), world.newText()];
    desk.receive({ name: "a.vsa", text, machine: "", includes: { lib: include } });
    world.owed.add(text).add(include);
  },
  discard(world, desk) {
    world.release(desk.shown);
    desk[world.any(["discard", "close"])](desk.shown);
  },
  async save(world, desk) {
    const document = desk.shown;
    const name = document.isUntitled || !world.below(2) ? world.any(NAMES) : document.name;
    let { text } = document;
    const typeMeanwhile = () => (text = world.type(desk, document));
    if (!world.below(4)) world.meanwhile = () => (world.meanwhile = null) ?? typeMeanwhile();
    const wasFull = world.storage.isFull;
    if (!(await desk.save(document, name).catch(refused))) return;
    assert.equal(desk.shown.text, text, "after a save, the editor shows another text");
    assert.equal(document.isEdited, world.disk.get(name) !== text);
    if (wasFull) return;
    const reader = world.newDesk(new Storage());
    await reader.open("folder", name);
    assert.equal(reader.shown.text, text, "an abandoned edit hides what was saved");
  },
  async upload(world, desk) {
    const [name, text] = [world.any(NAMES), world.newText()];
    if (world.isAway) return;
    world.disk.set(name, text);
    await desk.openAsSaved(name);
    assert.equal(desk.shown.text, text);
  },
  changeOutside(world) {
    if (world.below(4)) world.disk.set(world.any(NAMES), world.newText());
    else world.disk.delete(world.any(NAMES));
  },
  async comeBack(world, desk) {
    const clean = desk.documents.filter(
      (each) => !each.isEdited && each.place === "folder" && !each.isUntitled,
    );
    const shown = clean.map((each) => each.text);
    if (!(await desk.followDisk().catch(refused))) return;
    clean.forEach(({ name, text }, index) => assert.equal(text, world.disk.get(name) ?? shown[index]));
  },
  newTab: (world) => world.tabs.length < 3 && world.addTab(),
  duplicateTab: (world, desk) => world.tabs.length < 3 && world.addTab(new Storage(desk.session.items)),
  closeTab: (world, desk) => world.tabs.length > 1 && world.leave(desk),
  async reload(world, desk) {
    const before = editedIn(desk);
    if (!world.leave(desk)) return;
    const again = await world.addTab(desk.session);
    const texts = again.documents.map((each) => each.text);
    for (const text of before) assert(texts.includes(text), `${text} is not back after a reload`);
    if (desk.documents.some((each) => each.isUntitled || each.isEdited))
      for (const text of editedIn(again)) assert(before.includes(text), `a reload brought in ${text}`);
  },
  fillStorage: (world) => (world.storage.isFull = !world.below(3)),
  stopServer: (world) => (world.isAway = !world.below(5)),
};

const [first, seeds] = process.argv.slice(2).map(Number);
for (let seed = first; seed < first + seeds; seed++) {
  const world = new World(seed);
  await world.addTab();
  try {
    while (world.story.length < ACTIONS) {
      const [name, tab] = [world.any(Object.keys(actions)), world.below(world.tabs.length)];
      world.story.push(`${name} ${tab}`);
      await actions[name](world, world.tabs[tab]);
      world.meanwhile = world.agreedToLose = undefined;
      // The browser tells every tab of a change to its storage, and of the changes that this leads to.
      for (const each of [...world.tabs, ...world.tabs]) each.refresh();
      world.check();
    }
  } catch (error) {
    console.log(`seed ${seed}: ${error.stack}\nafter: ${world.story.join(", ")}`);
    process.exit(error instanceof assert.AssertionError ? 1 : 2);
  }
}
