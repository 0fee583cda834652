/** How objects print in the REPL and in `console.log`: by a few facts, without their internals. */
import type { InspectOptionsStylized } from 'node:util';

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** What Node passes to an `[INSPECT]` method. */
export type Inspection = [
  depth: number | null,
  options: InspectOptionsStylized,
  inspect: (value: unknown, options: object) => string,
];

/** Facts to show as properties, or a word for a state in which there are none. */
export type Summary = Readonly<Record<string, unknown>> | string;

export function display(title: string, summary: Summary, [, options, inspect]: Inspection): string {
  if (typeof summary === 'string') return `${title} ${options.stylize(`<${summary}>`, 'special')}`;
  if (Object.keys(summary).length === 0) return title;
  return `${title} ${inspect(summary, { ...options, depth: 1, breakLength: Infinity, compact: true })}`;
}
