// The editor. It shows one of the desk's documents, and keeps each one's cursor and undo history.
import { byId } from "../dom.js";
import * as cm from "../vendor/codemirror.js";
import { Assembly } from "./assembly.js";
import { assistance } from "./assistance.js";
import { highlighting, languageOf } from "./language.js";
import { Listing } from "./listing.js";
import { breakpointsOf, margins, setBreakpoints, setCurrentPlace, setHeat } from "./margins.js";
import { lineAt, offsetOf } from "./places.js";
import { listProblems, underlines } from "./problems.js";

const LONG_ENOUGH = 1e9; // milliseconds
const PLACEHOLDER = "Write a program here, or open an example. The Reference has a first one.";

/**
 * Several lines that come as one input, as from dictation, are inserted here. Left to the browser, they make
 * CodeMirror read the text back from the page, and lose a line break where the rendered part of it begins.
 */
const insertsLinesItself = cm.EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data?.includes("\n")) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input", scrollIntoView: true });
    return true;
  },
});

export class Editor {
  // What was typed before a document is shown would belong to none.
  #view = new cm.EditorView({ parent: byId("editor"), extensions: cm.EditorView.editable.of(false) });
  #language = new cm.Compartment();
  #languageNow = [];
  #syntax = null;
  #hidden = new WeakMap(); // the states of the documents that are not showing
  #problems = [];
  #run = {};
  #shown;
  #text; // of the shown document, as the view has it

  constructor(desk, onBreakpoints) {
    Object.assign(this, { desk, onBreakpoints });
    this.listing = new Listing(desk);
    this.assembly = new Assembly(this.listing, (place) => this.goTo(place));
    for (const id of ["show-listing", "hex"]) byId(id).addEventListener("change", () => this.#showListing());
    // Tab indents, but someone who is only tabbing through the page must not be caught here.
    addEventListener("keydown", ({ key }) => {
      if (key === "Tab" && !this.#view.hasFocus) this.#view.setTabFocusMode(LONG_ENOUGH);
    });
    byId("editor").addEventListener("mousedown", () => this.#view.setTabFocusMode(false));
  }

  /** Show a document as it now is. A text that has changed elsewhere comes as an edit, which can be undone. */
  show(document) {
    const view = this.#view;
    if (document !== this.#shown) this.#switchTo(document);
    if (document.text !== this.#text) {
      const changes = differenceBetween(view.state.doc.toString(), (this.#text = document.text));
      const effects = setBreakpoints(document.breakpoints);
      view.dispatch({ changes, effects, annotations: cm.isolateHistory.of("full"), userEvent: "desk" });
    }
    if (String(breakpointsOf(view.state)) !== String(document.breakpoints))
      view.dispatch({ effects: setBreakpoints(document.breakpoints) });
  }

  #switchTo(document) {
    if (this.#shown) this.#hidden.set(this.#shown, this.#view.state);
    const state = this.#hidden.get(document) ?? this.#newState(document.text);
    [this.#shown, this.#text] = [document, state.doc.toString()];
    this.#view.setState(state);
    const toCursor = cm.EditorView.scrollIntoView(state.selection.main.head, { y: "center" });
    this.#view.dispatch({ effects: [this.#language.reconfigure(this.#languageNow), toCursor] });
    this.#underline();
    this.#markListing();
    this.#markRun();
  }

  #newState(doc) {
    const keys = [
      { key: "Tab", run: cm.insertTab },
      ...cm.defaultKeymap,
      ...cm.historyKeymap,
      ...cm.searchKeymap,
    ];
    const extensions = [
      margins((line) => this.toggleBreakpoint(line), this.listing.gutter),
      assistance({ desk: this.desk, listing: this.listing, goTo: (place) => this.goTo(place) }),
      [cm.history(), cm.drawSelection(), cm.highlightSpecialChars(), cm.highlightActiveLineGutter()],
      [highlighting, this.#language.of([])],
      [cm.keymap.of(keys), insertsLinesItself],
      cm.placeholder(PLACEHOLDER),
      cm.EditorState.tabSize.of(8),
      cm.EditorView.contentAttributes.of({ "aria-label": "Source code", tabindex: 0 }),
      cm.EditorView.updateListener.of((update) => this.#updated(update)),
    ];
    return cm.EditorState.create({ doc, extensions });
  }

  #updated({ docChanged, selectionSet, state, transactions }) {
    if (selectionSet) this.assembly.showLine(state.doc.lineAt(state.selection.main.head).number);
    if (!docChanged || transactions.some((each) => each.isUserEvent("desk"))) return;
    this.#text = state.doc.toString();
    this.desk.edit(this.#shown, this.#text, breakpointsOf(state));
  }

  focus() {
    this.#view.focus();
  }

  setSyntax(syntax) {
    if (syntax === this.#syntax) return;
    [this.#syntax, this.#languageNow] = [syntax, syntax ? languageOf(syntax) : []];
    this.#view.dispatch({ effects: this.#language.reconfigure(this.#languageNow) });
  }

  /** Says whether the program has that file. */
  #bringUp(file) {
    const part = this.desk.partNamed(file);
    if (part && part !== this.#shown) this.desk.show(part);
    return Boolean(part);
  }

  goTo({ file, line, column = 1 }) {
    if (!this.#bringUp(file)) return;
    const anchor = offsetOf(this.#view.state.doc, line, column);
    this.#view.dispatch({
      selection: { anchor },
      effects: cm.EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.focus();
  }

  toggleBreakpoint(line = this.#view.state.doc.lineAt(this.#view.state.selection.main.head).number) {
    const lines = breakpointsOf(this.#view.state);
    const breakpoints = lines.includes(line) ? lines.filter((each) => each !== line) : [...lines, line];
    this.desk.configure(this.#shown, { breakpoints: breakpoints.sort((one, other) => one - other) });
    this.onBreakpoints();
  }

  // What the assembler and the machine say

  clear() {
    this.showChecked({ problems: [], listing: [] }, false);
  }

  /** `syntax` is that of the machine's assembly language. A text with errors has no `listing`, and keeps its last. */
  showChecked({ problems, listing }, isCompiled, syntax) {
    this.#problems = problems;
    const onFix = ({ fix }) => this.#apply(fix);
    listProblems(problems, this.desk.program.name, { onChoose: (problem) => this.goTo(problem), onFix });
    this.#underline();
    if (!listing) return;
    Object.assign(this.listing, { rows: listing, isCompiled, syntax });
    this.#showListing();
  }

  #showListing() {
    this.listing.fitGutter();
    this.assembly.show();
    this.#markListing();
    this.#markRun();
  }

  #apply({ file, line, column, endColumn, text }) {
    if (!this.#bringUp(file)) return;
    const [from, to] = [column, endColumn].map((each) => offsetOf(this.#view.state.doc, line, each));
    this.#view.dispatch({ changes: { from, to, insert: text }, selection: { anchor: from + text.length } });
    this.focus();
  }

  #underline() {
    const { state } = this.#view;
    this.#view.dispatch(cm.setDiagnostics(state, underlines(this.#problems, this.#shown.name, state.doc)));
  }

  #markListing() {
    this.#view.dispatch({ effects: this.listing.marksFor(this.#shown.name) });
  }

  /** Mark the current line and the heat. With `follow`, bring that line into sight. */
  showRun(run, follow) {
    this.#run = run;
    if (!this.#shown) return;
    if (follow && run.place && this.#bringUp(run.place.file)) {
      const { from } = lineAt(this.#view.state.doc, run.place.line);
      this.#view.dispatch({ effects: cm.EditorView.scrollIntoView(from, { yMargin: 48 }) });
    }
    this.#markRun(follow);
  }

  #markRun(follow) {
    const { place, position, state, heat } = this.#run;
    const { name } = this.#shown;
    const current = setCurrentPlace(
      this.#view.state.doc,
      place?.file === name ? place : null,
      state === "fault",
    );
    this.#view.dispatch({ effects: [...current, setHeat(heat?.lines[name] ?? [], heat?.hottest)] });
    this.assembly.showPosition(position, follow);
  }
}

/** One change that leaves alone what two texts share at their ends, so that the cursor stays where it was. */
function differenceBetween(old, text) {
  const shortest = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === text[head]) head++;
  while (tail < shortest - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
}
