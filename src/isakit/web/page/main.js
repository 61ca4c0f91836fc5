// Starts the workbench, and gives each button and key its action.
import { toast } from "./dialogs.js";
import { UNTITLED } from "./documents.js";
import { byId } from "./dom.js";
import { bindKeys } from "./keys.js";
import { ask } from "./server.js";
import { recall, remember } from "./storage.js";
import { Workbench } from "./workbench.js";

const root = document.documentElement;
root.dataset.theme = recall("theme") ?? "";

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const other = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  root.dataset.theme = other === system ? "" : other;
  remember("theme", root.dataset.theme);
}

addEventListener("unhandledrejection", ({ reason }) => toast(reason.message));

const workbench = new Workbench(await ask("start"));
const { machine, editor } = workbench;

const actions = {
  new: () => workbench.open("folder", UNTITLED).then(() => editor.focus()),
  open: () => workbench.pick("folder"),
  examples: () => workbench.pick("examples"),
  save: () => workbench.save(),
  "save-as": () => workbench.saveAs(),
  revert: () => workbench.discardEdits(),
  download: () => workbench.download(),
  theme: switchTheme,
  help: () => byId("keys").showModal(),
  run: () => machine.runOrPause(),
  reverse: () => machine.move("reverse"),
  back: () => machine.move("back"),
  step: () => machine.move("step"),
  over: () => machine.move("over"),
  reset: () => machine.load(),
};

const whileHeld = (set) => ({ press: () => set(true), release: () => set(false) });

const shortcuts = [
  { keys: "F8", does: "Run or pause", press: actions.run },
  { keys: "Shift+F8", does: "Reset", press: actions.reset },
  { keys: "F10", does: "Step", press: actions.step, repeats: true },
  { keys: "Shift+F10", does: "Step over a call", press: actions.over, repeats: true },
  { keys: "F7", does: "Step back", press: actions.back, repeats: true },
  { keys: "Shift+F7", does: "Run back to a breakpoint", press: actions.reverse },
  {
    keys: "F9",
    does: "Set or clear a breakpoint on the cursor's line",
    press: () => editor.toggleBreakpoint(),
  },
  { keys: "Ctrl+O", does: "Open", press: actions.open },
  { keys: "Ctrl+S", does: "Save", press: actions.save },
  { keys: "Ctrl+Alt+A", does: "Assemble and load", press: actions.reset },
  { keys: "Ctrl+Alt+S", does: "Start", press: () => machine.run() },
  {
    keys: "Ctrl+Alt+D",
    does: "Hold to see debug information on the screen",
    ...whileHeld((isHeld) => (byId("overlay").hidden = !isHeld)),
  },
  { keys: "Ctrl+Alt+Q", does: "Hold to pause", ...whileHeld((isHeld) => machine.send("hold", { isHeld })) },
  { keys: "Ctrl+F", does: "Find and replace, in the editor" },
  { keys: "Esc, Tab", does: "Leave the editor" },
];

await workbench.openFirst();
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
bindKeys(shortcuts);
