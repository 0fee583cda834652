/** What runs this code: Node or another runtime, and perhaps a test runner's sandbox inside it. */

/** Bun and Deno also claim a version of Node. */
export const RUNTIME =
  (['bun', 'deno'] as const).find((name) => name in process.versions) ?? 'node';

/** Whether this module was loaded into a `vm` context, as jest loads each test file's modules. */
function isSandboxed(): boolean {
  // The runtime's functions are no instances of a sandbox's `Function`.
  return !(Reflect.get(process, 'dlopen') instanceof Function);
}

let found: NodeJS.Process | undefined;

/** The process's own `process`. A sandbox may have a copy, on which the runtime emits no event. */
export function hostProcess(): NodeJS.Process {
  return (found ??= isSandboxed()
    ? (process.getBuiltinModule('node:vm').runInThisContext('process') as NodeJS.Process)
    : process);
}
