// Highlighting, made from what the server says about a machine's syntax.
import { HighlightStyle, StreamLanguage, syntaxHighlighting, tags } from "../vendor/codemirror.js";

const KINDS = ["comment", "keyword", "meta", "labelName", "atom", "number", "string"];
const STRING = /^("(\\.|[^"\\])*"?|'(\\.|[^'\\])')/;
const WORD = /^[.$]?\w+([.-][A-Za-z]\w*)*/;
const UP_TO_A_SPACE = /^\S+/;

export const highlighting = syntaxHighlighting(
  HighlightStyle.define(KINDS.map((kind) => ({ tag: tags[kind], class: kind }))),
);

export function languageOf(syntax) {
  const label = new RegExp(`^(?:${syntax.label})`);
  const number = new RegExp(`^(?:${syntax.number})(?!\\w)`);
  const [opener, closer] = syntax.blockComment ?? [];
  const named = (names, kind) => names.map((name) => [name.toLowerCase(), kind]);
  const kinds = new Map([
    ...named(syntax.registers, "atom"),
    ...named(syntax.directives, "meta"),
    ...named(syntax.keywords, "keyword"),
  ]);

  function knownWord(stream, pattern) {
    const kind = kinds.get(stream.match(pattern, false)?.[0].toLowerCase());
    if (kind) stream.match(pattern);
    return kind;
  }

  function token(stream, state) {
    if (stream.eatSpace()) return null;
    if (state.inComment || (opener && stream.match(opener))) {
      state.inComment = !(stream.skipTo(closer) && stream.match(closer));
      if (state.inComment) stream.skipToEnd();
      return "comment";
    }
    if (syntax.lineComments.some((mark) => stream.match(mark))) {
      stream.skipToEnd();
      return "comment";
    }
    if (stream.match(STRING)) return "string";
    if (stream.match(label)) return "labelName";
    // A mnemonic may be all signs, as in a stack machine's `>r`.
    const kind = knownWord(stream, UP_TO_A_SPACE) ?? knownWord(stream, WORD);
    if (kind) return kind;
    if (stream.match(number)) return "number";
    if (!stream.match(/^\w[\w.]*/)) stream.next();
    return null;
  }

  return StreamLanguage.define({
    startState: () => ({ inComment: false }),
    token,
    languageData: { commentTokens: { line: syntax.lineComments[0] } },
  });
}
