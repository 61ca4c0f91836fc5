// What the browser keeps: the user's files for each site; snapshots of Python and baselines for all on the host.

export const SITE_URL = new URL("..", import.meta.url);
const FILES = `isakit files at ${SITE_URL.pathname}`;
const SNAPSHOTS = "isakit snapshots";
const BASELINES = "isakit baselines";
const STORE = "records";
const MOST_SNAPSHOTS = 2;
const MOST_BASELINES = 16;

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
  const opening = indexedDB.open(name, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE).createIndex("revision", "revision");
  const database = await result(opening);
  try {
    const transaction = database.transaction(STORE, mode, { durability: "strict" });
    return (await Promise.all([use(transaction.objectStore(STORE)), finished(transaction)]))[0];
  } finally {
    database.close();
  }
}

// Files. A record is {name, content, revision, opened}: `opened` is Python's answer to opening it.

export const storedFile = (name) => inStore(FILES, "readonly", (store) => result(store.get(name)));

/** The records whose revisions are not among the `known` ones. */
export function newerFiles(known) {
  return inStore(FILES, "readonly", async (store) => {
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
  return inStore(FILES, "readwrite", async (store) => {
    const isExpected = (await result(store.get(record.name)))?.revision === expected;
    if (isExpected) store.put(record, record.name);
    return isExpected;
  });
}

// Caches, whose keys begin with a hash of all Python's code. Whatever goes wrong with one costs only time.

const storeAmongLast = (most, name, key, content) =>
  inStore(name, "readwrite", async (store) => {
    store.put({ content, revision: Date.now() }, key);
    const oldestFirst = await result(store.index("revision").getAllKeys());
    for (const old of oldestFirst.slice(0, -most)) store.delete(old);
  }).catch(console.warn);

/** Python's memory just after it has started. */
export const storedSnapshot = (key) =>
  inStore(SNAPSHOTS, "readonly", async (store) => (await result(store.get(key)))?.content).catch(console.warn);

export const storeSnapshot = (key, content) => storeAmongLast(MOST_SNAPSHOTS, SNAPSHOTS, key, content);

/** Gives `get(name)` and `set(name, content)`. Python cannot wait, so all are read beforehand. */
export async function storedBaselines(code) {
  const kept = new Map();
  await inStore(BASELINES, "readonly", async (store) => {
    const [keys, records] = await Promise.all([store.getAllKeys(), store.getAll()].map(result));
    keys.forEach((key, index) => kept.set(key, records[index].content));
  }).catch(console.warn);
  return {
    get: (name) => kept.get(`${code} ${name}`),
    set: (name, content) => void storeAmongLast(MOST_BASELINES, BASELINES, `${code} ${name}`, content),
  };
}
