/** Makes an error's stack begin at the program's own line. It has no state, so any bundle may hold it. */

/** More than lie between a public call and the deepest of its checks. */
const OWN_FRAMES = 32;

/** The folder of the bundles, or of the sources. */
const LIBRARY = `${import.meta.dirname}/`.replace(/errors\/$/, '');

/** A line with no position is a function of the engine's or of the addon's. */
function isProgramsOwn(frame: string): boolean {
  if (frame.includes(LIBRARY) || frame.includes(encodeURI(LIBRARY))) return false;
  return /:\d+/.test(frame) && !/[ (]node:/.test(frame);
}

/**
 * Takes the stack of `error` anew, less the frames above the program's call, and returns `error`.
 * Where the program has no frame, as in a timer of the library's, all are kept.
 */
export function atCaller<E extends Error>(error: E): E {
  const limit = Error.stackTraceLimit;
  if (!(limit > 0)) return error;
  // By Reflect, which does not throw if the intrinsics are frozen.
  Reflect.set(Error, 'stackTraceLimit', limit + OWN_FRAMES);
  Error.captureStackTrace(error, atCaller);
  Reflect.set(Error, 'stackTraceLimit', limit);
  const stack: unknown = error.stack;
  if (typeof stack !== 'string') return error;
  const lines = stack.split('\n');
  const frames = lines.splice(error.message.split('\n').length);
  const first = Math.max(0, frames.findIndex(isProgramsOwn));
  error.stack = [...lines, ...frames.slice(first, first + limit)].join('\n');
  return error;
}
