// The documents that a link holds. None of them is a file, or stands for one of the user's, until it is saved.
import { BLANK, Document, MISSING, baseName, extensionOf, isUntitled, untitledName } from "./document.js";
import { randomId } from "./drafts.js";

/** The program, untitled; then its includes, in a folder that does not exist yet. */
export function documentsIn({ name, text, machine, includes }, time) {
  if ([name, ...Object.keys(includes)].some((each) => each.split(/[/\\]/).includes("..")))
    throw new Error("This link names a file outside the folder.");
  const written = (name, file, text) => {
    const document = new Document("folder", name, file);
    document.edit(text.replace(/\r\n?/g, "\n"), time);
    return document;
  };
  const root = Object.keys(includes).length ? `shared-${randomId().slice(0, 6)}/` : "";
  const folder = root && root + name.slice(0, name.lastIndexOf("/") + 1);
  const program = written(untitledName(extensionOf(name), folder), BLANK, text);
  Object.assign(program, { machine, title: (!isUntitled(name) && baseName(name)) || "shared" });
  return [program, ...Object.entries(includes).map(([name, text]) => written(root + name, MISSING, text))];
}
