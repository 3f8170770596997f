// Keeps the site for offline use. The page fills the cache, and sw.js only reads
// it: the page already holds the program, so that is never downloaded twice.

/**
 * @param {Config} config
 * @param {Blob} program
 */
async function keepOffline(config, program) {
  const scope = new URL(".", location.href).href;
  const scriptURL = scope + "sw.js";
  // A folder has one service worker. If the host has its own here, it stays.
  const present = await navigator.serviceWorker.getRegistration(scope);
  if (present?.scope === scope && present.active && present.active.scriptURL !== scriptURL) return;

  const prefix = `shadowlab ${scope} `; // as in sw.js
  const cacheName = prefix + config.version;
  if (!(await caches.match("index.html", { cacheName }))) {
    const page = await fetchFresh("index.html");
    // A proxy may still hold another build's page, which would name another program.
    if (!(await page.clone().text()).includes(config.version)) return;
    const cache = await caches.open(cacheName);
    await cache.put(config.wasm, new Response(program));
    await Promise.allSettled(config.offline.map(async (name) => cache.put(name, await fetchFresh(name))));
    await cache.put("index.html", page); // last: it marks the cache as whole
    for (const name of await caches.keys()) {
      if (name.startsWith(prefix) && name !== cacheName) await caches.delete(name);
    }
  }
  await navigator.serviceWorker.register(scriptURL);
}

/**
 * Fetches past the HTTP cache. The copy forgets any redirect, which would bar it
 * from answering a navigation.
 * @param {string} url
 */
async function fetchFresh(url) {
  const response = await fetch(url, { cache: "reload" });
  if (!response.ok) throw new Error(`${url}: status ${response.status}`);
  return new Response(await response.blob()); // the blob carries the content type
}
