// Between CodeMirror's offsets and Python's lines and columns. It counts characters, and JavaScript UTF-16 units.

export const lineAt = (doc, number) => doc.line(Math.min(Math.max(number, 1), doc.lines));

export function offsetOf(doc, number, column) {
  const { from, text } = lineAt(doc, number);
  return from + [...text].slice(0, Math.max(column - 1, 0)).join("").length;
}

export function placeOf(doc, offset) {
  const { number, from, text } = doc.lineAt(offset);
  return { line: number, column: [...text.slice(0, offset - from)].length + 1 };
}
