// The machine code beside the source: each line's address and words, and what an instruction's fields mean.
import { byId, element, prose } from "../dom.js";
import { addressText } from "../panels/values.js";
import { ask } from "../server.js";
import { recall, remember } from "../storage.js";
import { GutterMarker, gutter } from "../vendor/codemirror.js";
import { lineMarks } from "./margins.js";
import { hideTip, showTip } from "./tips.js";

const [NARROWEST_WORDS, WIDEST_WORDS] = [4, 19]; // characters
const MOST_EXPLAINED = 12; // instructions of one line

export class Words extends GutterMarker {
  constructor(rows) {
    super();
    this.rows = rows;
    this.address = addressText(rows[0].address);
    this.words = rows.flatMap((row) => row.words || []).join(" ");
  }

  eq(other) {
    return this.address === other.address && this.words === other.words;
  }

  toDOM() {
    return element("div", { className: "words" }, element("span", {}, this.address), this.words);
  }
}

export class Listing {
  rows = []; // each {file, line, position, address, words, text}
  isCompiled = false;
  syntax; // of the instructions' texts
  marks = lineMarks();

  constructor(desk) {
    this.desk = desk;
    const checkbox = byId("show-listing");
    checkbox.checked = recall("listing") ?? matchMedia("(min-width: 64rem)").matches;
    checkbox.addEventListener("change", () => remember("listing", checkbox.checked));

    let pointedAt = null;
    const leave = (view) => (pointedAt = null) ?? hideTip(view);
    const domEventHandlers = {
      mouseleave: leave,
      mousemove: (view, { from }) => {
        if (pointedAt === from) return;
        leave(view);
        pointedAt = from;
        this.explain(view.state, from).then((tip) => tip && pointedAt === from && showTip(view, from, tip));
      },
    };
    const markers = ({ state }) => state.field(this.marks.field);
    this.gutter = [this.marks.field, gutter({ class: "listing", markers, domEventHandlers })];
  }

  get isWanted() {
    return byId("show-listing").checked;
  }

  /** Left alone, a gutter is as wide as the lines in sight, which would move the text as it scrolls. */
  fitGutter() {
    const { rows, isCompiled } = this;
    const widest = rows.reduce(
      (most, row) => Math.max(most, row.text ? row.words.length : 0),
      NARROWEST_WORDS,
    );
    const hasMore = !isCompiled && rows.some((row, index) => row.line === rows[index - 1]?.line);
    const { style } = byId("source");
    style.setProperty("--address", addressText(rows.at(-1)?.address ?? 0).length);
    style.setProperty("--words", Math.min(widest + (hasMore ? " …".length : 0), WIDEST_WORDS));
  }

  /** The effect that fills the gutter of one of the program's files. A compiled one has a pane instead. */
  marksFor(file) {
    const rows = this.isWanted && !this.isCompiled ? this.rows.filter((row) => row.file === file) : [];
    byId("editor").classList.toggle("listed", rows.length > 0);
    const lines = Map.groupBy(rows, (row) => row.line);
    return this.marks.set([...lines].map(([line, itsRows]) => [line, new Words(itsRows)]));
  }

  /** A node that explains the machine code of the line at an offset, or null. */
  async explain(state, offset) {
    const { from, to } = state.doc.lineAt(offset);
    const marks = state.field(this.marks.field).iter(from);
    const rows = marks.value && marks.from <= to ? marks.value.rows.slice(0, MOST_EXPLAINED) : [];
    if (!rows.length) return null;
    const request = { ...this.desk.request, positions: rows.map((row) => row.position) };
    const { fields } = await ask("fields", request).catch(() => ({}));
    if (!fields) return null;
    const isOneFieldEach = rows.length > 1 && fields.every((each) => each.length === 1);
    const briefly = ({ address, text }, index) => [fields[index][0][0], `at ${addressText(address)}`, text];
    const tables = isOneFieldEach
      ? [table([], rows.map(briefly))]
      : rows.map((row, index) => table(captionOf(row), fields[index]));
    return element("div", { className: "fields-tip" }, ...tables);
  }
}

const captionOf = ({ address, words, text }) => [
  element("span", {}, addressText(address)),
  text || `data: ${words}`,
];

function table(caption, fields) {
  const cell = (...children) => element("td", {}, ...children);
  const row = ([digits, name, meaning]) =>
    element("tr", {}, cell(element("code", {}, digits)), cell(name), cell(...prose(meaning)));
  return element("table", {}, element("caption", {}, ...caption), ...fields.map(row));
}
