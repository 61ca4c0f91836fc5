// Panes that can be resized and folded. The browser remembers how they were left.
import { byId } from "./dom.js";
import { recall, remember } from "./storage.js";

const KEY_STEP = 3; // per cent
const [LEAST, MOST] = [12, 80];

export function arrangePanes() {
  const layout = recall("panes") ?? {};
  const keep = (name, value) => remember("panes", Object.assign(layout, { [name]: value }));
  for (const divider of document.querySelectorAll(".divider")) resizable(divider, layout, keep);
  for (const button of document.querySelectorAll("[data-folds]")) foldable(button, layout, keep);
}

/** The pane that a divider controls lies after it, and its size is a share of their parent's. */
function resizable(divider, layout, keep) {
  const [name, parent] = [divider.getAttribute("aria-controls"), divider.parentElement];
  const [edge, length, pointer, keys] =
    divider.ariaOrientation === "vertical"
      ? ["right", "width", "clientX", { ArrowLeft: 1, ArrowRight: -1 }]
      : ["bottom", "height", "clientY", { ArrowUp: 1, ArrowDown: -1 }];
  const box = () => parent.getBoundingClientRect();
  const share = () => (100 * byId(name).getBoundingClientRect()[length]) / box()[length];
  const show = (size) => parent.style.setProperty(`--${name}`, size ? `${size}%` : "");
  const resize = (size) => {
    const within = size && Math.min(Math.max(size, LEAST), MOST);
    show(within);
    keep(`size of ${name}`, within);
  };

  show(layout[`size of ${name}`]);
  new ResizeObserver(() => (divider.ariaValueNow = Math.round(share()) || 0)).observe(byId(name));
  divider.onpointerdown = (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  };
  divider.onpointermove = (event) => {
    if (divider.hasPointerCapture(event.pointerId))
      resize((100 * (box()[edge] - event[pointer])) / box()[length]);
  };
  divider.ondblclick = () => resize(null);
  divider.onkeydown = (event) => {
    if (!keys[event.key] && event.key !== "Enter") return;
    event.preventDefault();
    resize(keys[event.key] ? share() + keys[event.key] * KEY_STEP : null);
  };
}

function foldable(button, layout, keep) {
  const name = button.dataset.folds;
  const show = (isFolded) => {
    byId(name).classList.toggle("folded", isFolded);
    button.ariaExpanded = !isFolded;
  };
  show(Boolean(layout[`${name} is folded`]));
  button.onclick = () => {
    const isFolded = !byId(name).classList.contains("folded");
    show(isFolded);
    keep(`${name} is folded`, isFolded);
  };
}

export function unfold(name) {
  if (byId(name).classList.contains("folded")) document.querySelector(`[data-folds="${name}"]`).click();
}
