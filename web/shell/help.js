// Opens the page's links to the manual. go-app would take them for routes of its own.

const HELP_FILE = "help.html";

/** @returns {Promise<void>} resolves when the visitor first opens the manual */
function watchHelpLinks() {
  return new Promise((opened) => {
    /** @param {MouseEvent} event */
    const follow = (event) => {
      const href = event.target.closest?.(`a[href^="${HELP_FILE}"]`)?.getAttribute("href");
      if (!href || event.button > 1) return;
      event.preventDefault();
      event.stopPropagation();
      const copy = document.getElementById("shadowlab-manual");
      if (copy) {
        showOverPage(new TextDecoder().decode(fromBase64(copy.text)), href.slice(HELP_FILE.length));
      } else if (!open(href, "_blank")) {
        location.assign(href); // a sandboxed frame may not open a tab; Back returns to the page
      }
      opened();
    };
    addEventListener("click", follow, true);
    addEventListener("auxclick", follow, true);
  });
}

/**
 * Shows the single file's own copy of the manual. In a tab it would need a Blob's address,
 * and its links would die with this page.
 * @param {string} manual its HTML
 * @param {string} place such as "#findings/long-step", or empty
 */
function showOverPage(manual, place) {
  const dialog = Object.assign(document.createElement("dialog"), { id: "shadowlab-help", ariaLabel: "Help" });
  const close = Object.assign(document.createElement("button"), { type: "button", textContent: "Close" });
  const frame = Object.assign(document.createElement("iframe"), { title: "The manual", srcdoc: manual });
  frame.addEventListener("load", () => place && frame.contentWindow.location.replace(`about:srcdoc${place}`), { once: true });
  close.onclick = () => dialog.close();
  dialog.onclose = () => dialog.remove();
  dialog.append(close, frame);
  document.body.append(dialog);
  dialog.showModal();
}
