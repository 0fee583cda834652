/** Runs the cases of a test file, many to a job, and says how each one ended. */
import { Launch, type CaseJob, type Trouble } from './launch.js';
import { now, type Attempt, type Progress } from './progress.js';
import { isSelected, runsAt, type DeclaredCase, type Selection } from './protocol.js';

export interface CaseResult extends Trouble {
  readonly name: string;
  readonly place?: string;
  readonly state: 'passed' | 'skipped' | 'failed';
  readonly milliseconds: number;
}

/** The name of a failure that no case can be blamed for. */
export const OUTSIDE_CASES = '(outside the cases)';

function resultOf(attempt: Attempt, { declared }: Progress, trouble: Trouble | null): CaseResult {
  const { name, start, end = now(), skippedBecause } = attempt;
  const place = declared?.find((each) => each.name === name)?.place;
  const facts = { name, place, milliseconds: Math.max(0, end - start) };
  if (trouble) return { ...facts, state: 'failed', ...trouble };
  const state = skippedBecause === undefined ? 'passed' : 'skipped';
  return { ...facts, state, detail: skippedBecause ?? '', output: '' };
}

/**
 * Runs the selected cases that fit the job's size, in order. After a case that ends the job, the
 * rest run in a new one. Gives the file's cases, or `undefined` if it could not be loaded.
 */
export async function runCases(
  job: CaseJob,
  selection: Selection,
  onResult: (result: CaseResult) => void,
): Promise<readonly DeclaredCase[] | undefined> {
  const done = new Set<string>();
  const report = (attempts: readonly Attempt[], progress: Progress, trouble: Trouble | null) => {
    for (const attempt of attempts.filter(({ name }) => !done.has(name))) {
      done.add(attempt.name);
      onResult(resultOf(attempt, progress, trouble));
    }
  };
  const remainder = (): Selection => ({ ...selection, except: [...done] });

  for (;;) {
    job.signal?.throwIfAborted();
    // The last case waits for the job's end, which may still fail it.
    const launch = new Launch(job, { file: job.file, ...remainder() }, (progress) =>
      report(progress.attempts.slice(0, -1), progress, null),
    );
    const trouble = await launch.run();
    const { attempts, declared } = launch.progress;
    report(attempts.slice(-1), launch.progress, trouble);
    if (trouble === null) return declared;
    if (attempts.length === 0) {
      onResult({ name: OUTSIDE_CASES, state: 'failed', milliseconds: 0, ...trouble });
      return declared;
    }
    const left = remainder();
    if (!declared?.some((each) => isSelected(each, left) && runsAt(each, job.ranks)))
      return declared;
  }
}
