/** What `node-mpi test` prints. */
import { styleText } from 'node:util';
import type { CaseResult } from '../testing/cases/run.js';

/** The results of one file, at one number of ranks or, for cases that fit none, at `null`. */
export interface Suite {
  /** Relative, if it is under the current directory. */
  readonly file: string;
  readonly ranks: number | null;
  readonly results: CaseResult[];
}

const LABELS = {
  passed: ['green', 'ok  '],
  skipped: ['yellow', 'skip'],
  failed: ['red', 'FAIL'],
} as const;

export function titleOf({ file, ranks }: Suite): string {
  return ranks === null ? file : `${file}, ${ranks} ${ranks === 1 ? 'rank' : 'ranks'}`;
}

export function countOf(results: readonly CaseResult[], state: CaseResult['state']): number {
  return results.filter((result) => result.state === state).length;
}

/** `text` with the paths under the current directory made relative. */
export function shortened(text: string): string {
  const here = `${process.cwd()}/`;
  return here === '//' ? text : text.replaceAll(`file://${here}`, '').replaceAll(here, '');
}

/** What went wrong, and where the case is. */
export function accountOf({ detail, place }: CaseResult): string {
  return shortened(place === undefined ? detail : `${detail}\nin the case at ${place}`);
}

export function formatResult(result: CaseResult): string {
  const { name, state, detail, milliseconds } = result;
  const [colour, label] = LABELS[state];
  const hasColours = process.stdout.isTTY && process.stdout.hasColors();
  const line = `  ${hasColours ? styleText(colour, label) : label}  ${name}`;
  if (state === 'skipped') return detail === '' ? line : `${line} (${detail})`;
  if (state === 'passed') return `${line} (${Math.round(milliseconds)} ms)`;
  return `${line}\n${accountOf(result).replace(/^(?=.)/gm, '        ')}`;
}

export function formatSummary(suites: readonly Suite[]): string {
  const all = suites.flatMap(({ results }) => results);
  const failures = suites.flatMap((suite) =>
    suite.results
      .filter(({ state }) => state === 'failed')
      .map(({ name }) => `Failed: ${name} (${titleOf(suite)})`),
  );
  const counts = (['passed', 'failed', 'skipped'] as const).map(
    (state) => `${countOf(all, state)} ${state}`,
  );
  return ['', ...failures, counts.join(', ')].join('\n');
}
