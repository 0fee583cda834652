/** What the chapters need from a rank's life cycle, without importing it. */

const finalizeHooks: (() => void)[] = [];

/** Runs `hook` before `MPI_Finalize`, while MPI still works. The latest added runs first. */
export function onFinalize(hook: () => void): void {
  finalizeHooks.push(hook);
}

export function runFinalizeHooks(): void {
  for (let hook = finalizeHooks.pop(); hook; hook = finalizeHooks.pop()) hook();
}

let fatalHandler = (error: unknown): never => {
  throw error;
};

export function setFatalHandler(handler: (error: unknown) => never): void {
  fatalHandler = handler;
}

/** Reports `error` and ends the whole job: for a fault that no caller can be told of. */
export function fatal(error: unknown): never {
  return fatalHandler(error);
}
