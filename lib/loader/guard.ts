/** Keeps the process as Node needs it while an MPI library is loaded or started. */
import { loader } from './addons.js';

type Settings = Record<string, string>;

/**
 * Runs `step` with the heap and the signal handlers protected, and with `defaults` in the
 * environment where the user has set no value. Afterwards the environment is as it was.
 */
export function guarded<Result>(defaults: Settings, step: () => Result): Result {
  const { env } = process;
  const wanted: Settings = { UCX_DEBUG_SIGNO: '0', ...defaults };
  // V8 needs SIGSEGV for WebAssembly's bounds checks, but a user who debugs UCX needs it more.
  if (env['UCX_HANDLE_ERRORS'] === undefined) wanted['UCX_ERROR_SIGNALS'] = '';
  const settings = Object.entries(wanted).filter(([name]) => env[name] === undefined);
  // A last resort, because without these events UCX has no registration cache.
  if (!loader().guardHeap()) settings.push(['UCX_MEM_EVENTS', 'no']);

  const previous = settings.map(([name]) => [name, env[name]] as const);
  for (const [name, value] of settings) loader().setVariable(name, value);
  loader().saveSignalHandlers();
  try {
    return step();
  } finally {
    loader().restoreSignalHandlers();
    for (const [name, value] of previous) loader().setVariable(name, value);
  }
}
