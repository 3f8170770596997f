// A worker's side: in a thread of its own, or on the page's.

/**
 * Runs the Go program as a worker.
 * @param {Port["post"]} post
 * @param {(error: Error) => void} onDeath
 * @returns {(data: any) => void} takes each message. The first holds the Modules, and the rest are for Go.
 */
function serveWorker(post, onDeath) {
  const waiting = [];
  let take = (modules) => {
    take = (data) => waiting.push(data);
    shadowlabRun("worker", modules, { port: { listen, post } }).catch(onDeath);
  };
  /** It is deferred, so that Go is not entered again from inside its own call. */
  const listen = (listener) => queueMicrotask(() => {
    take = listener;
    for (const data of waiting.splice(0)) listener(data);
  });
  return (data) => take(data);
}

function startThread() {
  // A rejected promise would stay in the worker; a reported error reaches the page.
  const take = serveWorker((message, transfer) => postMessage(message, transfer), (error) => reportError(error));
  self.onmessage = ({ data }) => take(data);
  self.onmessageerror = () => reportError(new Error("the worker could not read a message"));
  postMessage("started");
}
