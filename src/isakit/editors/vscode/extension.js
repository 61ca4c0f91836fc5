// Starts isakit's language server and its debugger. `isakit editor vscode` writes isakit.json beside this file.
const { existsSync } = require("node:fs");
const { dirname } = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("./vendor/languageclient.js");
const written = require("./isakit.json");

const languages = require("./package.json").contributes.languages.map((language) => language.id);
const setting = (name) => vscode.workspace.getConfiguration("isakit").get(name);

let client;
let started = Promise.resolve();

// The extension may have been written on another computer, such as a teacher's.
function isakit(...args) {
  const own = existsSync(written.command[0]) ? written.command : ["isakit"];
  const [command, ...first] = setting("path") ? [setting("path")] : own;
  // Windows looks for a command in the working folder first, so that must not be the workspace.
  return { command, args: [...first, ...args], options: { cwd: __dirname } };
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function start(outputChannel) {
  await stop();
  const server = isakit("lsp", ...written.machines);
  client = new LanguageClient("isakit", server, {
    documentSelector: languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
    initializationOptions: { machine: setting("machine"), trusted: vscode.workspace.isTrusted },
    outputChannel,
  });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot start ${server.command}. Install isakit, or set isakit.path to it.`);
  }
}

// The main file, the machine and the comment of the program that a document is a part of.
async function programOf(document) {
  await started;
  if (!document || !languages.includes(document.languageId) || !client.isRunning()) return null;
  return client.sendRequest("isakit/program", { uri: document.uri.toString() });
}

// Several machines share an extension, so only the server can say which one a file is for.
function showMachine(context) {
  const status = vscode.window.createStatusBarItem("isakit.machine", vscode.StatusBarAlignment.Right);
  status.name = status.tooltip = "The machine that isakit reads this file for";
  const comments = new Map();
  async function update() {
    const document = vscode.window.activeTextEditor?.document;
    const program = await programOf(document);
    if (!program?.machine) return status.hide();
    status.text = program.machine;
    status.show();
    const { languageId } = document;
    if (program.comment && comments.get(languageId) !== program.comment) {
      comments.set(languageId, program.comment);
      const { blockComment } = require(`./${languageId}.json`).comments;
      const configuration = { comments: { lineComment: program.comment, blockComment } };
      context.subscriptions.push(vscode.languages.setLanguageConfiguration(languageId, configuration));
    }
  }
  context.subscriptions.push(status, vscode.window.onDidChangeActiveTextEditor(update), vscode.languages.onDidChangeDiagnostics(update));
  update();
}

// With no launch.json, F5 gives an empty configuration.
async function resolveDebugConfiguration(folder, given) {
  const configuration = { type: "isakit", request: "launch", name: "Debug with isakit", ...given };
  if (!configuration.program) {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || document.isUntitled) {
      vscode.window.showErrorMessage("Open a program that is saved in a file, and then start the debugger.");
      return undefined;
    }
    const program = await programOf(document);
    configuration.program = program?.main ?? document.fileName;
    if (program?.option && !configuration.spec) configuration.machine ??= program.option;
  }
  configuration.cwd ??= folder?.uri.fsPath ?? dirname(configuration.program);
  configuration.stopOnEntry ??= !vscode.debug.breakpoints.some((breakpoint) => breakpoint.enabled);
  return configuration;
}

function createDebugAdapterDescriptor() {
  const { command, args, options } = isakit("dap");
  return new vscode.DebugAdapterExecutable(command, args, options);
}

exports.activate = (context) => {
  const output = vscode.window.createOutputChannel("isakit");
  const restart = () => (started = started.then(() => start(output)));
  restart();
  showMachine(context);
  context.subscriptions.push(
    output,
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("isakit") && restart()),
    vscode.debug.registerDebugConfigurationProvider("isakit", { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory("isakit", { createDebugAdapterDescriptor }),
  );
};

exports.deactivate = stop;
