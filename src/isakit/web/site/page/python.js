// Starts Pyodide with isakit in it.
import { SITE_URL, storedBaselines, storedSnapshot, storeSnapshot } from "./databases.js";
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
const PAGE = 1 << 16;
const MOST_PAGES = 2 ** 31 / PAGE - 1;
const WASM = "application/wasm";
const { instantiateStreaming } = WebAssembly;

const fetched = async (request) => {
  const response = await request;
  if (!response.ok) throw new Error(`${response.url.split("/").pop()} is missing`);
  return response;
};

/** Pyodide misreads some addresses past 2 GB. A MemoryError is better. */
function limit(memory) {
  const grow = memory.grow.bind(memory);
  memory.grow = (pages) => {
    if (memory.buffer.byteLength / PAGE + pages > MOST_PAGES) throw new RangeError("Python's memory is full");
    return grow(pages);
  };
}

/**
 * Gives Pyodide and its memory, which has `leastBytes`. It steps in where Pyodide compiles itself, since that
 * needs a content type which old hosts do not give, and would wait for ever after a failure.
 */
function load(loadPyodide, options, leastBytes = 0) {
  return new Promise((resolve, reject) => {
    let memory;
    const instantiate = async (request, imports) => {
      let response = await fetched(request);
      if (response.headers.get("Content-Type") !== WASM)
        response = new Response(response.body, { headers: { "Content-Type": WASM } });
      const made = await instantiateStreaming(response, imports);
      memory = made.instance.exports.memory ?? imports.env.memory;
      const lacking = leastBytes - memory.buffer.byteLength;
      if (lacking >= PAGE) memory.grow(Math.floor(lacking / PAGE));
      limit(memory);
      return made;
    };
    WebAssembly.instantiateStreaming = (...given) => instantiate(...given).catch(reject);
    loadPyodide(options).then((pyodide) => resolve({ pyodide, memory }), reject);
  });
}

async function fileSystem(lengths) {
  const bytes = new Uint8Array(await (await fetched(fetch("files.bin"))).arrayBuffer());
  let end = 0;
  return lengths.map(([path, length]) => [path, bytes.subarray(end, (end += length))]);
}

/** Importing takes seconds, since all is compiled from source. A copy of the memory spares later visits that. */
async function boot(site) {
  const indexURL = new URL(`${site.pyodide}/`, SITE_URL).href;
  const [snapshot, files, { loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    storedSnapshot(site.code),
    fileSystem(site.lengths),
    import(`${indexURL}pyodide.js`),
    import(`${indexURL}pyodide.asm.js`),
  ]);
  const start = async (options, leastBytes) => {
    const python = await load(loadPyodide, { indexURL, createPyodideModule, ...options }, leastBytes);
    for (const [path, content] of files) writeFile(python.pyodide.FS, path, content);
    return { ...python, files };
  };
  const restored = snapshot && (await start({ _loadSnapshot: snapshot }, snapshot.length).catch(console.warn));
  if (restored) return restored;

  const python = await start({ _makeSnapshot: true });
  python.pyodide.runPython(PRELOAD);
  try {
    await storeSnapshot(site.code, python.pyodide.makeMemorySnapshot());
  } catch (error) {
    console.warn(error);
  }
  return python;
}

/** Gives runtime.py's Runtime, its session and its folder. `send` takes the session's messages. */
export async function startPython(site, send) {
  const [{ pyodide, memory, files }, baselines] = await Promise.all([boot(site), storedBaselines(site.code)]);
  pyodide.registerJsModule("browser_host", nativeHost(memory, baselines));
  const folder = new Folder(pyodide.FS, files);
  const runtime = pyodide.pyimport("isakit.web.site.runtime").Runtime(ROOT, JSON.stringify(site.settings), send);
  return { runtime, session: runtime.session, folder };
}
