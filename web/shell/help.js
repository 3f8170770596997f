// Opens the page's links to the manual. go-app would take them for routes of its own.

const HELP_FILE = "help.html";

/** @returns {string} the manual's address; the single file carries a copy of its own */
function manualAddress() {
  const copy = document.getElementById("shadowlab-manual");
  if (!copy) return HELP_FILE;
  return (copy.dataset.address ??= URL.createObjectURL(new Blob([fromBase64(copy.text)], { type: "text/html;charset=utf-8" })));
}

/** @returns {Promise<void>} resolves when the visitor first opens the manual */
function watchHelpLinks() {
  return new Promise((opened) => {
    /** @param {MouseEvent} event */
    const follow = (event) => {
      const href = event.target.closest?.(`a[href^="${HELP_FILE}"]`)?.getAttribute("href");
      if (!href || event.button > 1) return;
      event.preventDefault();
      event.stopPropagation();
      const address = manualAddress() + href.slice(HELP_FILE.length);
      // A sandboxed frame may not open a tab. It shows the manual itself, and Back returns to the page.
      if (!open(address, "_blank")) location.assign(address);
      opened();
    };
    addEventListener("click", follow, true);
    addEventListener("auxclick", follow, true);
  });
}
