// Keeps the site for when there is no network. contents.py puts SITE above this: its version, files and page.

const PATIENCE_MILLISECONDS = 2000; // for the network, before the page that was kept is used
const ROOT = new URL(".", location);
const FAMILY = `isakit at ${ROOT.pathname} `;
const FILES = SITE.files.map((name) => new URL(name, ROOT).href);
const HASHED = /^(app|pyodide)-\w+\//;

const versions = async () => (await caches.keys()).filter((name) => name.startsWith(FAMILY));
const ownPage = () => new Response(SITE.page, { headers: { "Content-Type": "text/html; charset=utf-8" } });

/**
 * A file's address has a hash in it, so a copy from an earlier version is as good as a new one. The page comes
 * last, and shows that the version is complete.
 *
 * This worker takes over only when the site's tabs have closed: with `skipWaiting`, Chromium may never answer
 * a request that is made at that moment. Until then, the earlier worker serves this version.
 */
async function keepAll() {
  const cache = await caches.open(FAMILY + SITE.version);
  const keep = async (address) => {
    const earlier = await caches.match(address, { ignoreVary: true });
    await (earlier ? cache.put(address, earlier) : cache.add(address));
  };
  await Promise.all(FILES.map(keep));
  await cache.put(ROOT, ownPage());
}

async function replaceEarlier() {
  for (const name of await versions()) if (name !== FAMILY + SITE.version) await caches.delete(name);
  await clients.claim();
}

/** The network comes first, so that a visit shows what the teacher has published last. */
async function page(request) {
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  const response = await Promise.race([fetch(request, { cache: "no-cache" }).catch(() => null), late]);
  // Students must reach their files even after the site has been taken down.
  if (response?.ok || response?.type === "opaqueredirect" || response?.status === 401) return response;
  const kept = await Promise.all((await versions()).map((cacheName) => caches.match(ROOT, { cacheName })));
  return kept.findLast(Boolean) ?? ownPage();
}

async function file(request) {
  return (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

addEventListener("install", (event) => event.waitUntil(keepAll()));
addEventListener("activate", (event) => event.waitUntil(replaceEarlier()));
addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname.replace(/index\.html$/, "");
  if (request.mode === "navigate" && path === ROOT.pathname) event.respondWith(page(request));
  else if (request.url.startsWith(ROOT.href) && HASHED.test(request.url.slice(ROOT.href.length)))
    event.respondWith(file(request));
});
