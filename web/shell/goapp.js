// What go-app needs from the page that it runs in.

/** Stands in for Web Storage where the browser denies it. */
class MemoryStorage {
  get length() { return Object.keys(this).length; }
  key(index) { return Object.keys(this)[index] ?? null; }
  getItem(key) { return Object.hasOwn(this, key) ? this[key] : null; }
  setItem(key, value) { this[key] = String(value); }
  removeItem(key) { delete this[key]; }
  clear() { for (const key of Object.keys(this)) delete this[key]; }
}

/** Escapes each % in the fragment that starts no escape, on which go-app would panic. */
function escapeStrayPercents() {
  const escaped = location.hash.replace(/%(?![0-9a-f]{2})/gi, "%25");
  if (escaped !== location.hash) history.replaceState(history.state, "", location.href.split("#")[0] + escaped);
}

function prepareForGoApp() {
  globalThis.goappGetenv = () => "";
  // go-app replaces the body's first element, and a host may have put a banner there.
  Object.defineProperty(document.body, "firstElementChild", { value: document.getElementById("shadowlab-root"), configurable: true });
  for (const name of ["localStorage", "sessionStorage"]) {
    try {
      globalThis[name].key(0);
    } catch {
      Object.defineProperty(globalThis, name, { value: new MemoryStorage(), configurable: true });
    }
  }
  // These listeners are the first, so they run before any of Go's.
  escapeStrayPercents();
  addEventListener("popstate", escapeStrayPercents);
  addEventListener("hashchange", escapeStrayPercents);
}
