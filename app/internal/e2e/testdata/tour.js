// Acts as a visitor in a browser that has no driver, and posts each step's result to the test.
(async () => {
  const element = (id) => document.getElementById(id);
  const until = async (condition) => {
    while (!condition()) await new Promise((resolve) => setTimeout(resolve, 50));
  };
  const state = (name) => until(() => element("shadowlab")?.dataset.state === name);
  const post = (report) => fetch("HOST/report", { method: "POST", mode: "no-cors", body: JSON.stringify(report) });

  // A film that plays would take much of the processor.
  const matchMedia = window.matchMedia.bind(window);
  window.matchMedia = (query) => matchMedia(query.includes("prefers-reduced-motion: reduce") ? "all" : query);

  let saved;
  const createObjectURL = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    if (blob.type === "application/json") saved = blob;
    return createObjectURL(blob);
  };
  HTMLAnchorElement.prototype.click = () => {};
  /** Posts what Save JSON would save. */
  const report = async (step) => {
    await state("done");
    if (!element("save-json")) element("settings").click();
    await until(() => element("save-json"));
    saved = null;
    element("save-json").click();
    await until(() => saved);
    await post({ step, result: JSON.parse(await saved.text()) });
  };

  addEventListener("error", (event) => post({ error: event.message }));
  if (location.protocol === "file:") {
    location.hash = "L=32&T=20&runs=4";
    await report("file://");
    return location.assign("HOST/");
  }
  if (parent !== window) return report("a sandboxed frame");
  await report("the opening page");

  location.hash = "L=32&T=20&runs=3000";
  await until(() => element("start")?.click() ?? element("stop"));
  element("stop").click();
  await state("stopped");
  for (const [name, value] of [["runs", 4], ["c", 0.8]]) {
    Object.assign(element("set-" + name), { value }).dispatchEvent(new Event("change"));
    await until(() => location.hash.includes(`&${name}=${value}&`));
  }
  await report("a change of c, after a Stop");

  const frame = Object.assign(document.createElement("iframe"), { src: "index.html#system=duffing&runs=2&method=harmonic-ls" });
  frame.sandbox = "allow-scripts";
  frame.style.cssText = "position: fixed; inset: 0; width: 100%; height: 100%";
  document.body.append(frame);
})();
