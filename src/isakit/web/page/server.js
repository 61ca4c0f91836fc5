// The two ways to the server: requests about documents, and the socket of this page's machine.

export async function ask(name, request = {}) {
  const response = await fetch(name, { method: "POST", body: JSON.stringify(request) }).catch(() => {
    throw new Error("The server has stopped.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/**
 * Opens the socket, and gives the function that sends a command. `handlers` has a function for each type of
 * message. The server holds back views and frames until the last one was `seen`, so they never pile up.
 */
export function connect(handlers) {
  const socket = new WebSocket(new URL("machine", document.baseURI.replace("http", "ws")));
  const opened = new Promise((resolve) => (socket.onopen = resolve));
  const send = (command, details) =>
    opened.then(
      () => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify({ command, ...details })),
    );

  const acknowledge = (what) => requestAnimationFrame(() => send("seen", { what }));
  let lastFrame = Promise.resolve();

  function receiveFrame({ address }) {
    const fetched = fetch(address).then((response) => (response.ok ? response.arrayBuffer() : null));
    lastFrame = Promise.all([fetched, lastFrame])
      .then(([planes]) => planes && handlers.frame(planes))
      .catch(console.warn)
      .finally(() => acknowledge("frame"));
  }

  socket.onclose = ({ reason }) => handlers.closed(reason);
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (message.type === "frame") return receiveFrame(message);
    if (message.type === "view") acknowledge("view");
    handlers[message.type](message);
  };
  return send;
}
