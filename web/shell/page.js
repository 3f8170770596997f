// Starts the page, and gives Go its way to start workers.

/**
 * What the build tells the shell.
 * @typedef {object} Config
 * @property {string} version a hash of the whole site
 * @property {string} wasm the URL of the gzipped Go program
 * @property {string} wasmScript the URL of a script that holds the same in base64
 * @property {number} packedBytes the program's size with gzip
 * @property {number} plainBytes and without
 * @property {string[]} kernels builds of the SIMD kernel in base64, the fastest first
 * @property {string} script the URL of this script
 * @property {string[]} offline the files to keep besides the page and the program
 * @property {string[]} manual the manual's files, which a first visit does not fetch
 */

/** Work that can wait leaves the processor to the first picture for this long. */
const FIRST_PICTURE_MS = 1000;

const loading = document.getElementById("shadowlab-loading");
const textOf = (id) => document.getElementById(id).textContent;

/** Shows a sentence in place of the progress bar, or above an interface that has died. */
function showFailure(sentence) {
  const message = document.createElement("p");
  message.setAttribute("role", "alert");
  message.textContent = sentence;
  loading.replaceChildren(message);
  if (!loading.isConnected) document.body.prepend(loading);
}

/** Where a policy refuses inline styles, they can still be set through the DOM. */
function restoreStyles() {
  if (getComputedStyle(loading).textAlign === "center") return;
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(textOf("shadowlab-style"));
  document.adoptedStyleSheets = [sheet];
  new MutationObserver(() => {
    for (const element of document.querySelectorAll("[style]")) {
      const text = element.getAttribute("style");
      if (text === element.restoredStyle) continue;
      element.style.cssText = text;
      element.restoredStyle = element.getAttribute("style");
    }
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["style"] });
}

/** @returns {boolean} whether the host's policy lets WebAssembly be compiled */
function mayCompile() {
  try {
    return Boolean(new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)));
  } catch {
    return false;
  }
}

/** @param {string[]} kernels @returns {Promise<WebAssembly.Module | null>} */
async function compileKernel(kernels) {
  const usable = kernels.map(fromBase64).find((bytes) => WebAssembly.validate(bytes));
  if (usable) return WebAssembly.compile(usable);
  console.warn("Shadowlab runs without SIMD, which this browser lacks.");
  return null;
}

async function start() {
  /** @type {Config} */
  const config = JSON.parse(textOf("shadowlab-config"));
  const singleFile = document.getElementById("shadowlab-wasm") !== null;
  if (opaqueOrigin) document.querySelector("link[rel=manifest]")?.remove();
  prepareForGoApp();
  watchForNewBuild();
  const helpOpened = watchHelpLinks();
  const connectWorkers = prepareWorkers();

  const bar = loading.querySelector("progress");
  const [{ module: program, blob }, kernel] = await Promise.all([
    loadProgram(config, (fraction) => { bar.value = fraction; }),
    compileKernel(config.kernels),
  ]);

  globalThis.shadowlab = connectWorkers({ program, kernel });
  const started = () => {
    delete document.body.firstElementChild;
    if (singleFile || opaqueOrigin) return;
    const keep = () => keepOffline(config, blob, helpOpened)
      .catch((error) => console.info("Shadowlab is not kept for offline use:", error.message));
    setTimeout(keep, FIRST_PICTURE_MS);
  };
  await shadowlabRun("page", { program, kernel }, { started });
}

document.getElementById("shadowlab-stalled").remove();
if (location.hash.match(/system=|equations=|preset=|lesson=|embed=figure/)) document.getElementById("shadowlab-opening").remove();
restoreStyles();
if (typeof WebAssembly !== "object") {
  showFailure("Shadowlab needs WebAssembly, which this browser lacks or has turned off: open it in a current Firefox, Chrome, Edge or Safari.");
} else if (typeof DecompressionStream !== "function") {
  showFailure("This browser is too old for Shadowlab: open it in a current Firefox, Chrome, Edge or Safari.");
} else if (!mayCompile()) {
  showFailure("This host's Content-Security-Policy forbids WebAssembly, which Shadowlab computes with: ask the host to add 'wasm-unsafe-eval' to script-src.");
} else {
  start().catch((error) => {
    console.error(error);
    showFailure(globalThis.shadowlab
      ? `Shadowlab has stopped (${error.message}): reload the page.`
      : `Shadowlab did not load (${error.message}): check the connection and reload the page.`);
  });
}
