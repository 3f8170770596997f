// The one script of the page and of its workers. It is a function so that a worker can be
// made from its text.
function shadowlabShell() {
"use strict";
{{inline "shell/wasm_exec.js"}}
{{inline "shell/run.js"}}
{{inline "shell/worker.js"}}
if (!globalThis.document) return startThread();
{{inline "shell/goapp.js"}}
{{inline "shell/download.js"}}
{{inline "shell/threads.js"}}
{{inline "shell/offline.js"}}
{{inline "shell/help.js"}}
{{inline "shell/page.js"}}
}
shadowlabShell();
