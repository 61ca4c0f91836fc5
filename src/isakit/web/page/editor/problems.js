// Errors and warnings: underlined in the text, and listed under it.
import { byId, element } from "../dom.js";

/** CodeMirror's diagnostics for one file. A problem in an include is shown at the line that includes it. */
export function underlines(problems, file, doc) {
  return problems.flatMap(({ notes, ...problem }) => {
    const place = [problem, ...notes].find((each) => each.file === file && each.line > 0);
    if (!place || place.line > doc.lines || problem.severity === "note") return [];
    const line = doc.line(place.line);
    // The server counts characters, and JavaScript counts UTF-16 units.
    const offset = (column) => line.from + [...line.text].slice(0, column - 1).join("").length;
    const [from, to] = place.column ? [offset(place.column), offset(place.endColumn)] : [line.from, line.to];
    return [{ from, to, severity: problem.severity, message: problem.message }];
  });
}

export function listProblems(problems, mainFile, onChoose) {
  const row = (problem) => {
    const { severity, message, file, line } = problem;
    const where = line ? `${file === mainFile ? "line " : `${file}:`}${line}` : severity;
    const properties = { className: severity, onclick: () => onChoose(problem) };
    return element("li", {}, element("button", properties, element("code", {}, where), message));
  };
  byId("problems").replaceChildren(...problems.map(row));
}
