// What the browser keeps for this site: the user's files, and a snapshot of Python. Each site has its own.

export const SITE_URL = new URL("..", import.meta.url);
const VERSION = new URL(".", import.meta.url).pathname;

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

const finished = (transaction) =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });

/** Runs `use` on a database's one store, and waits until that is on disk. */
async function inStore(name, mode, use) {
  const opening = indexedDB.open(`isakit ${name} at ${SITE_URL.pathname}`, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(name).createIndex("revision", "revision");
  const database = await result(opening);
  try {
    const transaction = database.transaction(name, mode, { durability: "strict" });
    return (await Promise.all([use(transaction.objectStore(name)), finished(transaction)]))[0];
  } finally {
    database.close();
  }
}

// Files. A record is {name, content, revision, opened}: `opened` is Python's answer to opening it.

export const storedFile = (name) => inStore("files", "readonly", (store) => result(store.get(name)));

/** The records whose revisions are not among the `known` ones. */
export function newerFiles(known) {
  return inStore("files", "readonly", async (store) => {
    const index = store.index("revision");
    const walk = index.openKeyCursor();
    const names = [];
    for (let cursor; (cursor = await result(walk)); cursor.continue())
      if (!known.has(cursor.key)) names.push(cursor.primaryKey);
    return Promise.all(names.map((name) => result(store.get(name))));
  });
}

/** Says whether it did: not if another tab has replaced the revision that was `expected`. */
export function storeFile(record, expected) {
  return inStore("files", "readwrite", async (store) => {
    const isExpected = (await result(store.get(record.name)))?.revision === expected;
    if (isExpected) store.put(record, record.name);
    return isExpected;
  });
}

// Python's memory just after it has started. Whatever goes wrong with it costs only time.

export const storedSnapshot = () =>
  inStore("snapshot", "readonly", (store) => result(store.get(VERSION))).catch(console.warn);

export const storeSnapshot = (snapshot) =>
  inStore("snapshot", "readwrite", (store) => {
    store.clear();
    store.put(snapshot, VERSION);
  }).catch(console.warn);
