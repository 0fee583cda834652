/** Errors in the words of the core's: they name the call and the rank, and start at the caller's line. */
import { inspect } from 'node:util';
import { MpiError, type ErrorCode } from '../../index.js';

/** Thrown from deep inside, where the call is not known. `explain` makes the user's error of it. */
export class Mistake extends Error {
  /** Without a code, it is a wrong JavaScript type. */
  constructor(
    readonly code: ErrorCode | null,
    detail: string,
    options?: ErrorOptions,
  ) {
    super(detail, options);
  }
}

export function show(value: unknown): string {
  if (ArrayBuffer.isView(value) && 'length' in value) {
    return `${value.constructor.name}(${String(value.length)})`;
  }
  const limits = { depth: 0, maxArrayLength: 64, maxStringLength: 40 };
  return inspect(value, { ...limits, breakLength: Infinity, compact: true }).replace(
    /^\[ (.*) \]$/,
    '[$1]',
  );
}

export function fail(code: ErrorCode, detail: string): never {
  throw new Mistake(code, detail);
}

export function failType(argument: string, expected: string, value: unknown): never {
  throw new Mistake(null, `${argument} must be ${expected}, but is ${show(value)}.`);
}

/** What `DistArray`'s method `call` throws for `error`. Only a `Mistake` is changed. */
export function explain(call: string, error: unknown): unknown {
  if (!(error instanceof Mistake)) return error;
  const { code, message, cause } = error;
  // The communicator's rank may not be the world's, which every MpiError knows.
  const { rank } = new MpiError('MPI_ERR_OTHER', '');
  const text = `DistArray.${call}${rank === null ? '' : ` on rank ${rank}`}: ${message}`;
  const options = cause === undefined ? undefined : { cause };
  const explained = new MpiError(code ?? 'MPI_ERR_ARG', text, options);
  if (code !== null) return explained;
  // Only an MpiError knows where the program's own frames begin.
  const stack = explained.stack?.replace(/^MpiError \[\w+\]/, 'TypeError');
  return Object.assign(new TypeError(text, options), { stack });
}

/** Throws from a method that has not asked the other ranks. */
export function refuse(call: string, code: ErrorCode | null, detail: string): never {
  throw explain(call, new Mistake(code, detail));
}
