// What the browser remembers from one visit to the next.

/** "localStorage" or "sessionStorage"; null where it is switched off. */
export function storageNamed(name) {
  try {
    return globalThis[name];
  } catch {
    return null;
  }
}

export function recall(key, storage = storageNamed("localStorage")) {
  try {
    return JSON.parse(storage.getItem(key));
  } catch {
    return null;
  }
}

/** Says whether it worked: storage may be full, or switched off. */
export function remember(key, value, storage = storageNamed("localStorage")) {
  try {
    storage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
