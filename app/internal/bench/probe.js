// Runs before the page's own scripts, and gives the benchmark its instruments.
"use strict";

/** When each contour plot was painted, and how long each long task took. */
const probe = { paints: [], longTasks: [], memories: new Map() };
globalThis.probe = probe;

const putImageData = CanvasRenderingContext2D.prototype.putImageData;
CanvasRenderingContext2D.prototype.putImageData = function (...args) {
  putImageData.apply(this, args);
  probe.paints.push(performance.now());
};
new PerformanceObserver((list) => probe.longTasks.push(...list.getEntries().map((e) => e.duration))).observe({ type: "longtask" });

// This keeps the page's own memory within reach. A worker reports its memory's size.
const instantiate = WebAssembly.instantiate;
WebAssembly.instantiate = async (...args) => {
  const instance = await instantiate(...args);
  globalThis.goMemory ??= instance.exports.mem;
  return instance;
};
globalThis.Worker = class extends Worker {
  constructor(url) {
    super(url);
    this.addEventListener("message", ({ data }) => probe.memories.set(this, data.memory ?? 0));
  }

  terminate() {
    probe.memories.delete(this);
    super.terminate();
  }
};

/** @param {() => unknown} condition @returns {Promise<number>} the time at which it held */
probe.until = async (condition) => {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
  return performance.now();
};
probe.done = () => probe.until(() => document.getElementById("shadowlab").dataset.state === "done");

/** @returns {number} the WebAssembly memory of the page and its workers */
probe.memory = () => [...probe.memories.values()].reduce((a, b) => a + b, goMemory.buffer.byteLength);

/** Changes a control as a visitor does. @param {string} id @param {number} value @param {string} event */
probe.set = (id, value, event) => {
  const control = document.getElementById(id);
  control.value = value;
  control.dispatchEvent(new Event(event));
};

/** @param {Worker} worker @param {string} request */
probe.ask = (worker, request) => new Promise((resolve) => {
  const start = performance.now();
  worker.onmessage = ({ data }) => {
    if (data.reply) resolve({ seconds: (performance.now() - start) / 1000, memory: data.memory, reply: new Uint8Array(data.reply).toBase64() });
  };
  worker.postMessage({ request });
});

const spare = [];

/** Deals requests out to workers. @param {number} count @param {string[]} requests @returns {Promise<number>} seconds */
probe.share = async (count, requests) => {
  while (spare.length < count) spare.push(shadowlab.spawnWorker());
  const start = performance.now();
  await Promise.all(spare.slice(0, count).map(async (worker) => {
    while (requests.length) await probe.ask(worker, requests.shift());
  }));
  return (performance.now() - start) / 1000;
};
