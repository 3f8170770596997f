// Gets and compiles the Go program, wherever the page is hosted.

/** In a sandboxed frame and from file://, a page cannot fetch its own neighbours. */
const opaqueOrigin = origin === "null" || location.protocol === "file:";

/** @param {string} text @returns {Uint8Array} */
function fromBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

// The first bytes of the program as it is shipped, and after a host has unpacked it.
const GZIP_START = 0x1f;
const WASM_START = 0x00;

/**
 * Returns the program, gzipped or not.
 * @param {Config} config
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<Blob>}
 */
async function download(config, onProgress) {
  const inlined = document.getElementById("shadowlab-wasm");
  if (inlined) {
    inlined.remove();
    return new Blob([fromBase64(inlined.textContent)]);
  }
  if (opaqueOrigin) return downloadAsScript(config);
  return downloadByFetch(config, onProgress).catch(() => downloadAsScript(config));
}

/** @param {Config} config @param {(fraction: number) => void} onProgress */
async function downloadByFetch(config, onProgress) {
  const response = await fetch(config.wasm);
  if (!response.ok) throw new Error(`status ${response.status}`);
  const reader = response.body.getReader();
  const chunks = [];
  let received = 0;
  let expected;
  for (let read; !(read = await reader.read()).done; ) {
    chunks.push(read.value);
    received += read.value.length;
    expected = chunks[0][0] === WASM_START ? config.plainBytes : config.packedBytes;
    onProgress(received / expected);
  }
  if (received !== expected) throw new Error("the host sent another file");
  return new Blob(chunks);
}

/** A classic script loads where fetch cannot, at a third more bytes. @param {Config} config */
async function downloadAsScript(config) {
  const script = Object.assign(document.createElement("script"), { src: config.wasmScript });
  await new Promise((resolve) => {
    script.onload = script.onerror = resolve;
    document.head.append(script);
  });
  const text = globalThis.shadowlabWasm;
  if (!text) throw new Error("its program could not be downloaded");
  delete globalThis.shadowlabWasm;
  return new Blob([fromBase64(text)]);
}

/** @param {Blob} blob @returns {Promise<WebAssembly.Module>} */
async function compileProgram(blob) {
  const [start] = new Uint8Array(await blob.slice(0, 1).arrayBuffer());
  const stream = start === GZIP_START ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob.stream();
  return WebAssembly.compileStreaming(new Response(stream, { headers: { "Content-Type": "application/wasm" } }));
}
