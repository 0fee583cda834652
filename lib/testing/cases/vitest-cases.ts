/** Makes a vitest test of each case. */
import { test } from 'vitest';
import type { CaseJob } from './launch.js';
import type { DeclaredCase } from './protocol.js';
import { OUTSIDE_CASES, runCases, type CaseResult } from './run.js';

async function resultsOf(job: CaseJob, only: readonly string[]): Promise<Map<string, CaseResult>> {
  const results = new Map<string, CaseResult>();
  await runCases(job, { only }, (result) => results.set(result.name, result));
  return results;
}

function errorOf({ detail, output }: CaseResult, { place }: DeclaredCase): Error {
  const printed = output.trim() === '' ? '' : `\n\nThe job's last output:\n${output}`;
  const error = new Error(detail + printed);
  // vitest shows the source at the first frame: the failure's own, else the case's.
  const frames = [
    ...(detail.match(/^ +at .*\d\)?/gm) ?? []),
    ...(place ? [`    at ${place}`] : []),
  ];
  error.stack = [`Error: ${detail.split('\n')[0]}`, ...frames].join('\n');
  return error;
}

/** Declares `cases`, which all fit the job's size, in the current suite. They share the job. */
export function declareCases(job: CaseJob, cases: readonly DeclaredCase[]): void {
  let results: Promise<Map<string, CaseResult>> | undefined;
  for (const declared of cases) {
    // No time limit here: the first test waits for the whole job, whose cases each have their own.
    test(declared.name, { timeout: 0 }, async ({ task, skip }) => {
      const isFilteredOut = (name: string): boolean =>
        task.suite?.tasks.find((each) => each.name === name)?.mode === 'skip';
      const wanted = (): string[] => cases.map(({ name }) => name).filter((n) => !isFilteredOut(n));
      const isRetry = (task.result?.retryCount ?? 0) + (task.result?.repeatCount ?? 0) > 0;
      const all = await (isRetry
        ? resultsOf(job, [declared.name])
        : (results ??= resultsOf(job, wanted())));
      const result = all.get(declared.name) ?? all.get(OUTSIDE_CASES);
      if (result === undefined) throw new Error('On the ranks, the file declared no such case.');
      if (result.state === 'skipped') skip(result.detail);
      if (result.state === 'failed') throw errorOf(result, declared);
    });
  }
}
