/** Keeps the process as Node needs it while an MPI library is loaded or started. */
import { loader } from './addons.js';

type Settings = Record<string, string | undefined>;

/** Runs `step` with `settings` in the environment, which afterwards is as it was. */
function withSettings<Result>(settings: Settings, step: () => Result): Result {
  const previous = Object.keys(settings).map((name) => [name, process.env[name]] as const);
  for (const [name, value] of Object.entries(settings)) loader().setVariable(name, value);
  try {
    return step();
  } finally {
    for (const [name, value] of previous) loader().setVariable(name, value);
  }
}

/** Runs `step` with these variables unset. */
export function without<Result>(names: readonly string[], step: () => Result): Result {
  return withSettings(Object.fromEntries(names.map((name) => [name, undefined])), step);
}

/** Runs `step` with `defaults` in the environment where the user has set no value. */
export function withDefaults<Result>(defaults: Settings, step: () => Result): Result {
  const unset = Object.entries(defaults).filter(([name]) => process.env[name] === undefined);
  return withSettings(Object.fromEntries(unset), step);
}

/** As `withDefaults`, with the heap and the signal handlers protected. */
export function guarded<Result>(defaults: Settings, step: () => Result): Result {
  const wanted: Settings = { UCX_DEBUG_SIGNO: '0', ...defaults };
  // V8 needs SIGSEGV for WebAssembly's bounds checks, but a user who debugs UCX needs it more.
  if (process.env['UCX_HANDLE_ERRORS'] === undefined) wanted['UCX_ERROR_SIGNALS'] = '';
  if (!loader().memoryHooksFit()) wanted['UCX_MEM_EVENTS'] = 'no';
  // A last resort, because without these events UCX has no registration cache.
  const forced: Settings = loader().guardHeap() ? {} : { UCX_MEM_EVENTS: 'no' };

  loader().saveSignalHandlers();
  try {
    return withSettings(forced, () => withDefaults(wanted, step));
  } finally {
    loader().restoreSignalHandlers();
  }
}
