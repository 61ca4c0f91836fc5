// The editor: a tab for the document, and one to read for each file that it includes.
import { byId, element } from "../dom.js";
import { ask } from "../server.js";
import * as cm from "../vendor/codemirror.js";
import { highlighting, languageOf } from "./language.js";
import { breakpointsOf, margins, setBreakpoints, setCurrentLine, setHeat } from "./margins.js";
import { listProblems, underlines } from "./problems.js";

const LONG_ENOUGH = 1e9; // milliseconds

/**
 * Several lines that come as one input, as from dictation, are inserted here. Left to the browser, they make
 * CodeMirror read the text back from the page, and lose a line break where the rendered part of it begins.
 */
const insertsLinesItself = cm.EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data?.includes("\n") || view.state.readOnly) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input", scrollIntoView: true });
    return true;
  },
});

export class Editor {
  #view = new cm.EditorView({ parent: byId("editor") });
  #language = new cm.Compartment();
  #syntax = null;
  #hidden = new Map(); // the states of the tabs that are not showing, by name
  #includes = [];
  #problems = [];
  #run = {};
  #document;
  #shown;

  constructor({ onEdit, onBreakpoints }) {
    Object.assign(this, { onEdit, onBreakpoints });
    // Tab indents, but someone who is only tabbing through the page must not be caught here.
    addEventListener("keydown", ({ key }) => {
      if (key === "Tab" && !this.#view.hasFocus) this.#view.setTabFocusMode(LONG_ENOUGH);
    });
    byId("editor").addEventListener("mousedown", () => this.#view.setTabFocusMode(false));
  }

  open(document) {
    this.#document = document;
    this.#shown = document.name;
    this.#hidden.clear();
    this.#run = {};
    this.#view.setState(this.#newState(document.text, false));
    this.#view.dispatch({ effects: [setBreakpoints(document.breakpoints), cm.EditorView.scrollIntoView(0)] });
    this.showProblems([]);
    this.showIncludes([]);
  }

  #newState(doc, isInclude) {
    const keys = [
      { key: "Tab", run: cm.insertTab },
      ...cm.defaultKeymap,
      ...cm.historyKeymap,
      ...cm.searchKeymap,
    ];
    const extensions = [
      margins((line) => this.toggleBreakpoint(line)),
      [cm.history(), cm.drawSelection(), cm.highlightSpecialChars(), cm.highlightActiveLineGutter()],
      [highlighting, this.#language.of(this.#syntax ? languageOf(this.#syntax) : [])],
      [cm.keymap.of(keys), insertsLinesItself],
      cm.placeholder("Write a program here, or open one of the examples."),
      cm.EditorState.tabSize.of(8),
      cm.EditorState.readOnly.of(isInclude),
      cm.EditorView.contentAttributes.of({ "aria-label": "Source code" }),
      cm.EditorView.updateListener.of(
        ({ docChanged, state }) => docChanged && this.onEdit(state.doc.toString()),
      ),
    ];
    return cm.EditorState.create({ doc, extensions });
  }

  focus() {
    this.#view.focus();
  }

  setSyntax(syntax) {
    if (syntax === this.#syntax) return;
    this.#syntax = syntax;
    this.#view.dispatch({ effects: this.#language.reconfigure(syntax ? languageOf(syntax) : []) });
  }

  // Tabs

  /** The includes of a program that has just been assembled. */
  showIncludes(names) {
    this.#includes = names;
    this.showTabs();
  }

  showTabs() {
    const main = this.#document;
    const tab = (name) => {
      const properties = {
        className: name === main.name && main.isEdited ? "edited" : "",
        ariaPressed: name === this.#shown,
        title: name === main.name ? name : `${name} is included. To edit it, open it.`,
        onclick: () => this.#show(name).then(() => this.focus()),
      };
      return element("button", properties, name.split("/").pop());
    };
    byId("files").replaceChildren(...[...new Set([main.name, ...this.#includes, this.#shown])].map(tab));
  }

  async #show(name) {
    if (name === this.#shown) return;
    const document = this.#document;
    const state = name === document.name ? this.#hidden.get(name) : await this.#readInclude(name);
    if (document !== this.#document || name === this.#shown) return;
    this.#hidden.set(this.#shown, this.#view.state);
    this.#hidden.delete(name);
    this.#shown = name;
    this.#view.setState(state);
    this.#view.dispatch({
      effects: cm.EditorView.scrollIntoView(state.selection.main.head, { y: "center" }),
    });
    this.#underline();
    this.#markRun();
    this.showTabs();
  }

  /** Read each time, since another program may have changed it. */
  async #readInclude(name) {
    const { text } = await ask("read", { place: this.#document.place, name });
    return this.#newState(text, true).update({ effects: setBreakpoints(this.breakpoints[name] ?? []) }).state;
  }

  async goTo({ file, line, column = 1 }) {
    await this.#show(file);
    const { from, to } = this.#line(line);
    const anchor = Math.min(from + Math.max(column - 1, 0), to);
    this.#view.dispatch({
      selection: { anchor },
      effects: cm.EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.focus();
  }

  #line(number) {
    const { doc } = this.#view.state;
    return doc.line(Math.min(Math.max(number, 1), doc.lines));
  }

  // Breakpoints

  /** The lines that have one, by file. */
  get breakpoints() {
    const states = [...this.#hidden, [this.#shown, this.#view.state]];
    return Object.fromEntries(states.map(([name, state]) => [name, breakpointsOf(state)]));
  }

  set breakpoints(linesByFile) {
    for (const [name, lines] of Object.entries(linesByFile)) {
      const change = { effects: setBreakpoints(lines) };
      if (name === this.#shown) this.#view.dispatch(change);
      else if (this.#hidden.has(name)) this.#hidden.set(name, this.#hidden.get(name).update(change).state);
    }
  }

  toggleBreakpoint(line = this.#view.state.doc.lineAt(this.#view.state.selection.main.head).number) {
    const lines = breakpointsOf(this.#view.state);
    this.breakpoints = {
      [this.#shown]: lines.includes(line) ? lines.filter((each) => each !== line) : [...lines, line],
    };
    this.onBreakpoints();
  }

  // What the assembler and the machine say

  showProblems(problems) {
    this.#problems = problems;
    listProblems(problems, this.#document.name, (problem) => this.goTo(problem));
    this.#underline();
  }

  #underline() {
    const { state } = this.#view;
    this.#view.dispatch(cm.setDiagnostics(state, underlines(this.#problems, this.#shown, state.doc)));
  }

  /** Mark the current line and the heat. With `follow`, bring that line into sight. */
  async showRun(run, follow) {
    this.#run = run;
    this.#markRun();
    if (!follow || !run.place) return;
    await this.#show(run.place.file);
    if (run !== this.#run) return;
    this.#view.dispatch({
      effects: cm.EditorView.scrollIntoView(this.#line(run.place.line).from, { yMargin: 48 }),
    });
  }

  #markRun() {
    const { place, state, heat } = this.#run;
    const line = place?.file === this.#shown ? place.line : 0;
    const counts = heat?.lines[this.#shown] ?? [];
    this.#view.dispatch({
      effects: [setCurrentLine(line, state === "fault"), setHeat(counts, heat?.hottest)],
    });
  }
}
