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
