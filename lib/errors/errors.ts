/** Errors, and the note of the current call from which their messages are made. */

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

/** More than lie between a public call and the deepest of its checks. */
const OWN_FRAMES = 16;

/** V8 keeps ten frames, which the library's own could fill, leaving none for the caller's line. */
function withCallerInStack<E extends Error>(make: () => E): E {
  const limit = Error.stackTraceLimit;
  // By Reflect, which does not throw if the intrinsics are frozen.
  if (limit > 0) Reflect.set(Error, 'stackTraceLimit', limit + OWN_FRAMES);
  try {
    return make();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

/** An error of `call`, by default the current one, not yet shown to any handler. */
export function makeError(code: ErrorCode, detail: string, call?: string): MpiError {
  return withCallerInStack(() => new MpiError(code, sentence(detail, call)));
}

/** Shows `error` to the current subject's handler, then throws it. */
export function raise(error: MpiError): never {
  context.subject?.handleError(error);
  throw error;
}

export function fail(code: ErrorCode, detail: string): never {
  return raise(makeError(code, detail));
}

/** Throws for an argument of the wrong JavaScript type. */
export function failType(argument: string, expected: string, value: unknown, hint = ''): never {
  const detail = `${argument} must be ${expected}, but is ${describe(value)}.`;
  throw withCallerInStack(() => new TypeError(sentence(hint ? `${detail} ${hint}` : detail)));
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
