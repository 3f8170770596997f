// The service worker. It answers for the site's own files alone: from the
// network where it can, so that a new build arrives with the next visit, and
// otherwise from the cache that the page has filled.
"use strict";

const SCOPE = self.registration.scope;
const CACHE_PREFIX = `shadowlab ${SCOPE} `;
const FILES = ["index.html", ...{{json .Config.Offline}}, ...{{json .Config.Manual}}].map((name) => new URL(name, SCOPE).href);
/** These names hold a hash, so a kept copy is never stale. */
const PROGRAM = /^(app-[0-9a-f]+\.wasm\.gz|shell-[0-9a-f]+\.js)$/;
/** How long a stalled network may hold up a file that the cache has, and once that is known to be old. */
const PATIENCE_MS = 3000, PATIENCE_WHEN_OLD_MS = 30000;
/** A cache that holds this is of an old build. The page deletes it once it has kept a new one. */
const OLD_MARK = SCOPE + "shadowlab-outdated";

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(Promise.all([self.clients.claim(), noteNewBuild()])));

/** A new service worker comes with a new build, which the cache may not hold yet. */
async function noteNewBuild() {
  if (!(await kept(new URL({{json .Config.Wasm}}, SCOPE).href))) await markOld();
}

async function markOld() {
  for (const name of await ownCaches()) await (await caches.open(name)).put(OLD_MARK, new Response());
}

self.addEventListener("fetch", (event) => {
  const { request } = event;
  let url = request.url.split(/[?#]/)[0];
  if (request.method !== "GET" || !url.startsWith(SCOPE)) return;
  if (url === SCOPE) url += "index.html";
  if (request.cache === "reload" && request.mode !== "navigate") return; // the page is filling its cache
  if (FILES.includes(url)) {
    event.respondWith(networkFirst(event, url));
  } else if (PROGRAM.test(url.slice(SCOPE.length))) {
    event.respondWith(kept(url).then((copy) => copy ?? fetch(request)));
  }
});

/** @param {FetchEvent} event @param {string} url @returns {Promise<Response>} */
async function networkFirst(event, url) {
  const copy = await kept(url);
  const fresh = fetch(event.request, { cache: "reload" });
  if (!copy) return url === SCOPE + "help.html" ? fresh.catch(manualIsMissing) : fresh;
  const patience = (await kept(OLD_MARK)) ? PATIENCE_WHEN_OLD_MS : PATIENCE_MS;
  const answer = await Promise.race([
    fresh.then((response) => (response.status < 500 ? response : copy), () => copy),
    new Promise((resolve) => setTimeout(resolve, patience, null)),
  ]);
  if (!answer && url.endsWith("/index.html")) event.waitUntil(compareLate(fresh, copy.clone(), event.resultingClientId));
  return answer ?? copy;
}

function manualIsMissing() {
  const text = "The manual is not on this device yet. Open Help once while you are online, and it will be kept.";
  return new Response(text, { headers: { "Content-Type": "text/plain; charset=utf-8" } });
}

/**
 * Looks at a page that came too late to be shown. If it is of another build, the visitor
 * is told, and the next visit waits for it.
 * @param {Promise<Response>} fresh @param {Response} copy @param {string} client
 */
async function compareLate(fresh, copy, client) {
  const versionOf = async (response) => (await response.text()).match(/"version":"(\w+)"/)?.[1];
  const [now, before] = await Promise.all([fresh.then(versionOf, () => undefined), versionOf(copy)]);
  if (!now || now === before) return;
  await markOld();
  (await self.clients.get(client))?.postMessage("shadowlab:newer");
}

/** @returns {Promise<string[]>} the names of this site's caches, newest first */
async function ownCaches() {
  return (await caches.keys().catch(() => [])).filter((name) => name.startsWith(CACHE_PREFIX)).reverse();
}

/** @param {string} url @returns {Promise<Response | undefined>} */
async function kept(url) {
  for (const cacheName of await ownCaches()) {
    const copy = await caches.match(url, { cacheName });
    if (copy) return copy;
  }
}
