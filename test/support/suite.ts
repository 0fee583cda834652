/** The harness inside vitest: makes a test of each case of a rank program. */
import { describe, test } from 'vitest';
import { bundleCases } from './compile.js';
import type { Source } from './compile.js';
import { checkedMode, isOneOf, mpis } from './mpis.js';
import type { TestMpi } from './mpis.js';
import type { DeclaredCase } from './protocol.js';
import { listCases, runCases } from './run-cases.js';
import type { CaseJob, Outcome } from './run-cases.js';

export interface SuiteOptions extends Pick<
  CaseJob,
  'env' | 'execArgv' | 'runtime' | 'launcherArgs'
> {
  /** One launch for each of these rank counts, on each MPI. */
  readonly ranks: readonly number[];
  /** The rank program. By default `x.ranks.ts` for the test file `x.test.ts`. */
  readonly program?: Source;
}

const onlyRanks = process.env['TEST_RANKS']?.split(',').map(Number);

function runsAt({ ranks, minRanks = 1, maxRanks = Infinity }: DeclaredCase, size: number): boolean {
  return size >= minRanks && size <= maxRanks && [ranks ?? size].flat().includes(size);
}

function reasonToSkip({ erroneous, skip }: DeclaredCase, mpi: TestMpi): string | undefined {
  if (erroneous && checkedMode) return 'an erroneous program, which checked mode stops';
  return skip?.find((versions) => isOneOf(mpi, versions))?.because;
}

function declareTests(job: CaseJob & { mpi: TestMpi }, cases: readonly DeclaredCase[]): void {
  let outcomes: Promise<Map<string, Outcome>> | undefined;
  for (const declared of cases) {
    // No time limit here: the first test waits for the whole job, whose cases each have their own.
    test(declared.name, { timeout: 0 }, async ({ task, skip }) => {
      const reason = reasonToSkip(declared, job.mpi);
      if (reason !== undefined) skip(reason);
      const isFilteredOut = (name: string): boolean =>
        task.suite?.tasks.find((each) => each.name === name)?.mode === 'skip';
      outcomes ??= runCases(
        job,
        cases.filter((each) => !isFilteredOut(each.name) && !reasonToSkip(each, job.mpi)),
      );
      const outcome = (await outcomes).get(declared.name);
      if (outcome?.state === 'skipped') skip(outcome.detail);
      if (outcome?.state !== 'passed') throw new Error(outcome?.detail);
    });
  }
}

/** Declares every case of the rank program beside `testFile` (pass `import.meta.url`). */
export function describeRanks(testFile: string, options: SuiteOptions): void {
  const program = bundleCases(
    options.program ?? testFile.replace(/\.(test|slow)\.ts$/, '.ranks.ts'),
  );
  const cases = listCases(program);
  const idle = cases.find((declared) => !options.ranks.some((size) => runsAt(declared, size)));
  if (idle) throw new Error(`'${idle.name}' runs at none of this suite's rank counts.`);

  for (const mpi of mpis) {
    for (const ranks of options.ranks) {
      const fitting = cases.filter((declared) => runsAt(declared, ranks));
      if (fitting.length === 0) continue;
      describe.skipIf(onlyRanks && !onlyRanks.includes(ranks))(`${mpi.name}, -n ${ranks}`, () => {
        declareTests({ ...options, mpi, program, ranks }, fitting);
      });
    }
  }
}
