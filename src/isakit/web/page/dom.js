// Small helpers for the document. Strings always become text, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Leaves an unchanged text alone, so that a selection in it survives and screen readers stay quiet. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const grouped = (number) => number.toLocaleString("en");
export const compact = new Intl.NumberFormat("en", { notation: "compact" }).format;

/** The nodes of a text that marks its code with backticks. */
export const prose = (text) =>
  text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", {}, part) : part));

export const paragraphs = (text) =>
  text ? text.split("\n\n").map((each) => element("p", {}, ...prose(each))) : [];
