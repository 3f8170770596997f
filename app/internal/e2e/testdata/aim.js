// Keeps the next click from any element but the one that a selector matches.
// endAim then returns what the click reached in its place, or "" if it was on target.
((selector) => {
  const watching = new AbortController();
  let landed = false, miss = "";
  const check = (event) => {
    if (landed || !event.isTrusted) return;
    if (!event.target.closest(selector)) miss ||= event.target.outerHTML.slice(0, 100);
    if (miss) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else {
      landed = event.type === "click";
    }
  };
  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
    addEventListener(type, check, { capture: true, signal: watching.signal });
  }
  globalThis.endAim = () => {
    watching.abort();
    return landed ? "" : miss || "nothing";
  };
})
