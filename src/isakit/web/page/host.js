// The way to `isakit web`, and back to it after it has been restarted.
import { Refusal } from "./refusal.js";

const STOPPED = "The server has stopped.";
const RETRY_MILLISECONDS = 1000;
const TOO_MANY_PAGES = 1013;

// While the server is away, another program may have its port. That one is told nothing.
let isAway = false;

export async function ask(name, request = {}) {
  const body = JSON.stringify(request);
  const response = !isAway && (await fetch(name, { method: "POST", body }).catch(() => null));
  if (!response) throw new Refusal(STOPPED);
  if (!response.ok) throw new Refusal(await response.text());
  return response.json();
}

/** Opens the socket of this page's machine, and gives the function that sends it a text. */
export function listen(on) {
  const key = fetchKey().catch(() => null);
  let socket, opened;
  let lastFrame = Promise.resolve();

  function open() {
    socket = new WebSocket(new URL("machine", document.baseURI.replace("http", "ws")));
    opened = new Promise((resolve) => (socket.onopen = resolve));
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.type === "frame") receiveFrame(message);
      else on.message(message);
    };
    socket.onclose = async ({ code, reason }) => {
      on.closed(reason);
      if (code === TOO_MANY_PAGES) return;
      isAway = true;
      adopt(await nextToken(await key));
      isAway = false;
      open();
      on.reopened();
    };
  }

  function receiveFrame({ address }) {
    const fetched = fetch(address).then((response) => (response.ok ? response.arrayBuffer() : null));
    lastFrame = Promise.all([fetched.catch(() => null), lastFrame])
      .then(([planes]) => on.frame(planes))
      .catch(console.warn);
  }

  open();
  return (text) => {
    const target = socket;
    opened.then(() => target.readyState === WebSocket.OPEN && target.send(text));
  };
}

// Credentials, in guard.py, explains these.

async function fetchKey() {
  const bytes = await (await fetch("key")).arrayBuffer();
  return crypto.subtle.importKey("raw", bytes, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
}

async function signed(key, text) {
  const signature = await crypto.subtle.sign("HMAC", key, new TextEncoder().encode(text));
  return Array.from(new Uint8Array(signature, 0, 16), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function nextToken(key) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    const nonce = crypto.randomUUID();
    const greeting = fetch(`/greeting?nonce=${nonce}`, { method: "POST" }).then((response) => response.json());
    const { salt, proof } = (await greeting.catch(() => null)) ?? {};
    if (key && proof === (await signed(key, `proof ${salt} ${nonce}`))) return signed(key, `token ${salt}`);
  }
}

function adopt(token) {
  document.querySelector("base").href = `/${token}/`;
  history.replaceState(history.state, "", `/?token=${token}${location.hash}`);
}
