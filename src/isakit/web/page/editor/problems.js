// Errors, warnings and notes: underlined in the text, and listed under it.
import { byId, element, prose } from "../dom.js";
import { offsetOf } from "./places.js";

const withName = ({ message, name }) => (name ? `${message} [${name}]` : message);

/** CodeMirror's diagnostics for one file. A problem in an include is shown at the line that includes it. */
export function underlines(problems, file, doc) {
  return problems.flatMap(({ notes, ...problem }) => {
    const place = [problem, ...notes].find((each) => each.file === file && each.line > 0);
    if (!place || place.line > doc.lines || problem.severity === "note") return [];
    const columns = place.column ? [place.column, place.endColumn] : [1, Infinity];
    const [from, to] = columns.map((column) => offsetOf(doc, place.line, column));
    return [{ from, to, severity: problem.severity, message: withName(problem) }];
  });
}

export function listProblems(problems, mainFile, { onChoose, onFix }) {
  const row = (problem, isNested) => {
    const { severity, message, name, file, line, fix } = problem;
    const where = line ? `${file === mainFile ? "line " : `${file}:`}${line}` : file === mainFile ? "" : file;
    const parts = [
      element("b", {}, severity),
      where && element("code", {}, where),
      element("span", {}, ...prose(message), name && element("small", {}, ` [${name}]`)),
    ];
    const choose = element("button", { className: severity, onclick: () => onChoose(problem) }, ...parts);
    const mend =
      fix && element("button", { className: "fix", onclick: () => onFix(problem) }, `Write ${fix.text}`);
    return element("li", { className: isNested ? "nested" : "" }, choose, mend || "");
  };
  const rows = problems.flatMap((problem) => [
    row(problem, false),
    ...problem.notes.map((note) => row(note, true)),
  ]);
  byId("problems").replaceChildren(...rows);
}
