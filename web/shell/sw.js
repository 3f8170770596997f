// The service worker. It answers for the site's own files alone: from the
// network where it can, so that a new build arrives with the next visit, and
// otherwise from the cache that the page has filled.
"use strict";

const SCOPE = self.registration.scope;
const CACHE_PREFIX = `shadowlab ${SCOPE} `;
const FILES = ["index.html", ...{{json .Config.Offline}}].map((name) => new URL(name, SCOPE).href);
/** The program's name holds its hash, so a kept copy is never stale. */
const PROGRAM = /^app-[0-9a-f]+\.wasm\.gz$/;
/** How long a stalled network may hold up a file that the cache has. */
const PATIENCE_MS = 3000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  let url = request.url.split(/[?#]/)[0];
  if (request.method !== "GET" || !url.startsWith(SCOPE)) return;
  if (url === SCOPE) url += "index.html";
  if (FILES.includes(url)) {
    event.respondWith(networkFirst(request, url));
  } else if (PROGRAM.test(url.slice(SCOPE.length))) {
    event.respondWith(kept(url).then((copy) => copy ?? fetch(request)));
  }
});

/** @param {Request} request @param {string} url @returns {Promise<Response>} */
async function networkFirst(request, url) {
  const copy = await kept(url);
  const fresh = fetch(request, { cache: "reload" });
  if (!copy) return fresh;
  return Promise.race([
    fresh.then((response) => (response.status < 500 ? response : copy), () => copy),
    new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy)),
  ]);
}

/** Looks in this site's caches, newest first. @param {string} url @returns {Promise<Response | undefined>} */
async function kept(url) {
  const names = await caches.keys().catch(() => []);
  for (const cacheName of names.filter((name) => name.startsWith(CACHE_PREFIX)).reverse()) {
    const copy = await caches.match(url, { cacheName });
    if (copy) return copy;
  }
}
