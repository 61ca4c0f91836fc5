// The half of engines/native/browser.py that only JavaScript can do.
import { compile } from "./vendor/watr.js";

const ACCESS = /\b(i(?:32|64)\.(?:load|store)\w*)(?:\s+0\b)?(?:\s+offset=(\w+))?/g;
const DATA = /\(data \(i32\.const (\d+)\)/g;
// Anything else that reaches the memory would reach Python's part of it.
const UNMOVABLE = /\b(memory\.\w+|(f32|f64|v128)\.(load|store))/;
// Every address from here up to 2 GB takes five bytes in a module, so another fits in its place.
const FAR = 2 ** 30;
const ADDRESS_BYTES = 5;
const [FIRST_ACCESS, LAST_ACCESS, CONSTANT, END] = [0x28, 0x3e, 0x41, 0x0b];

/** The same code, for a buffer that starts at `base`. An access's fixed offset is free to the processor. */
function binaryAt(text, base, functions) {
  const unmovable = text.match(UNMOVABLE);
  if (unmovable) throw new Error(`${unmovable[0]} cannot be moved within Python's memory`);
  const imports = `(import "" "memory" (memory 0)) (import "" "table" (table ${functions} funcref))`;
  const moved = text
    .replace(ACCESS, (_, access, offset = 0) => `${access} offset=${base + Number(offset)}`)
    .replace(DATA, (_, address) => `(data (i32.const ${base + Number(address)})`);
  return compile(`(module ${imports} ${moved})`);
}

function isFarAddress(bytes, at) {
  const isFar = bytes[at + 4] >> 2 === 1 && bytes[at] & bytes[at + 1] & bytes[at + 2] & bytes[at + 3] & 0x80;
  const isOffset = bytes[at - 2] >= FIRST_ACCESS && bytes[at - 2] <= LAST_ACCESS && bytes[at - 1] < 4;
  return isFar && (isOffset || (bytes[at - 1] === CONSTANT && bytes[at + ADDRESS_BYTES] === END));
}

/** Reading text is slow, so it is read once, and its addresses are found. Null if other bytes look like one. */
function templateOf(text, functions) {
  const bytes = binaryAt(text, FAR, functions);
  const places = [];
  for (let at = 0; at < bytes.length; at++) if (isFarAddress(bytes, at)) places.push(at);
  const addresses = (text.match(ACCESS)?.length ?? 0) + (text.match(DATA)?.length ?? 0);
  return places.length === addresses ? { bytes, places } : null;
}

function relocated({ bytes, places }, base) {
  const copy = bytes.slice();
  for (const at of places) {
    const far = bytes.subarray(at, at + ADDRESS_BYTES).reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0);
    const address = far - FAR + base;
    for (let index = 0; index < ADDRESS_BYTES; index++)
      copy[at + index] = ((address >>> (7 * index)) & 0x7f) | (bytes[at + index] & 0x80);
  }
  return copy;
}

/** `code` is plain data, which the browser can keep. */
function moduleFrom(code) {
  const { text, functions, template } = code;
  let last = {};
  return {
    code,
    at(base) {
      if (last.base !== base) {
        const bytes = template ? relocated(template, base) : binaryAt(text, base, functions);
        last = { base, module: new WebAssembly.Module(bytes) };
      }
      return last.module;
    },
  };
}

/** `memory` is Python's. */
export function nativeHost(memory, baselines) {
  return {
    moduleOf: (text, functions) => moduleFrom({ text, functions, template: templateOf(text, functions) }),
    keptBaseline: (name) => baselines.get(name) && moduleFrom(baselines.get(name)),
    keepBaseline: (name, module) => baselines.set(name, module.code),

    sandboxAt(base, functions) {
      const table = new WebAssembly.Table({ element: "anyfunc", initial: functions });
      const install = (module) => new WebAssembly.Instance(module.at(base), { "": { memory, table } }).exports;
      return { install, enter: (module, number) => table.set(number, install(module).region) };
    },
  };
}
