// Gets and compiles the Go program, wherever the page is hosted.

/** In a sandboxed frame and from file://, a page cannot fetch its own neighbours. */
const opaqueOrigin = origin === "null" || location.protocol === "file:";

/** It is empty in the single file. */
const scriptAddress = document.currentScript.src;

/** @param {string} text @returns {Uint8Array} */
function fromBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** The program's first byte, unless a host has unpacked it. */
const GZIP_START = 0x1f;

/**
 * @typedef {object} Program
 * @property {WebAssembly.Module} module
 * @property {Blob} blob the bytes as they came, gzipped or not
 */

/**
 * @param {Config} config
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<Program>}
 */
async function loadProgram(config, onProgress) {
  const inlined = document.getElementById("shadowlab-wasm");
  if (inlined) {
    inlined.remove();
    return loadBase64(inlined.textContent);
  }
  const fallback = async () => loadBase64(await downloadAsScript(config));
  return opaqueOrigin ? fallback() : loadByFetch(config, onProgress).catch(fallback);
}

/** @param {string} text @returns {Promise<Program>} */
async function loadBase64(text) {
  const blob = new Blob([fromBase64(text)]);
  return { module: await compile(blob.stream(), true), blob };
}

/**
 * Unpacks and compiles the program while it arrives.
 * @param {Config} config
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<Program>}
 */
async function loadByFetch(config, onProgress) {
  const response = await fetch(config.wasm);
  if (!response.ok) throw new Error(`status ${response.status}`);
  const reader = response.body.getReader();
  const first = (await reader.read()).value;
  const packed = first[0] === GZIP_START;
  const expected = packed ? config.packedBytes : config.plainBytes;
  const chunks = [];
  let received = 0;
  const stream = new ReadableStream({
    async pull(controller) {
      const chunk = chunks.length ? (await reader.read()).value : first;
      if (!chunk) return controller.close();
      chunks.push(chunk);
      received += chunk.length;
      onProgress(received / expected);
      controller.enqueue(chunk);
    },
  });
  const module = await compile(stream, packed);
  if (received !== expected) throw new Error("the host sent another file");
  return { module, blob: new Blob(chunks) };
}

/**
 * A classic script loads where fetch cannot, at a third more bytes.
 * @param {Config} config
 * @returns {Promise<string>} the gzipped program in base64
 */
async function downloadAsScript(config) {
  const script = Object.assign(document.createElement("script"), { src: config.wasmScript });
  await new Promise((resolve) => {
    script.onload = script.onerror = resolve;
    document.head.append(script);
  });
  const text = globalThis.shadowlabWasm;
  if (!text) throw new Error("its program could not be downloaded");
  delete globalThis.shadowlabWasm;
  return text;
}

/** @param {ReadableStream} stream @param {boolean} packed @returns {Promise<WebAssembly.Module>} */
function compile(stream, packed) {
  const bytes = packed ? stream.pipeThrough(new DecompressionStream("gzip")) : stream;
  return WebAssembly.compileStreaming(new Response(bytes, { headers: { "Content-Type": "application/wasm" } }));
}
