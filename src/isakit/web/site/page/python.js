// Starts Pyodide with isakit in it.
import { SITE_URL, storedSnapshot, storeSnapshot } from "./databases.js";
import { Folder, ROOT, writeFile } from "./folder.js";
import { nativeHost } from "./native.js";

const PRELOAD = `
import gc, sys
gc.disable()
sys.dont_write_bytecode = True
sys.path.insert(0, "/library")
from isakit.engines.native import browser
browser.take_over()
from isakit.web.site import runtime
runtime.preload()
gc.enable()
`;
const WASM = "application/wasm";

/** Pyodide waits for ever if a file is missing, and needs a type for WebAssembly that old hosts do not give. */
function superviseFetches(onFailure) {
  const plainFetch = fetch;
  self.fetch = async (address, ...options) => {
    const response = await plainFetch(address, ...options).catch(() => null);
    if (!response?.ok) {
      const error = new Error(`${String(address).split("/").pop()} could not be loaded`);
      onFailure(error);
      throw error;
    }
    const lacksType = String(address).endsWith(".wasm") && response.headers.get("Content-Type") !== WASM;
    return lacksType ? new Response(response.body, { headers: { "Content-Type": WASM } }) : response;
  };
}

async function fileSystem(lengths) {
  const bytes = new Uint8Array(await (await fetch("files.bin")).arrayBuffer());
  let end = 0;
  return lengths.map(([path, length]) => [path, bytes.subarray(end, (end += length))]);
}

/** Importing takes seconds, since all is compiled from source. A copy of the memory spares later visits that. */
async function boot(site, files) {
  const indexURL = new URL(`${site.pyodide}/`, SITE_URL).href;
  const [snapshot, { loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    storedSnapshot(),
    import(`${indexURL}pyodide.js`),
    import(`${indexURL}pyodide.asm.js`),
  ]);
  const load = async (options) => {
    const pyodide = await loadPyodide({ indexURL, createPyodideModule, ...options });
    for (const [path, content] of await files) writeFile(pyodide.FS, path, content);
    return pyodide;
  };
  const withRoom = async (settings) => {
    const module = await createPyodideModule(settings);
    module.growMemory(Math.max(snapshot.length, module.HEAPU8.length)); // Pyodide leaves that to its caller.
    return module;
  };
  const restored =
    snapshot && (await load({ _loadSnapshot: snapshot, createPyodideModule: withRoom }).catch(console.warn));
  if (restored) return restored;

  const pyodide = await load({ _makeSnapshot: true });
  pyodide.runPython(PRELOAD);
  try {
    await storeSnapshot(pyodide.makeMemorySnapshot());
  } catch (error) {
    console.warn(error);
  }
  return pyodide;
}

/** Gives runtime.py's Runtime, and its folder. */
export async function startPython(site, { send, onFailure }) {
  superviseFetches(onFailure);
  const files = fileSystem(site.lengths);
  const pyodide = await boot(site, files);
  pyodide.registerJsModule("browser_host", nativeHost(pyodide._module.memory));
  const folder = new Folder(pyodide.FS, await files);
  const runtime = pyodide.pyimport("isakit.web.site.runtime").Runtime(ROOT, JSON.stringify(site.settings), send);
  return { runtime, session: runtime.session, folder };
}
