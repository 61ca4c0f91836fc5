// The two ways to Python: requests about documents, and the messages of this page's machine.
// host.js carries them to `isakit web`; a static site has its own, which carries them to a worker.
import { listen } from "./host.js";

export { ask } from "./host.js";

/**
 * Gives the function that sends a command. `handlers` has a function for each type of message, and for `frame`,
 * `starting`, `closed` and `reopened`. Python holds back views and frames until the last one was `seen`, so
 * they never pile up.
 */
export function connect(handlers) {
  const send = (command, details) => post(JSON.stringify({ command, ...details }));
  const acknowledge = (what) => requestAnimationFrame(() => send("seen", { what }));
  const post = listen({
    message(message) {
      if (message.type === "view") acknowledge("view");
      handlers[message.type](message);
    },
    frame(planes) {
      acknowledge("frame");
      if (planes) handlers.frame(planes);
    },
    starting: (text) => handlers.starting?.(text),
    closed: (reason) => handlers.closed(reason),
    reopened: () => handlers.reopened?.(),
  });
  return send;
}
