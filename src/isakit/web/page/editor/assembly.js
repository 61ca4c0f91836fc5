// For a compiled program: the instructions that its lines became, in a pane beside the source.
import { byId } from "../dom.js";
import * as cm from "../vendor/codemirror.js";
import { highlighting, languageOf } from "./language.js";
import { Words } from "./listing.js";
import { lineMarks } from "./margins.js";
import { showTip, tips } from "./tips.js";

const decorations = () => lineMarks((field) => cm.EditorView.decorations.from(field));
const [starts, related, current] = [decorations(), decorations(), decorations()];
const [START, RELATED, CURRENT] = ["statement-start", "related", "current-instruction"].map((name) =>
  cm.Decoration.line({ class: name }),
);

export class Assembly {
  #view = new cm.EditorView({ parent: byId("assembly-text") });
  #rows = [];

  constructor(listing, onGoTo) {
    Object.assign(this, { listing, onGoTo });
  }

  show() {
    const { listing } = this;
    const rows = (this.#rows = listing.isCompiled && listing.isWanted ? listing.rows : []);
    byId("assembly").hidden = byId("assembly-divider").hidden = !rows.length;
    if (!rows.length) return;
    const atCursor = ({ state }) => state.selection.main.head;
    const goToSource = (view) => this.onGoTo(rows[view.state.doc.lineAt(atCursor(view)).number - 1]) ?? true;
    const explain = (view) =>
      listing.explain(view.state, atCursor(view)).then((tip) => tip && showTip(view, atCursor(view), tip));
    const extensions = [
      [listing.gutter, tips, starts.field, related.field, current.field, cm.drawSelection()],
      [highlighting, languageOf(listing.syntax)],
      cm.keymap.of([{ key: "Enter", run: goToSource }, { key: "Mod-i", run: explain }, ...cm.defaultKeymap]),
      cm.EditorView.domEventHandlers({
        click: (_, view) => view.state.selection.main.empty && goToSource(view),
      }),
      cm.EditorState.readOnly.of(true),
      cm.EditorView.contentAttributes.of({ "aria-label": "Assembly", tabindex: 0 }),
    ];
    const scroll = this.#view.scrollSnapshot();
    this.#view.setState(cm.EditorState.create({ doc: rows.map((row) => row.text).join("\n"), extensions }));
    const words = listing.marks.set(rows.map((row, index) => [index + 1, new Words([row])]));
    const firsts = this.#marks((row, index) => index && row.line !== rows[index - 1].line, START);
    this.#view.dispatch({ effects: [words, starts.set(firsts), scroll] });
  }

  #marks(isWanted, mark) {
    return this.#rows.flatMap((row, index) => (isWanted(row, index) ? [[index + 1, mark]] : []));
  }

  /** Shade the instructions of the line that the cursor is on. */
  showLine(line) {
    this.#mark(
      related,
      this.#marks((row) => row.line === line, RELATED),
      true,
    );
  }

  showPosition(position, follow) {
    this.#mark(
      current,
      this.#marks((row) => row.position === position, CURRENT),
      follow,
    );
  }

  #mark(kind, marks, follow) {
    if (!this.#rows.length) return;
    const lines = follow && marks.length ? [marks[0][0]] : [];
    const scrolls = lines.map((line) =>
      cm.EditorView.scrollIntoView(this.#view.state.doc.line(line).from, { yMargin: 96 }),
    );
    this.#view.dispatch({ effects: [kind.set(marks), ...scrolls] });
  }
}
