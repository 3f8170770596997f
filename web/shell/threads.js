// Starts workers in whichever way the host allows.

/**
 * The ways to start a thread, best first. One from the script's own address passes a strict
 * Content-Security-Policy, and one from a Blob works in a sandbox and from file://.
 * @type {(() => Worker)[]}
 */
const threadMakers = [
  ...(scriptAddress && !opaqueOrigin ? [() => new Worker(scriptAddress)] : []),
  () => {
    blobAddress ??= URL.createObjectURL(new Blob([`(${shadowlabShell})()`], { type: "text/javascript" }));
    return new Worker(blobAddress);
  },
];
let blobAddress;

/**
 * Stands for a Worker. It holds its messages until a thread has started. If none can, it runs
 * the worker on the page's own thread, where Go yields every 10 ms.
 */
class Helper extends EventTarget {
  /** @type {((event: MessageEvent) => void) | null} */
  onmessage = null;
  /** @type {((event: Event) => void) | null} */
  onerror = null;
  #waiting = [];
  #send = (data) => { this.#waiting.push(data); };
  #stop = () => {};
  #ended = false;

  constructor() {
    super();
    this.addEventListener("message", (event) => this.onmessage?.(event));
    this.addEventListener("error", (event) => this.onerror?.(event));
    this.#start();
  }

  #start() {
    const make = threadMakers[0];
    const giveUp = () => {
      if (threadMakers[0] === make) threadMakers.shift();
      if (!this.#ended) this.#start();
    };
    if (!make) return this.#startOnPage();
    try {
      const thread = make();
      this.#stop = () => thread.terminate();
      thread.onerror = giveUp;
      thread.onmessage = () => {
        thread.onmessage = ({ data }) => this.#emit(new MessageEvent("message", { data }));
        thread.onerror = () => this.#emit(new Event("error"));
        this.#connect((data) => thread.postMessage(data));
      };
    } catch {
      giveUp();
    }
  }

  #startOnPage() {
    // The channel keeps either program from being entered inside the other's call.
    const { port1, port2 } = new MessageChannel();
    const take = serveWorker((message, transfer) => port2.postMessage(message, transfer), () => this.#emit(new Event("error")));
    port1.onmessage = ({ data }) => this.#emit(new MessageEvent("message", { data }));
    this.#stop = () => {
      this.#send({ cancel: true });
      port1.close();
    };
    this.#connect((data) => setTimeout(take, 0, data));
  }

  /** @param {(data: unknown) => void} send */
  #connect(send) {
    this.#send = send;
    for (const data of this.#waiting.splice(0)) send(data);
  }

  /** @param {Event} event */
  #emit(event) {
    if (!this.#ended) this.dispatchEvent(event);
  }

  /** @param {unknown} data */
  postMessage(data) { this.#send(data); }

  terminate() {
    this.#ended = true;
    this.#stop();
  }
}

/**
 * Starts the first worker's thread at once, while this one is still free to help
 * it. A frame may never need a worker.
 * @returns {(modules: Modules) => {spawnWorker: (simd?: boolean) => Helper, hasThreads: () => boolean}}
 */
function prepareWorkers() {
  let early = parent === window ? new Helper() : null;
  early?.addEventListener("error", () => { early = null; });
  return ({ program, kernel }) => {
    early?.postMessage({ program, kernel });
    const spawnWorker = (simd = true) => {
      let worker = early;
      if (simd && worker) {
        early = null;
      } else {
        worker = new Helper();
        worker.postMessage({ program, kernel: simd ? kernel : null });
      }
      return worker;
    };
    return { spawnWorker, hasThreads: () => threadMakers.length > 0 };
  };
}
