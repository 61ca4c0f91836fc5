// Does on a static site what server.py does locally: answers the page's requests, and drives its session.
import { startPython } from "./python.js";

const WRITING = ["save", "upload"];

let site, runtime, session, folder;
let queue = Promise.resolve();
let waiting = 0; // tasks in the queue
let timer;
// A timer of no time would wait for 4 ms. A message to oneself only lets the page's messages in.
const { port1: alarm, port2: bell } = new MessageChannel();
let isRinging = false;

onmessage = ({ data }) => {
  if (data.site) enqueue(() => start(data.site));
  else if (data.command) enqueue(() => obey(data.command));
  else enqueue(async () => postMessage({ serial: data.serial, ...(await answer(data.name, data.request)) }));
};

/** Python guards itself, so whatever is thrown here has broken it. */
const fail = (error) => postMessage({ failure: String(error?.message ?? error).trim().split("\n").pop() });

function enqueue(task) {
  waiting++;
  queue = queue.then(task).then(() => --waiting || workSoon(), fail);
}

function workSoon() {
  if (!isRinging) bell.postMessage(null);
  isRinging = true;
}

alarm.onmessage = () => {
  isRinging = false;
  clearTimeout(timer);
  if (waiting) return;
  try {
    const seconds = session.work();
    if (seconds === 0) workSoon();
    else if (seconds) timer = setTimeout(workSoon, seconds * 1000);
  } catch (error) {
    fail(error);
  }
};

function send(data) {
  if (typeof data === "string") return postMessage({ message: data });
  const { buffer } = data.toJs();
  postMessage({ planes: buffer }, [buffer]);
}

async function start(description) {
  site = description;
  ({ runtime, session, folder } = await startPython(site, send));
  postMessage({ isReady: true });
}

async function obey(text) {
  if (JSON.parse(text).command === "load") await folder.refresh();
  session.obey(text);
}

/** Gives {answer} or {error}. A file counts as saved only once the browser has it. */
async function answer(name, request) {
  const ask = (name, request) => JSON.parse(runtime.answer(name, JSON.stringify(request)));
  for (;;) {
    await folder.refresh();
    const reply = ask(name, request);
    if (!WRITING.includes(name) || !reply.answer?.saved) return reply;
    const written = reply.answer.name;
    const opened = ask("open", { place: "folder", name: written, machine: site.start.preferredMachine }).answer;
    try {
      if (await folder.keep(written, opened)) return reply;
    } catch (error) {
      return { error: `${written} is not saved: the browser refuses it (${error?.name}). Download it instead.` };
    }
  }
}
