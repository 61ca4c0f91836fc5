// What the debugger adds to the text: breakpoints, the profile's heat, and the current line.
import { compact, element, grouped } from "../dom.js";
import {
  Decoration,
  EditorView,
  GutterMarker,
  RangeSet,
  StateEffect,
  StateField,
  gutter,
  lineNumbers,
} from "../vendor/codemirror.js";
import { offsetOf } from "./places.js";

/** A mark on some lines, which moves with the text. `set` takes pairs of a line's number and its mark. */
export function lineMarks(provide) {
  const replace = StateEffect.define();
  const field = StateField.define({
    create: () => RangeSet.empty,
    update(marks, { effects, changes, newDoc }) {
      const pairs = effects.findLast((effect) => effect.is(replace))?.value;
      if (!pairs) return marks.map(changes);
      const inText = pairs.filter(([line]) => line >= 1 && line <= newDoc.lines);
      return RangeSet.of(
        inText.map(([line, mark]) => mark.range(newDoc.line(line).from)),
        true,
      );
    },
    provide,
  });
  return { field, set: (pairs) => replace.of(pairs) };
}

class Breakpoint extends GutterMarker {
  startSide = 1; // Stay with the statement when a new line is opened above it.
  endSide = 1;

  toDOM() {
    return element("div", { className: "breakpoint" });
  }
}

class Heat extends GutterMarker {
  constructor(count, share) {
    super();
    Object.assign(this, { count, share });
  }

  eq(other) {
    return this.count === other.count && this.share === other.share;
  }

  toDOM() {
    const node = element(
      "div",
      { className: "heat", title: `${grouped(this.count)} steps` },
      compact(this.count),
    );
    node.style.setProperty("--share", this.share);
    return node;
  }
}

const HEAT_CURVE = 1 / 4; // In proportion, all but the innermost loop would look cold.
const BREAKPOINT = new Breakpoint();
const breakpoints = lineMarks();
const heat = lineMarks();
const current = lineMarks((field) => EditorView.decorations.from(field));

export const setBreakpoints = (lines) => breakpoints.set(lines.map((line) => [line, BREAKPOINT]));

export function breakpointsOf(state) {
  const lines = new Set();
  for (const mark = state.field(breakpoints.field).iter(); mark.value; mark.next()) {
    lines.add(state.doc.lineAt(mark.from).number);
  }
  return [...lines];
}

/** `counts` has pairs of a line and its steps; `hottest` is the most steps of any line in any file. */
export const setHeat = (counts, hottest) =>
  heat.set(counts.map(([line, count]) => [line, new Heat(count, (count / hottest) ** HEAT_CURVE)]));

const replaceWord = StateEffect.define();
const currentWord = StateField.define({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.findLast((each) => each.is(replaceWord))?.value ?? marks.map(changes),
  provide: (field) => EditorView.outerDecorations.from(field),
});

/** The effects that mark a place's line; and its word, if it has columns. */
export function setCurrentPlace(doc, place, hasFaulted) {
  const { line = 0, column = 1, endColumn = 1 } = place ?? {};
  const [from, to] = [column, endColumn].map((each) => offsetOf(doc, line, each));
  const words = from < to ? [Decoration.mark({ class: "current-word" }).range(from, to)] : [];
  const mark = Decoration.line({ class: hasFaulted ? "current-line faulted" : "current-line" });
  return [current.set([[line, mark]]), replaceWord.of(Decoration.set(words))];
}

/** `onToggle` gets the number of the line whose margin was clicked. */
export function margins(onToggle, listing) {
  const domEventHandlers = {
    mousedown(view, { from }) {
      onToggle(view.state.doc.lineAt(from).number);
      return true;
    },
  };
  return [
    [breakpoints.field, heat.field, current.field, currentWord],
    gutter({
      class: "breakpoints",
      // Typing before a mark pushes it into its line, and a gutter shows only those at a line's start.
      markers: ({ state }) =>
        RangeSet.of(breakpointsOf(state).map((line) => BREAKPOINT.range(state.doc.line(line).from))),
      renderEmptyElements: true,
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
    gutter({ class: "profile", markers: ({ state }) => state.field(heat.field), domEventHandlers }),
    listing,
  ];
}
