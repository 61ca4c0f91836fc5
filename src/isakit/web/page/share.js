// A program in a link's fragment, which no server sees. docs/site.md gives the format.
import { Refusal } from "./refusal.js";

const VERSION = 1;
const MOST_BYTES = 1 << 20; // of JSON; a browser takes no longer address anyway
const DAMAGED = "This link is damaged or cut short. Ask for it again.";

/** `shared` is {name, text, machine, includes, input, isEnded, case, step}; all but `text` may be missing. */
export async function linkTo(shared) {
  const json = new Blob([JSON.stringify(checked(shared))]);
  if (json.size > MOST_BYTES) throw new Refusal("This program is too long for a link. Download it instead.");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const payload = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  // The query stays behind: it may hold the token of `isakit web`.
  return `${location.origin}${location.pathname}#v${VERSION}=${payload}`;
}

/** What a fragment holds, or null if it is not one of these. */
export async function sharedIn(fragment) {
  const [, version, payload] = fragment.match(/^#v(\d+)=(.*)$/s) ?? [];
  if (!version) return null;
  if (Number(version) !== VERSION) throw new Refusal("This link is from a newer isakit than this page.");
  let shared;
  try {
    shared = JSON.parse(await unpacked(payload));
  } catch {
    throw new Refusal(DAMAGED);
  }
  return checked(shared);
}

async function unpacked(payload) {
  const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
  let size = 0;
  const limited = new TransformStream({
    transform(chunk, output) {
      if ((size += chunk.length) > MOST_BYTES) throw new RangeError();
      output.enqueue(chunk);
    },
  });
  return new Response(packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited)).text();
}

/** Anybody can write a link. Only these fields are taken, and a machine is a name, never a file. */
function checked(shared) {
  const { name = "", text, machine = "", includes = {}, input = "", isEnded = false, step = 0 } = shared ?? {};
  const chosenCase = shared?.case ?? "";
  const texts = [name, text, machine, input, chosenCase, ...Object.values(includes ?? [null])];
  const isSound = texts.every((each) => typeof each === "string") && includes.constructor === Object;
  if (!isSound || !Number.isSafeInteger(step) || step < 0) throw new Refusal(DAMAGED);
  if (!/^([\w-]+(:[\w-]+)?)?$/.test(machine)) throw new Refusal("This link's machine is not a machine's name.");
  return { name, text, machine, includes, input, isEnded: isEnded === true, case: chosenCase || undefined, step };
}
