// Numbers that can be edited where they stand. Enter stores one, and Escape gives the edit up.
import { byId, element } from "../dom.js";

const FAR = 1 << 20; // Nobody knows an address from here on by its decimal digits.

export const isHex = () => byId("hex").checked;

export function formatted({ value, bits, isAddress }) {
  if (!isHex()) return isAddress ? addressText(Number(value)) : value;
  const digits = BigInt.asUintN(bits, BigInt(value)).toString(16).toUpperCase();
  return digits.padStart(Math.ceil(Math.min(bits, 32) / 4), "0");
}

export function addressText(address) {
  const digits = address.toString(16).toUpperCase();
  return isHex() ? digits.padStart(4, "0") : address < FAR ? String(address) : `0x${digits}`;
}

/** What the user typed, as the server's expressions write it. */
export const asExpression = (text) =>
  isHex() && /^[\da-f]+$/i.test(text.trim()) ? `0x${text.trim()}` : text;

export function newField(onAssign) {
  const field = element("input", {
    className: "value",
    tabIndex: -1,
    autocomplete: "off",
    spellcheck: false,
  });
  const revert = () => {
    field.value = field.defaultValue;
    field.select();
  };
  field.onfocus = () => field.select();
  field.onblur = () => (field.value = field.defaultValue);
  field.onkeydown = ({ key }) => {
    if (key === "Enter") onAssign(field.name, asExpression(field.value));
    if (key === "Enter" || key === "Escape") revert();
  };
  return field;
}

export function showValue(field, reading, marksChanges) {
  const text = formatted(reading);
  // Fields are used again when a window moves or a stack grows. What was typed for one cell must not go to another.
  if (field.name !== reading.name && field.value !== field.defaultValue) field.blur();
  if (text !== field.defaultValue) {
    const isBeingEdited = field.value !== field.defaultValue;
    field.defaultValue = text;
    if (!isBeingEdited) field.value = text;
    if (!isBeingEdited && field === document.activeElement) field.select();
  }
  if (field.name !== reading.name)
    Object.assign(field, { name: reading.name, ariaLabel: reading.caption ?? reading.name });
  field.dataset.address = reading.address;
  field.classList.toggle("zero", reading.value === "0");
  field.classList.toggle("changed", marksChanges && reading.isChanged);
}

const topOf = (node) => node.getBoundingClientRect().top;

/** Tab stops once in a grid of fields, and the arrow keys move within it. */
export function navigable(grid) {
  grid.onkeydown = (event) => {
    const fields = [...grid.querySelectorAll("input:enabled")];
    const { target, key } = event;
    if (!fields.includes(target)) return;
    const columns = fields.filter((field) => topOf(field) === topOf(fields[0])).length;
    const isEditing = target.selectionEnd - target.selectionStart < target.value.length;
    const sideways = isEditing ? {} : { ArrowLeft: -1, ArrowRight: 1 };
    const move = { ArrowUp: -columns, ArrowDown: columns, ...sideways }[key];
    if (!move) return;
    event.preventDefault();
    fields[fields.indexOf(target) + move]?.focus();
  };
  return grid;
}

/** Give a node this many children, keeping those that it has: one of them may have the focus. */
export function resize(node, count, make) {
  while (node.children.length > count) node.lastChild.remove();
  while (node.children.length < count) node.append(make(node.children.length));
  const first = node.querySelector("input");
  if (first) first.tabIndex = 0;
  return [...node.children];
}
