// Scrolls to the element that a selector matches, and sets aimed to its middle. It returns false
// while there is none to see. It then keeps the next click from any other element, and
// endAim returns what the click reached in its place, or "" if it was on target.
((selector) => {
  const element = document.querySelector(selector);
  element?.closest("details > :not(summary)")?.parentNode.setAttribute("open", "");
  element?.scrollIntoViewIfNeeded();
  const box = element?.getClientRects()[0];
  if (!box) return false;
  globalThis.aimed = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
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
  return true;
})
