/** `test()`, by which a test file declares its cases. */
import { inspect } from 'node:util';
import type { Intracomm } from '../../index.js';
import type { DeclaredCase } from './protocol.js';

export interface TestOptions {
  /** Runs the case only in jobs of this size, or of one of these. */
  readonly ranks?: number | readonly number[];
  readonly minRanks?: number;
  readonly maxRanks?: number;
  /** Milliseconds after which the case counts as hung. */
  readonly timeout?: number;
  /** Skips the case. A string is the reason. */
  readonly skip?: boolean | string;
}

export interface TestContext {
  /** A directory that all ranks share, and that is removed after the job. */
  readonly directory: string;
  /** Ends this rank's part of the case, which counts as skipped. */
  skip(reason?: string): never;
  /** Leaves `text` for the report of a failure, crash or hang, in place of the note before. */
  note(text: string): void;
}

export type TestBody = (world: Intracomm, context: TestContext) => unknown;

/** @internal */
export interface Case extends DeclaredCase {
  readonly body: TestBody;
  /** Made by the call of `test()`. Its stack is read only when needed, since source maps are slow. */
  readonly origin: Error;
}

/** @internal */
export interface Registry {
  readonly cases: Map<string, Case>;
  isOpen: boolean;
}

/** The program that loads a test file is another bundle than the one that the file imports. */
const REGISTRY = Symbol.for('node-mpi.cases');
const shared = globalThis as { [REGISTRY]?: Registry };

/** @internal */
export function openRegistry(): Registry {
  return (shared[REGISTRY] = { cases: new Map(), isOpen: true });
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) > 0;

const RULES: Record<keyof TestOptions, [isValid: (value: unknown) => boolean, expected: string]> = {
  ranks: [
    (value) => [value].flat().length > 0 && [value].flat().every(isCount),
    'a positive integer or a list of them',
  ],
  minRanks: [isCount, 'a positive integer'],
  maxRanks: [isCount, 'a positive integer'],
  timeout: [(value) => typeof value === 'number' && value > 0, 'a positive number of ms'],
  skip: [(value) => ['boolean', 'string'].includes(typeof value), 'a boolean or a string'],
};

function checkOptions(options: unknown): asserts options is TestOptions {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`test: the options must be an object, not ${inspect(options)}.`);
  }
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, key)) {
      throw new TypeError(`test: '${key}' is none of ${Object.keys(RULES).join(', ')}.`);
    }
    const [isValid, expected] = RULES[key as keyof TestOptions];
    if (value !== undefined && !isValid(value)) {
      throw new TypeError(`test: ${key} must be ${expected}, not ${inspect(value)}.`);
    }
  }
}

/**
 * Declares a case of a file that `node-mpi test` runs. Every rank runs `body`, which may be async.
 * The case fails if any rank throws, crashes or hangs.
 */
export function test(name: string, body: TestBody, options?: TestOptions): void;
export function test(name: string, options: TestOptions, body: TestBody): void;
export function test(name: string, second: unknown, third: unknown = {}): void {
  const [body, options] = typeof third === 'function' ? [third, second] : [second, third];
  if (typeof name !== 'string' || name === '' || typeof body !== 'function') {
    throw new TypeError("test takes a name and a function: test('name', (world) => { ... }).");
  }
  checkOptions(options);
  const registry = shared[REGISTRY];
  if (registry === undefined) {
    throw new Error(
      "test: run this file with 'node-mpi test', or with describeRanks from 'node-mpi/vitest'.",
    );
  }
  if (!registry.isOpen) throw new Error(`test: '${name}' was declared after the cases had begun.`);
  if (registry.cases.has(name)) throw new Error(`test: two cases are named '${name}'.`);

  const { ranks, minRanks, maxRanks, timeout, skip = false } = options;
  const reason = typeof skip === 'string' ? skip : undefined;
  registry.cases.set(name, {
    name,
    ranks: ranks === undefined ? undefined : [ranks].flat(),
    minRanks,
    maxRanks,
    // JSON has no Infinity.
    timeout: timeout && Math.min(timeout, Number.MAX_VALUE),
    body: skip ? (_world, context) => context.skip(reason) : (body as TestBody),
    origin: new Error(),
  });
}
