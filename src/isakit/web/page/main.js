// Starts the workbench, and gives each button and key its action.
import { toast } from "./dialogs.js";
import { byId } from "./dom.js";
import { Files } from "./files.js";
import { bindKeys } from "./keys.js";
import { arrangePanes } from "./panes.js";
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
arrangePanes();

const workbench = new Workbench(await ask("start"));
const files = new Files(workbench);
const { machine, editor } = workbench;

const actions = {
  new: () => files.create(),
  open: () => files.pick("folder"),
  examples: () => files.pick("examples"),
  save: () => files.save(),
  "save-as": () => files.saveAs(),
  upload: () => byId("upload-input").click(),
  download: () => files.download(),
  rescue: () => files.download(),
  "download-all": () => files.downloadAll(),
  share: () => files.share(),
  revert: () => files.discardEdits(),
  theme: switchTheme,
  help: () => byId("keys").showModal(),
  run: () => machine.runOrPause(),
  reverse: () => machine.move("reverse"),
  back: () => machine.move("back"),
  step: () => machine.move("step"),
  over: () => machine.move("over"),
  reset: () => machine.load(),
  check: () => workbench.cases.check(),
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
  {
    keys: "Shift+F9",
    does: "Watch the chosen value, or stop watching it",
    press: () => byId("watch").click(),
  },
  { keys: "Ctrl+F7", does: "Go back to who wrote the chosen value", press: () => byId("who-wrote").click() },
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
  { keys: "Ctrl+Space", does: "Complete a word, in the editor" },
  { keys: "Ctrl+I", does: "Explain the word and the machine code at the cursor" },
  { keys: "F2", does: "Go to where the name at the cursor is defined" },
  { keys: "Ctrl+F", does: "Find and replace" },
  { keys: "Esc, Tab", does: "Leave the editor" },
];

// The buttons show before the documents are back, so a click waits for those.
const restored = workbench.desk.restore((error) => toast(error.message));
for (const [id, action] of Object.entries(actions)) byId(id).onclick = () => restored.then(action);
await restored;
bindKeys(shortcuts);
files.listen();
