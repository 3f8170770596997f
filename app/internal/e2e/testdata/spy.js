// Watches the page's workers, and lets a test decide when they may answer, so
// that no test depends on how fast they are. It runs before the page's scripts.

globalThis.spy = {
  /** Every worker started, and every job.Request posted to one. */
  workers: [],
  requests: [],
  /** Whether new workers get the SIMD kernel. */
  simd: true,
  /** How many of the next requests kill their worker. */
  kills: 0,
  /** Says which requests to keep from their workers until release. */
  holds: () => false,

  release() {
    spy.holds = () => false;
    for (const worker of spy.workers) {
      worker.held?.();
      worker.held = null;
    }
  },

  /** The requests that a live worker has not answered yet. */
  get working() { return spy.workers.map((worker) => worker.request).filter(Boolean); },

  watch(worker) {
    const post = worker.postMessage.bind(worker);
    const terminate = worker.terminate.bind(worker);
    const dispatch = worker.dispatchEvent.bind(worker);
    // A listener would come after the page's, which may post the next request at once.
    worker.dispatchEvent = (event) => {
      if (event.data && "reply" in event.data) worker.request = null;
      return dispatch(event);
    };
    worker.terminate = () => {
      worker.request = worker.held = null;
      terminate();
    };
    worker.postMessage = (message) => {
      worker.held = null;
      if (!message.request) return post(message);
      worker.request = JSON.parse(message.request);
      spy.requests.push(worker.request);
      if (spy.kills > 0) {
        spy.kills--;
        post(null); // Go panics on it
      } else if (spy.holds(worker.request)) {
        worker.held = () => post(message);
      } else {
        post(message);
      }
    };
    spy.workers.push(worker);
    return worker;
  },
};

Object.defineProperty(globalThis, "shadowlab", {
  configurable: true,
  set(shell) {
    const spawn = shell.spawnWorker;
    shell.spawnWorker = (simd) => spy.watch(spawn(simd && spy.simd));
    Object.defineProperty(globalThis, "shadowlab", { value: shell });
  },
});

// Most tests use the side panel, so it is opened for them where it has room.
spy.opensPanel = true;
new MutationObserver((_, observer) => {
  const toggle = document.getElementById("settings");
  if (!toggle) return;
  observer.disconnect();
  if (spy.opensPanel && innerWidth >= 900) toggle.click();
}).observe(document, { childList: true, subtree: true });
