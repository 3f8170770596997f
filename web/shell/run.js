// Runs the Go program. The page and its workers share this script.

/**
 * @typedef {object} Modules
 * @property {WebAssembly.Module} program the Go program
 * @property {WebAssembly.Module | null} kernel the SIMD kernel, unless it is off
 */

/**
 * A worker's end of its line to the page.
 * @typedef {object} Port
 * @property {(listener: (data: unknown) => void) => void} listen gets every message, from the first on
 * @property {(message: object, transfer?: Transferable[]) => void} post
 */

/**
 * Compiles and runs the modules that core/internal/codegen/vm generates for an equation's arithmetic.
 * They import nothing but Go's memory.
 * @param {() => WebAssembly.Memory} memory
 */
function generatedCode(memory) {
  /** @type {(((address: number, times: number) => void) | null)[]} */
  const runners = [];
  return {
    /** @param {number} address @param {number} length @returns {number} its id, or −1 */
    compile(address, length) {
      try {
        const module = new WebAssembly.Module(new Uint8Array(memory().buffer, address >>> 0, length).slice());
        const id = runners.includes(null) ? runners.indexOf(null) : runners.length;
        runners[id] = new WebAssembly.Instance(module, { go: { mem: memory() } }).exports.run;
        return id;
      } catch (error) {
        console.warn("Shadowlab interprets an equation that it could not compile:", error.message);
        return -1;
      }
    },
    /** @param {number} id @param {number} address @param {number} times */
    run(id, address, times) { runners[id](address, times); },
    /** @param {number} id */
    release(id) { runners[id] = null; },
  };
}

/**
 * Runs the Go program, which is meant never to end: the promise only rejects.
 * @param {"page" | "worker"} role
 * @param {Modules} modules
 * @param {{port?: Port, started?: () => void}} [options] started is called once Go's main
 *   function has had its first turn
 * @returns {Promise<never>}
 */
async function shadowlabRun(role, { program, kernel }, { port, started } = {}) {
  const go = new Go();
  go.env = { SHADOWLAB_ROLE: role, SHADOWLAB_SIMD: kernel ? "1" : "0" };
  let status;
  go.exit = (code) => { status = code; };

  // Go imports the kernel's functions and the kernel imports Go's memory, so Go
  // gets trampolines that are bound afterwards. A fixed arity keeps them cheap.
  const trampolines = {};
  const binders = [];
  for (const { module, name } of WebAssembly.Module.imports(program)) {
    if (module !== "shadowlab_kernel") continue;
    let target;
    trampolines[name] = (a, b, c, d, e, f, g, h, i, j) => target(a, b, c, d, e, f, g, h, i, j);
    binders.push((exports) => {
      target = exports[name];
      if (!target) throw new Error(`the SIMD kernel does not export ${name}`);
      if (target.length > trampolines[name].length) throw new Error(`the SIMD kernel's ${name} has too many parameters`);
    });
  }
  const imports = { ...go.importObject, shadowlab_kernel: trampolines, shadowlab_vm: generatedCode(() => instance.exports.mem) };
  const instance = await WebAssembly.instantiate(program, imports);
  if (kernel) {
    const { exports } = await WebAssembly.instantiate(kernel, { go: { mem: instance.exports.mem } });
    for (const bind of binders) bind(exports);
  }

  // Go takes this in its first turn, so several programs can share a thread.
  globalThis.shadowlabPort = port && {
    listen: port.listen,
    post: (message, transfer) => port.post(Object.assign(message, { memory: instance.exports.mem.buffer.byteLength }), transfer),
  };
  const exited = go.run(instance);
  started?.();
  await exited;
  throw new Error(`the Go program exited with status ${status}`);
}
