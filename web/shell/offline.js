// Keeps the site for offline use. The page fills the cache, and sw.js only reads
// it: the page already holds itself, its script and the program, so those are never
// downloaded twice.

const pageAsLoaded = document.getElementById("shadowlab-wasm") ? "" : `<!doctype html>${document.documentElement.outerHTML}`;

/** @param {string} text @param {string} type */
const textResponse = (text, type) => new Response(text, { headers: { "Content-Type": `${type}; charset=utf-8` } });

/**
 * @param {Config} config
 * @param {Blob} program
 * @param {Promise<void>} helpOpened
 */
async function keepOffline(config, program, helpOpened) {
  const returning = navigator.serviceWorker.controller !== null && top === self;
  const scope = new URL(".", location.href).href;
  const scriptURL = scope + "sw.js";
  // A folder has one service worker. If the host has its own here, it stays.
  const present = await navigator.serviceWorker.getRegistration(scope);
  if (present?.scope === scope && present.active && present.active.scriptURL !== scriptURL) return;

  const prefix = `shadowlab ${scope} `; // as in sw.js
  const cacheName = prefix + config.version;
  if (!(await caches.match("index.html", { cacheName }))) {
    const cache = await caches.open(cacheName);
    await cache.put(config.wasm, new Response(program));
    await cache.put(config.script, textResponse(`(${shadowlabShell})()`, "text/javascript"));
    await Promise.allSettled(config.offline.map(async (name) => cache.put(name, await fetchFresh(name))));
    await cache.put("index.html", textResponse(pageAsLoaded, "text/html")); // last: it marks the cache as whole
    for (const name of await caches.keys()) {
      if (name.startsWith(prefix) && name !== cacheName) await caches.delete(name);
    }
  }
  await navigator.serviceWorker.register(scriptURL);

  // The manual is no part of a first visit, unless the visitor opens it or installs the site.
  if (!returning) await Promise.race([helpOpened, new Promise((resolve) => addEventListener("appinstalled", resolve))]);
  await Promise.all(config.manual.map(async (name) => {
    if (!(await caches.match(name, { cacheName }))) await (await caches.open(cacheName)).put(name, await fetchFresh(name));
  }));
}

function watchForNewBuild() {
  try {
    navigator.serviceWorker.onmessage = ({ data }) => data === "shadowlab:newer" && offerReload();
  } catch {
    // There is no service worker here.
  }
}

function offerReload() {
  const button = Object.assign(document.createElement("button"), { id: "shadowlab-newer", type: "button" });
  button.textContent = "A newer Shadowlab is ready. Reload";
  button.onclick = () => location.reload();
  document.getElementById(button.id)?.remove();
  document.body.append(button);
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
