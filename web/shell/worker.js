// The start of a worker. Its first message holds the compiled modules, and all
// later ones are for Go.

const waiting = [];

self.onmessage = ({ data: modules }) => {
  self.onmessage = ({ data }) => waiting.push(data);
  // A rejected promise would stay in the worker; a reported error reaches the page.
  shadowlabRun("worker", modules).catch(reportError);
};

self.onmessageerror = () => reportError(new Error("the worker could not read a message"));

/**
 * Go calls this to get every message, starting with those that came before.
 * @param {(data: unknown) => void} listener
 */
self.shadowlabListen = (listener) => {
  // Deferred, so that Go is not entered again from inside its own call.
  queueMicrotask(() => {
    self.onmessage = ({ data }) => listener(data);
    for (const data of waiting.splice(0)) listener(data);
  });
};
