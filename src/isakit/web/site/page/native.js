// The half of engines/native/browser.py that only JavaScript can do.
import { compile } from "./vendor/watr.js";

const ACCESS = /\b(i(?:32|64)\.(?:load|store)\w*)(?:\s+0\b)?(?:\s+offset=(\w+))?/g;
const DATA = /\(data \(i32\.const (\d+)\)/g;
// Anything else that reaches the memory would reach Python's part of it.
const UNMOVABLE = /\b(memory\.\w+|(f32|f64|v128)\.(load|store))/;

/** The same code, for a buffer that starts at `base`. An access's fixed offset is free to the processor. */
function moved(text, base) {
  const unmovable = text.match(UNMOVABLE);
  if (unmovable) throw new Error(`${unmovable[0]} cannot be moved within Python's memory`);
  return text
    .replace(ACCESS, (_, access, offset = 0) => `${access} offset=${base + Number(offset)}`)
    .replace(DATA, (_, address) => `(data (i32.const ${base + Number(address)})`);
}

/** `memory` is Python's. */
export function nativeHost(memory, baselines) {
  return {
    keptBaseline: baselines.get,
    keepBaseline: baselines.set,

    moduleOf(text, functions) {
      const imports = `(import "" "memory" (memory 0)) (import "" "table" (table ${functions} funcref))`;
      let last = {};
      return {
        at(base) {
          if (last.base !== base)
            last = { base, module: new WebAssembly.Module(compile(`(module ${imports} ${moved(text, base)})`)) };
          return last.module;
        },
      };
    },

    sandboxAt(base, functions) {
      const table = new WebAssembly.Table({ element: "anyfunc", initial: functions });
      const install = (module) => new WebAssembly.Instance(module.at(base), { "": { memory, table } }).exports;
      return { install, enter: (module, number) => table.set(number, install(module).region) };
    },
  };
}
