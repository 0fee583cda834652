/** Errors, and the note of the current call from which their messages are made. */
import { shapeOf } from './shapes.js';
import { atCaller } from './stacks.js';

/** The name of an MPI error class, such as `'MPI_ERR_RANK'`. */
export type ErrorCode = `MPI_ERR_${string}`;

/** A fault in an MPI call, found by the library or by the checks in front of it. */
export class MpiError extends Error {
  /** The error class. `MPI_Error_class` */
  readonly code: ErrorCode;
  /** This process's rank in the world, or `null` before MPI has started. */
  readonly rank: number | null;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.rank = context.rank;
    // A fault of node-mpi's own is best found by its frames.
    if (code !== 'MPI_ERR_INTERN' && new.target === MpiError) atCaller(this);
    // As in Node's own errors, the code shows in the stack's first line.
    this.stack = this.stack?.replace(/^\w+/, () => `MpiError [${code}]`);
  }

  override get name(): string {
    return 'MpiError';
  }
}

/** An object with an error handler of its own: a communicator, a window or a file. */
export interface ErrorSubject {
  /** @internal */
  handleError(error: MpiError): void;
}

/** What is being called, on what, and where. */
export const context: { call: string; subject: ErrorSubject | null; rank: number | null } = {
  call: 'init',
  subject: null,
  rank: null,
};

/** Opens a public call: any error until the next one bears this name and goes to this subject. */
export function enter(call: string, subject: ErrorSubject | null = null): void {
  context.call = call;
  context.subject = subject;
}

export function sentence(detail: string, call = context.call): string {
  return `${call}${context.rank === null ? '' : ` on rank ${context.rank}`}: ${detail}`;
}

/** An error of `call`, by default the current one, not yet shown to any handler. */
export function makeError(code: ErrorCode, detail: string, call?: string): MpiError {
  return new MpiError(code, sentence(detail, call));
}

/** Shows `error` to the current subject's handler, then throws it. */
export function raise(error: MpiError): never {
  context.subject?.handleError(error);
  throw error;
}

export function fail(code: ErrorCode, detail: string): never {
  return raise(makeError(code, detail));
}

/** The sentences that show how the current call is written. A file's call is followed by its path. */
export function currentShape(): string {
  return shapeOf(context.call.split(' ')[0]);
}

/** Throws for an argument of the wrong JavaScript type, which mostly means that it is out of place. */
export function failType(argument: string, expected: string, value: unknown, hint = ''): never {
  // mpi4py's [array, count, type] is no list of numbers to convert.
  if (/buffer$/.test(argument) && Array.isArray(value) && ArrayBuffer.isView(value[0])) hint = '';
  const isPart = /'s |\[/.test(argument);
  // An array of records has methods with the names of a window's and a datatype's.
  const isOfRecords = context.subject === null && /^(index|begin|end)$/.test(argument);
  const advice = (hint && ` ${hint}`) + (isPart || isOfRecords ? '' : currentShape());
  const detail = `${argument} must be ${expected}, but is ${describe(value)}.${advice}`;
  throw atCaller(new TypeError(sentence(detail)));
}

/** Throws for a call that was given `count` arguments, which is more than it takes. */
export function failSurplus(count: number): never {
  throw atCaller(new TypeError(sentence(`${count} arguments are too many.${currentShape()}`)));
}

/** A short account of any value, for a message. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value)}`;
    case 'bigint':
      return `${value}n`;
    case 'function':
      return 'a function';
    case 'symbol':
      return value.description ?? 'a symbol';
    case 'object': {
      if (value === null) return 'null';
      const kind = (value as { constructor?: { name?: unknown } }).constructor?.name;
      if (typeof kind !== 'string' || kind === 'Object' || kind === '') return 'an object';
      return `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
    }
    default:
      return String(value);
  }
}
