/** Checks of the pool's arguments. */
import { inspect } from 'node:util';
import { atCaller } from '../../errors/stacks.js';
import type { StreamOptions } from './types.js';

export function refuse(call: string, argument: string, expected: string, value: unknown): never {
  const actual = inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 40 });
  throw atCaller(new TypeError(`${call}: ${argument} must be ${expected}, but is ${actual}.`));
}

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const SWITCH: Rule = ['true or false', (value) => typeof value === 'boolean'];
const RULES: Record<keyof StreamOptions, Rule> = {
  chunkSize: ['a positive integer', (value) => Number.isSafeInteger(value) && Number(value) > 0],
  onProgress: ['a function', (value) => typeof value === 'function'],
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  trimViews: SWITCH,
  ordered: SWITCH,
};

export const POOL_OPTIONS = ['trimViews'] as const;
export const RUN_OPTIONS = ['signal', ...POOL_OPTIONS] as const;
export const MAP_OPTIONS = ['chunkSize', 'onProgress', ...RUN_OPTIONS] as const;
export const STREAM_OPTIONS = [...MAP_OPTIONS, 'ordered'] as const;

/** A copy of those that are set. */
export function checkOptions(
  call: string,
  options: StreamOptions,
  known: readonly (keyof StreamOptions)[],
): StreamOptions {
  if (typeof options !== 'object' || !options) refuse(call, 'options', 'an object', options);
  if (options instanceof AbortSignal) refuse(call, 'options', '{ signal }', options);
  const unknown = Object.keys(options).find((key) => !known.includes(key as keyof StreamOptions));
  if (unknown !== undefined) refuse(call, 'an option', known.join(' or '), unknown);
  const checked: Record<string, unknown> = {};
  for (const key of known) {
    const [value, [expected, holds]] = [options[key], RULES[key]];
    if (value === undefined) continue;
    if (!holds(value)) refuse(call, key, expected, value);
    checked[key] = value;
  }
  return checked;
}
