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
 * @property {string[]} offline the files to keep besides the page and the program
 */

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

/**
 * Starts the first worker's thread at once, while this one is still free to help
 * it. A frame may never need a worker.
 * @returns {(modules: Modules) => (simd?: boolean) => Worker}
 */
function prepareWorkers() {
  // A worker from a Blob starts everywhere; one from a URL does not in a sandbox or from file://.
  const source = new Blob([textOf("shadowlab-runtime"), textOf("shadowlab-worker")], { type: "text/javascript" });
  const url = URL.createObjectURL(source);
  let early = parent === window ? new Worker(url) : null;
  early?.addEventListener("error", () => { early = null; });
  return ({ program, kernel }) => {
    early?.postMessage({ program, kernel });
    return (simd = true) => {
      let worker = early;
      if (simd && worker) {
        early = null;
      } else {
        worker = new Worker(url);
        worker.postMessage({ program, kernel: simd ? kernel : null });
      }
      return worker;
    };
  };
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
  const workerSpawner = prepareWorkers();

  const bar = loading.querySelector("progress");
  const [{ module: program, blob }, kernel] = await Promise.all([
    loadProgram(config, (fraction) => { bar.value = fraction; }),
    compileKernel(config.kernels),
  ]);

  globalThis.shadowlab = { spawnWorker: workerSpawner({ program, kernel }) };
  await shadowlabRun("page", { program, kernel }, () => {
    if (singleFile || opaqueOrigin) return;
    keepOffline(config, blob).catch((error) => console.info("Shadowlab is not kept for offline use:", error.message));
  });
}

if (typeof WebAssembly !== "object") {
  showFailure("Shadowlab needs WebAssembly, which this browser lacks or has turned off: open it in a current Firefox, Chrome, Edge or Safari.");
} else if (typeof DecompressionStream !== "function") {
  showFailure("This browser is too old for Shadowlab: open it in a current Firefox, Chrome, Edge or Safari.");
} else {
  start().catch((error) => {
    console.error(error);
    showFailure(globalThis.shadowlab
      ? `Shadowlab has stopped (${error.message}): reload the page.`
      : `Shadowlab did not load (${error.message}): check the connection and reload the page.`);
  });
}
