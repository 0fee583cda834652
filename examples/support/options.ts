/** The kinds of command-line option, and their parser. Nothing here needs MPI. */
import { parseArgs } from 'node:util';

/** A mistake by whoever ran the program: shown as a message, without a stack. */
export class UsageError extends Error {}

/** One `--name value` of a program. */
export interface Option<T> {
  help: string;
  /** The value when the option is left out. */
  fallback: T;
  /** What stands for the value in `--help`; null for a flag, which takes none. */
  placeholder: string | null;
  /** The valid values, in words that follow "must be". */
  expects: string;
  /** The value that `text` spells, or undefined if it is not a valid one. */
  parse(text: string): T | undefined;
}

/** Options by name. `chunkSize` is typed as `--chunk-size`. */
export type Options = Record<string, Option<unknown>>;

/** The parsed value of each option. */
export type Values<O extends Options> = { [Name in keyof O]: O[Name]['fallback'] };

interface Range {
  min?: number;
  max?: number;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The finite number that `text` spells in decimal. `Number` alone also takes '' and '0x1f'. */
export function parseDecimal(text: string): number | undefined {
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function describeRange(min: number, max: number): string {
  if (min === -Infinity) return max === Infinity ? '' : ` of at most ${max}`;
  return max === Infinity ? ` of at least ${min}` : ` from ${min} to ${max}`;
}

/** A finite number. */
export function real(help: string, fallback: number, range: Range = {}): Option<number> {
  const { min = -Infinity, max = Infinity } = range;
  return {
    help,
    fallback,
    placeholder: 'X',
    expects: `a number${describeRange(min, max)}`,
    parse(text) {
      const value = parseDecimal(text);
      return value !== undefined && value >= min && value <= max ? value : undefined;
    },
  };
}

/** A whole number, by default from 1 to 2^31 - 1. `1e7` and `10_000_000` are taken too. */
export function integer(help: string, fallback: number, range: Range = {}): Option<number> {
  const { min = 1, max = 2 ** 31 - 1 } = range;
  const number = real(help, fallback, { min, max });
  return {
    ...number,
    placeholder: 'N',
    expects: `a whole number${describeRange(min, max)}`,
    parse(text) {
      const value = number.parse(text.replace(/(?<=\d)_(?=\d)/g, ''));
      return Number.isInteger(value) ? value : undefined;
    },
  };
}

/** An option without a value: true when given. */
export function flag(help: string): Option<boolean> {
  return { help, fallback: false, placeholder: null, expects: 'given alone', parse: () => true };
}

/** Any text that is not empty. */
export function text(help: string, fallback: string): Option<string> {
  const parse = (value: string) => value || undefined;
  return { help, fallback, placeholder: 'TEXT', expects: 'some text', parse };
}

/** A path; null when left out. */
export function file(help: string): Option<string | null> {
  return { ...text(help, ''), fallback: null, placeholder: 'FILE', expects: 'a path' };
}

/** One of a few words; the first when left out. */
export function choice<const Word extends string>(
  help: string,
  words: readonly [Word, ...Word[]],
): Option<Word> {
  return {
    help,
    fallback: words[0],
    placeholder: words.join('|'),
    expects: `one of ${words.join(', ')}`,
    parse: (value) => words.find((word) => word === value),
  };
}

/** The `--seed` of every program that draws random numbers. */
export const seedOption = integer('seed of the random numbers', 1, { min: 0, max: 2 ** 32 - 1 });

function spelling(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The value of each option in `args`. Throws a `UsageError` for anything else in them. */
export function parseOptions<O extends Options>(options: O, args: string[]): Values<O> {
  const entries = Object.entries(options);
  const values = Object.fromEntries(entries.map(([name, option]) => [name, option.fallback]));
  // Not strict, because strict parsing refuses a negative number as a value.
  const { tokens } = parseArgs({
    args,
    strict: false,
    tokens: true,
    options: Object.fromEntries(
      entries.map(([name, { placeholder }]) => [
        spelling(name),
        { type: placeholder === null ? 'boolean' : 'string' } as const,
      ]),
    ),
  });
  for (const token of tokens) {
    if (token.kind === 'option-terminator') continue;
    if (token.kind === 'positional') throw new UsageError(`unexpected argument '${token.value}'`);
    const entry = entries.find(([name]) => `--${spelling(name)}` === token.rawName);
    if (!entry) throw new UsageError(`unknown option ${args[token.index]}`);
    const [name, option] = entry;
    const given = token.value?.startsWith('--') && !token.inlineValue ? undefined : token.value;
    if (option.placeholder !== null && given === undefined) {
      throw new UsageError(`${token.rawName} needs a value: ${option.expects}`);
    }
    const isFlagWithValue = option.placeholder === null && given !== undefined;
    values[name] = isFlagWithValue ? undefined : option.parse(given ?? '');
    if (values[name] === undefined) {
      throw new UsageError(`${token.rawName} must be ${option.expects}, not '${given}'`);
    }
  }
  return values as Values<O>;
}

/** The table of options that `--help` prints. */
export function describeOptions(options: Options): string {
  const rows = Object.entries({ ...options, help: flag('print this text') }).map(
    ([name, { placeholder, help, fallback }]) => {
      const hasDefault = typeof fallback === 'number' || typeof fallback === 'string';
      return {
        usage: `--${spelling(name)} ${placeholder ?? ''}`.trimEnd(),
        meaning: hasDefault ? `${help} (default: ${fallback})` : help,
      };
    },
  );
  const width = Math.max(...rows.map(({ usage }) => usage.length));
  return rows.map(({ usage, meaning }) => `  ${usage.padEnd(width)}  ${meaning}`).join('\n');
}
