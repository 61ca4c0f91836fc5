// On a static site, the way to the worker that runs Python. It takes the place of the way to `isakit web`.
import { SITE_URL, storedFile } from "./databases.js";
import { Refusal } from "./refusal.js";

const MOST_RESTARTS = 3;
const STARTING = "Starting Python…";

const site = fetch("site.json").then((response) => response.json());
const asked = new Map(); // by serial: the `resolve` and `reject` of each request that the worker has
let serial = 0;
let restarts = 0;
let isReady = false;
let failure = null; // once Python is lost for good
let on = null;
let want;
const wanted = new Promise((resolve) => (want = resolve));
let worker = keepOffline().then(spawn);

/** On the first visit, waits until the service worker has all the files, so that none is loaded twice. */
async function keepOffline() {
  try {
    // The editor comes first: these megabytes would hold its own files up.
    if (!navigator.serviceWorker.controller) await wanted;
    const registration = await navigator.serviceWorker.register(new URL("service-worker.js", SITE_URL));
    const newest = registration.installing ?? registration.waiting;
    if (registration.active || !newest) return void registration.update().catch(() => {});
    await new Promise((resolve) => {
      newest.onstatechange = () => ["activated", "redundant"].includes(newest.state) && resolve();
    });
  } catch {
    // Without https there are no service workers, and the site works only online.
  }
}

async function spawn() {
  const description = await site;
  const spawned = new Worker("worker.js", { type: "module" });
  spawned.onerror = (event) => breakDown(spawned, event.message ?? "its files could not be loaded");
  spawned.onmessage = ({ data }) => {
    if (data.message) on?.message(JSON.parse(data.message));
    else if (data.planes) on?.frame(data.planes);
    else if (data.isReady) becomeReady();
    else if ("failure" in data) breakDown(spawned, data.failure);
    else settle(data);
  };
  spawned.postMessage({ site: description });
  return spawned;
}

function becomeReady() {
  isReady = true;
  if (restarts) on?.reopened();
}

function settle({ serial, answer, error }) {
  const { resolve, reject } = asked.get(serial);
  asked.delete(serial);
  if (error) reject(new Refusal(error));
  else resolve(answer);
}

function breakDown(broken, cause) {
  broken.onmessage = broken.onerror = null;
  broken.terminate();
  const mayRestart = isReady && ++restarts <= MOST_RESTARTS;
  const reason = `Python has stopped (${cause}). ${mayRestart ? "It is starting again." : "Reload the page."}`;
  isReady = false;
  for (const serial of asked.keys()) settle({ serial, error: reason });
  if (mayRestart) worker = spawn();
  else failure = reason;
  on?.closed(reason);
}

/** Python takes seconds to start. What the page needs first, it has answered before. */
async function recorded(name, request) {
  const { start, opened } = await site;
  if (name === "start") return { ...start, folder: SITE_URL.pathname };
  const isUsual = name === "open" && request.place === "folder" && request.machine === start.preferredMachine;
  if (isReady || !isUsual) return undefined;
  const own = await storedFile(request.name).catch(() => null);
  return own ? own.opened : new Map(opened).get(request.name);
}

export async function ask(name, request = {}) {
  const answer = await recorded(name, request);
  if (answer) return answer;
  want();
  const target = await worker;
  if (failure) throw new Refusal(failure);
  // A browser that is short of space may otherwise clear the files of a site.
  if (name === "save") navigator.storage?.persist?.().catch(() => {});
  return new Promise((resolve, reject) => {
    asked.set(++serial, { resolve, reject });
    target.postMessage({ serial, name, request });
  });
}

export function listen(handlers) {
  on = handlers;
  queueMicrotask(() => (failure ? on.closed(failure) : isReady || on.starting(STARTING)));
  return (command) => {
    want();
    worker.then((target) => target.postMessage({ command }));
  };
}
